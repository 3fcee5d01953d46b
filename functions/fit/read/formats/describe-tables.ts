/** Describes tables for a forecast, from the head of the first. Only their rows would tell their true form. */
import { isRowNumbers, isTimeName, tellingColumns } from "../../../../lib/fit/read/table-form.ts";
import type { FormatName } from "../../../../lib/formats/detect.ts";
import { isNumeric } from "../../../../lib/formats/table/table.ts";
import type { InputFile } from "../../../runtime/stage.ts";
import type { InputDescription } from "../description.ts";
import type { Access } from "./contents.ts";
import { openRuns, pointColumns } from "./table.ts";

/** What a station is taken to have: years, or the days of as many. */
const YEARS = 40;

export async function describeTables(
  file: InputFile,
  files: number,
  format: FormatName,
  textBytes: number,
  access: Access,
): Promise<InputDescription> {
  const { options } = access;
  const table = await openRuns(file, format, access);
  const telling = tellingColumns(table, options);
  const time = options.time ?? telling.filter(isTimeName);
  const stepDays = time.length === 0 || (time.length === 1 && /^year$/i.test(time[0])) ? 365 : 1;

  const common = { valueBytes: 8, sampleBytes: 8, textBytes, stepDays } as const;
  const numbers = table.columns.filter(
    (column, i) => isNumeric(column) && !isRowNumbers(table, i) && !telling.includes(column.name),
  );
  if (options.point || options.value || (numbers.length === 1 && telling.length > time.length)) {
    const runs = Math.max(1, Math.min(table.rows, Math.round((365 * YEARS) / stepDays)));
    const points = Math.ceil((Math.max(1, table.rows) * files) / runs);
    return { ...common, shape: [points], dimensions: ["point"], runs, pooled: ["time"], byPoint: true, isLong: true };
  }
  const points = pointColumns([table], time)[0].length;
  if (files > 1 && !options.runDim && time.length === 0) {
    return { ...common, files, shape: [table.rows, points], dimensions: ["row", "column"], runs: files };
  }
  return { ...common, files, shape: [points], dimensions: ["column"], runs: table.rows * files, pooled: ["row"] };
}
