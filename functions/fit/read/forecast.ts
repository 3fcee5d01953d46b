import * as z from "zod/mini";
import { InputError } from "../../../lib/errors.ts";
import { product } from "../../../lib/formats/dataset.ts";
import type { StageForecast } from "../../runtime/command.ts";
import type { InputAccess } from "../../runtime/stage.ts";
import type { Ensemble } from "../ensemble.ts";
import type { CommonOptions } from "../options.ts";

export interface InputDescription {
  readonly shape: readonly number[];
  readonly runs: number;
}

export const schema = z.strictObject({ shape: z.array(z.int()), runs: z.int() });

interface InputForecast {
  readonly ensemble: Ensemble;
  readonly stages: readonly StageForecast[];
  pass(picked?: number): { reads: number; bytesRead: number; seconds: number };
}

export async function describeInput(_access: InputAccess<CommonOptions>): Promise<InputDescription> {
  throw new InputError(undefined, "An ensemble can only be forecast with --describe.");
}

export function forecastInput(
  { shape, runs }: InputDescription,
  _options: CommonOptions,
  _memory: number,
): InputForecast {
  const points = product(shape);
  const ensemble = { dimensions: shape.map((_, i) => `dim_${i + 1}`), shape, points, runs, sampleBytes: 4 } as const;
  const bytesRead = 4 * points * runs;
  return { ensemble, stages: [], pass: () => ({ reads: runs, bytesRead, seconds: bytesRead / 1e9 }) };
}
