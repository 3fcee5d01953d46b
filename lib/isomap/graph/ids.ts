/** The ids of an edge list's vertices. Each part numbers its own, and one task then merges and orders them. */

/** A number if its text is that of a whole number of at most 15 digits, written plainly. Otherwise the text itself. */
export type Id = number | string;

const PLAIN = /^(0|[1-9]\d{0,14})$/;
const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?\d{1,15}(\.0*)?$/;
/** As pandas, NumPy and R write a float. Without a point or a signed exponent, `12e3` is as likely a name. */
const FLOAT = /^(-?)(0|[1-9]\d*)(?:\.(\d*)(?:e([+-]?\d\d?))?|e([+-]\d\d?))$/i;

/** `7`, `7.0` and `7e+00` are one vertex, and `007` is another. */
export function idOf(text: string): Id {
  if (PLAIN.test(text)) return Number(text);
  const float = FLOAT.exec(text);
  if (!float) return text;
  const [, sign, whole, fraction = "", exponent = float[5] ?? "0"] = float;
  const point = Math.max(0, whole.length + Number(exponent));
  const digits = (whole + fraction).padEnd(point, "0");
  return /[1-9]/.test(digits.slice(point)) ? text : idOf(String(BigInt(`${sign}0${digits.slice(0, point)}`)));
}

/** Whole numbers below this are looked up in an array, most of which is never touched. */
const SMALL_IDS = 2 ** 21;

/** A number for each id. */
export class IdTable {
  /** In the order in which they came. */
  readonly ids: Id[] = [];
  /** One more than the number. */
  private readonly small = new Uint32Array(SMALL_IDS);
  private readonly others = new Map<Id, number>();

  find(id: Id): number | undefined {
    if (typeof id !== "number" || id >= SMALL_IDS) return this.others.get(id);
    return this.small[id] > 0 ? this.small[id] - 1 : undefined;
  }

  /** A new id gets the next number, from 0. */
  numberOf(id: Id): number {
    return this.find(id) ?? this.assign(id, this.ids.push(id) - 1);
  }

  assign(id: Id, number: number): number {
    if (typeof id === "number" && id < SMALL_IDS) this.small[id] = number + 1;
    else this.others.set(id, number);
    return number;
  }
}

/** By value if all are integers, of any size, and otherwise by their UTF-8 bytes. */
export function sortIds(ids: readonly Id[]): Id[] {
  if (ids.every((id) => typeof id === "number")) return [...new Float64Array(ids).sort()];
  const areIntegers = ids.every((id) => typeof id === "number" || INTEGER.test(id));
  // JavaScript orders strings by UTF-16 units, so each byte becomes one of those.
  const keyed = ids.map((id) => ({
    id,
    value: areIntegers ? BigInt(id) : 0n,
    bytes: Buffer.from(String(id)).toString("latin1"),
  }));
  keyed.sort((a, b) => ((a.value === b.value ? a.bytes < b.bytes : a.value < b.value) ? -1 : 1));
  return keyed.map(({ id }) => id);
}

/** Two ids that read alike, such as 7 and 007, or Ulm and ulm. They stay two vertices, which may not be what was meant. */
export function findTwins(ids: readonly Id[]): [Id, Id] | undefined {
  const byReading = new Map<Id, Id>();
  for (const id of ids) {
    if (typeof id === "number") continue;
    const reading = DECIMAL.test(id) ? Number(id) : id.normalize("NFKC").toLowerCase();
    const twin = byReading.get(reading);
    if (twin !== undefined) return [twin, id];
    byReading.set(reading, id);
  }
  const plain = byReading.size > 0 ? ids.find((id) => typeof id === "number" && byReading.has(id)) : undefined;
  return plain === undefined ? undefined : [plain, byReading.get(plain) as Id];
}
