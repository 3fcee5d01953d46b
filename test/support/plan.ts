import { expect } from "vitest";

/** Holds a plan's task, request and memory figures within a factor of two of a real run with one worker. */
export function expectPlanToMatch(plan, { stages }) {
  const forecast = plan.stages.map(({ name }) => name);
  const missed = stages.filter(({ name, tasks }) => tasks > 0 && !forecast.includes(name));
  expect(
    missed.map(({ name }) => name),
    "stages that ran and were not forecast",
  ).toEqual([]);
  const measured = {
    tasks: stages.reduce((sum, stage) => sum + stage.tasks, 0),
    requests: stages.reduce((sum, stage) => sum + stage.requests, 0),
    peakMemoryBytes: Math.max(...stages.map((stage) => stage.peakMemoryBytes)),
  };
  for (const [figure, value] of Object.entries(measured)) {
    const ratio = plan[figure] / value;
    expect(Math.max(ratio, 1 / ratio), `${figure}: ${plan[figure]} forecast, ${value} measured`).toBeLessThanOrEqual(2);
  }
}
