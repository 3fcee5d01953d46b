/** The flags of every command that reads delimited text. */
import { ARRAY_FORMATS } from "../../lib/formats/detect.ts";
import type { TableHints } from "../../lib/formats/table/table.ts";
import { choice, text, type Values } from "../runtime/options.ts";

/** The formats that hold no text to be told apart or decoded. */
const idleFor = [...ARRAY_FORMATS, "parquet", "geoPackage", "flatGeobuf", "osm"] as const;

export const textOptions = {
  header: choice(["yes", "no"], {
    description: "Whether a text table starts with a header. By default it is detected.",
    idleFor,
  }),
  delimiter: text({
    description: "The column delimiter: one character, tab or space. By default it is detected.",
    idleFor,
    placeholder: "C",
    pattern: /^(tab|\\t|space|[\t !#-/:-@[-`{-~])$/,
    expects: "one punctuation mark, tab or space",
  }),
  decimal: choice([".", ","], { description: "The decimal mark of a text table. By default it is detected.", idleFor }),
  encoding: text({
    description: "The encoding of a text table, such as windows-1251 or shift_jis. By default it is detected.",
    idleFor,
    placeholder: "NAME",
    pattern: /^[\w:. -]{2,30}$/,
    expects: "the name of an encoding",
  }),
};

export type TextOptions = Values<typeof textOptions>;

const NAMED_DELIMITERS: Readonly<Record<string, string>> = { tab: "\t", "\\t": "\t", space: " " };

export function tableHints({ header, delimiter, decimal, encoding }: Partial<TextOptions>): TableHints {
  return {
    header: header === undefined ? undefined : header === "yes",
    delimiter: delimiter === undefined ? undefined : (NAMED_DELIMITERS[delimiter] ?? delimiter),
    decimal,
    encoding,
  };
}
