import { Random } from "../../lib/random.ts";

/** A table with every kind of column, and its rows as a reader should give them. */
export function sampleTable(count) {
  const random = new Random(count);
  const rows = Array.from({ length: count }, (_, i) => ({
    near: 2 ** 40 + i + random.below(2 ** (i % 30)),
    far: i % 5 === 0 ? -1 : random.below(2 ** 53),
    small: random.below(200) - 100,
    wide: random.below(2 ** 32) - 2 ** 31,
    face: i % 3 === 0 ? null : i - 1,
    none: null,
    real: i % 7 === 0 ? null : random.normal(),
    flag: i % 4 === 1,
    kind: [null, "cut", "dangle", "bôundary"][random.below(4)],
    text: i % 6 === 0 ? null : "é".repeat(i % 4),
    blob: Uint8Array.from({ length: i % 5 }, () => random.below(256)),
    box: { low: -i, high: i + 0.5 },
  }));
  const numbers = (name, type, nullValue) => ({
    name,
    type,
    nullValue,
    values: Float64Array.from(rows, (row) => row[name] ?? nullValue),
  });
  const labels = ["cut", "dangle", "bôundary"];
  const offsets = new Uint32Array(count + 1);
  for (const [i, { blob }] of rows.entries()) offsets[i + 1] = offsets[i] + blob.length;
  const side = (name) => ({ name, type: "float64", values: Float64Array.from(rows, (row) => row.box[name]) });
  const columns = [
    numbers("near", "int64"),
    numbers("far", "int64"),
    numbers("small", "int32"),
    numbers("wide", "int32"),
    numbers("face", "int64", -2),
    numbers("none", "int64", Number.NaN),
    numbers("real", "float64", Number.NaN),
    numbers("flag", "bool"),
    {
      name: "kind",
      type: "enum",
      labels,
      nullValue: -1,
      values: Int8Array.from(rows, (row) => labels.indexOf(row.kind)),
    },
    { name: "text", type: "string", values: rows.map((row) => row.text) },
    { name: "blob", type: "binary", offsets, bytes: Buffer.concat(rows.map((row) => row.blob)) },
    { name: "box", type: "struct", fields: [side("low"), side("high")] },
  ];
  return { rows, columns };
}
