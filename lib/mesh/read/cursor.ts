import type { InputError } from "../../errors.ts";
import { type DType, sizeOfDType } from "../../formats/dtype.ts";
import { quote } from "../../formats/text/cells.ts";
import { decodeText } from "../../formats/text/encoding.ts";
import type { Column } from "./column.ts";
import type { MeshFile } from "./file.ts";

const LONGEST_LINE = 2 ** 16;

/** Goes through a file of heading lines and runs of numbers, as legacy VTK and Gmsh are. It reads only the headings. */
export class Cursor {
  at = 0;
  /** Undefined while the numbers are text. */
  binary: { readonly littleEndian: boolean } | undefined;
  private lineStart = 0;

  constructor(readonly file: MeshFile) {}

  get isAtEnd(): boolean {
    return this.at >= this.file.size;
  }

  /** The rest of the line, trimmed. */
  async line(): Promise<string> {
    this.lineStart = this.at;
    let bytes = await this.file.peek(this.at, 256);
    if (!bytes.includes(10)) bytes = await this.file.peek(this.at, LONGEST_LINE);
    const end = bytes.indexOf(10);
    if (end < 0 && bytes.length === LONGEST_LINE) throw await this.error("a heading should be here, but is not");
    this.at += end < 0 ? bytes.length : end + 1;
    return decodeText(bytes.subarray(0, end < 0 ? bytes.length : end)).trim();
  }

  /** The words of the next line that has any. There are none at the end of the file. */
  async words(): Promise<string[]> {
    while (!this.isAtEnd) {
      const line = await this.line();
      if (line !== "") return line.split(/\s+/);
    }
    return [];
  }

  /** A word of the last line, as a count. */
  async count(word: string | undefined, what: string): Promise<number> {
    if (word === undefined && this.isAtEnd) throw this.file.cutShort(what);
    if (/^\d{1,15}$/.test(word ?? "")) return Number(word);
    throw await this.error(`${what} needs a count, but has ${quote(word ?? "")}`);
  }

  /** Steps over `length` numbers, and says where they are. */
  async column(name: string, dtype: DType, length: number): Promise<Column> {
    const { file, binary, at: start } = this;
    if (binary) this.skipBytes(length * sizeOfDType(dtype), name);
    else this.at = await file.advance("word", start, length);
    if (this.at < 0) throw file.cutShort(name);
    const common = { file: file.number, name, dtype, length };
    return binary
      ? { ...common, encoding: "binary", ...binary, data: { start } }
      : { ...common, encoding: "text", start };
  }

  skipBytes(count: number, what: string): void {
    if (count > this.file.size - this.at) throw this.file.cutShort(what);
    this.at += count;
  }

  /** A fault of the last line. */
  async error(problem: string, advice = "Check the counts above it, or export the file again"): Promise<InputError> {
    const text = `${problem}. ${advice}.`;
    return this.binary ? this.file.error(`byte ${this.lineStart}: ${text}`) : this.file.errorAt(this.lineStart, text);
  }
}
