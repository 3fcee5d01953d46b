import { Random } from "../../../lib/random.ts";
import type { Demo } from "../../runtime/command.ts";

const TOWNS = [
  { name: "Alder", side: 24 },
  { name: "Birch", side: 16 },
  { name: "Cedar", side: 28 },
  { name: "Dogwood", side: 20 },
  { name: "Elm Island", side: 10 },
];

/** Minutes by car between the street corners of five made-up towns. Roads join four, and the island has no bridge. */
export default async function demo(): Promise<Demo> {
  const random = new Random(4);
  const twoDigits = (number: number): string => String(number).padStart(2, "0");
  const corner = (town: number, x: number, y: number): string => `${TOWNS[town].name} ${twoDigits(y)}/${twoDigits(x)}`;
  const lines = ["source,target,weight"];
  const street = (from: string, to: string): number =>
    lines.push(`${from},${to},${(0.3 + random.uniform()).toFixed(2)}`);
  for (const [town, { side }] of TOWNS.entries()) {
    for (let along = 1; along < side; along++) {
      for (let line = 0; line < side; line++) {
        street(corner(town, along - 1, line), corner(town, along, line));
        street(corner(town, line, along - 1), corner(town, line, along));
      }
    }
  }
  for (const [from, to, minutes] of [
    [0, 1, 12],
    [1, 2, 20],
    [2, 3, 8],
    [3, 0, 35],
  ]) {
    lines.push(`${corner(from, 8, TOWNS[from].side - 1)},${corner(to, 8, 0)},${minutes}`);
  }
  return { files: { "streets.csv": `${lines.join("\n")}\n` } };
}
