/** The one place where bytes become text. */
import { isUtf8 } from "node:buffer";
import { asBuffer } from "../../arrays.ts";
import { InputError } from "../../errors.ts";
import { loadCodePages, loadDecoders, loadDetector } from "./libraries.cjs";

/** What Windows saves plain text in around the world. With more to choose from, short texts are told less well. */
const CANDIDATES = [
  ...["utf-16-le", "utf-16-be", "cp932", "cp949", "gb18030", "big5"],
  ...["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256"],
];
/** The Encoding Standard's labels for the Windows code pages that it knows by another name. */
const CODE_PAGES: Readonly<Record<string, string>> = {
  866: "ibm866",
  932: "shift_jis",
  936: "gbk",
  949: "euc-kr",
  950: "big5",
  65001: "utf-8",
};
const SAMPLE_BYTES = 2 ** 14;
const FOREIGN_WORD = /[A-Za-z]{0,30}[\x80-\xff][^\0- ,;]*/g;

/** The code pages of DOS, which the Encoding Standard leaves out. They have one byte for each character. */
const DOS_PAGE = /^(?:OEM ?|CP|IBM-?)?(437|720|737|775|85[025678]|86[013459])$/i;

interface Decoder {
  decode(bytes?: Uint8Array, options?: { stream?: boolean }): string;
}
const decoders = new Map<string, Decoder>([["utf-8", new TextDecoder()]]);

/** The standard name of a label such as `latin1`, `CP932`, `ANSI 1251` or `8859-2`, if it has a decoder. */
export function encodingNamed(label: string): string | undefined {
  const dosPage = DOS_PAGE.exec(label.trim())?.[1];
  if (dosPage) return `cp${dosPage}`;
  const standard = label
    .trim()
    .replace(/^(?:ANSI |CP|windows-)?(\d{3,4}|65001)$/i, (_, page) => CODE_PAGES[page] ?? `windows-${page}`)
    .replace(/^8859-?/, "iso-8859-")
    .replace(/^utf-16-/i, "utf-16");
  const name = loadDecoders().normalizeEncoding(standard);
  return name === null || name === "replacement" ? undefined : name;
}

/** The encoding that `--encoding` names. A byte-order mark at the `head` of the file outranks it, as in a browser. */
export function requireEncoding(label: string, head: Uint8Array): string {
  const name = encodingNamed(label);
  if (name) return loadDecoders().getBOMEncoding(head) ?? name;
  throw new InputError("--encoding", `"${label}" is not known. Give one such as utf-8, windows-1252 or shift_jis.`);
}

/** UTF-8 if the bytes are that, and otherwise their byte-order mark's or what the detector tells. Undefined if it takes them for no text. */
export function detectEncoding(bytes: Uint8Array): string | undefined {
  const isWide = bytes.subarray(0, SAMPLE_BYTES).includes(0);
  if (!isWide && isUtf8(bytes)) return "utf-8";
  const marked = loadDecoders().getBOMEncoding(bytes);
  if (marked) return marked;
  // The detector judges by letters, and a table's digits drown them. So it is shown the text without its numbers.
  const sample = isWide
    ? asBuffer(bytes)
        .toString("latin1", 0, SAMPLE_BYTES)
        .replace(/[!-@](?=\0)/g, " ")
    : foreignWords(bytes);
  const { encoding } = loadDetector().detect(sample, { detectEncodings: CANDIDATES });
  return encoding === null ? undefined : encodingNamed(encoding);
}

/** The first words that are not UTF-8, a line each and a character for each byte. They tell the encoding of all. */
export function foreignWords(bytes: Uint8Array): string {
  let words = "";
  for (const [word] of asBuffer(bytes).toString("latin1").matchAll(FOREIGN_WORD)) {
    if (!isUtf8(Buffer.from(word, "latin1"))) words += `${word.slice(0, SAMPLE_BYTES)}\n`;
    if (words.length > SAMPLE_BYTES) break;
  }
  return words.slice(0, -1);
}

/** Without a byte-order mark. Bytes that the encoding does not have become U+FFFD. */
export function decodeText(bytes: Uint8Array, encoding = detectEncoding(bytes) ?? "utf-8"): string {
  const decoder = decoders.get(encoding) ?? decoderOf(encoding);
  decoders.set(encoding, decoder);
  return decoder.decode(bytes);
}

/** For text that comes in pieces. It keeps the byte-order mark, and throws at bytes that the encoding does not have. */
export function streamDecoder(encoding: string): Decoder {
  return decoderOf(encoding, { fatal: true, ignoreBOM: true });
}

function decoderOf(encoding: string, options?: { fatal: boolean; ignoreBOM: boolean }): Decoder {
  if (!DOS_PAGE.test(encoding)) return new (loadDecoders().TextDecoder)(encoding, options);
  return { decode: (bytes) => (bytes ? loadCodePages().decode(asBuffer(bytes), encoding) : "") };
}
