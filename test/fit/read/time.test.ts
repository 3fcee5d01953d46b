import { describe, expect, test } from "vitest";
import { sameUnits } from "../../../lib/fit/read/units.ts";
import { dayOf, formatTime, monthOf, timeDecoder } from "../../../lib/fit/time/calendar.ts";
import { Random } from "../../../lib/random.ts";
import { zarrStore } from "./makers.ts";
import { openEnsemble } from "./support.ts";

const valid = (samples) => samples.filter(Number.isFinite);
const samplesOf = async (files, options) => (await (await openEnsemble(files, options)).all()).map(valid);
const DAY = 86_400_000;

test("the proleptic calendar is that of Date, and every calendar finds the month of its days", () => {
  const random = new Random(1);
  const epoch = dayOf("proleptic_gregorian", 1970 * 12);
  for (let round = 0; round < 500; round++) {
    const day = random.below(1e6) - 7e5;
    expect(formatTime("proleptic_gregorian", epoch + day)).toBe(new Date(day * DAY).toISOString().slice(0, 10));
    for (const calendar of ["standard", "julian", "noleap", "all_leap", "360_day"]) {
      const month = random.below(40_000);
      const start = dayOf(calendar, month);
      expect([monthOf(calendar, start), monthOf(calendar, start - 0.01)]).toEqual([month, month - 1]);
    }
  }
});

test.each([
  ["standard", "hours since 1-1-1 00:00:0.0", 17_067_072, "1948-01-01"],
  ["standard", "days since 1582-10-04", 1, "1582-10-15"],
  ["julian", "days since 1900-02-28", 1, "1900-02-29"],
  ["noleap", "days since 2000-02-28", 1, "2000-03-01"],
  ["all_leap", "days since 2001-02-28", 1, "2001-02-29"],
  ["360_day", "months since 1960-01-01", 13.5, "1961-02-16"],
  ["standard", "seconds since 1970-01-01T00:00:00Z", 90_000, "1970-01-02 01:00"],
  ["standard", "minutes since 1992-10-8 15:15:00 -6:00", 45, "1992-10-08 22:00"],
])("in the %s calendar, %s: %d is %s", (calendar, units, value, date) => {
  expect(formatTime(calendar, timeDecoder(calendar, units)(value))).toBe(date);
});

test("units are compared by meaning", () => {
  const kinds = [
    ["mm/day", "mm day-1", "mm d^-1", "mm.day**-1", "millimeters per day", "mm d⁻¹"],
    ["kg m-2 s-1", "kg/m2/s", "kg m**-2 s**-1", "kg/(m^2 s)", "kg s-1 m-2"],
    ["degC", "degrees_Celsius", "°C", "deg C"],
    ["K", "kelvin"],
    ["m s-1", "m/s"],
    ["ms-1"],
    ["mm"],
    ["0.1 mm"],
    ["Mm"],
  ];
  const all = kinds.flatMap((spellings, kind) => spellings.map((units) => ({ units, kind })));
  for (const a of all)
    for (const b of all) expect(sameUnits(a.units, b.units), `${a.units}, ${b.units}`).toBe(a.kind === b.kind);
});

/** `days` count from 2000-01-01, and the file has an epoch of its own. */
function store(name, days, value, calendar = "standard") {
  const units = `hours since 2000-01-0${1 + (name.length % 3)}`;
  return zarrStore(name, {
    v: { dimensions: ["t", "x"], shape: [days.length, 2], value: (i) => value(days[i >> 1], i & 1) },
    t: {
      dimensions: ["t"],
      shape: [days.length],
      value: (i) => 24 * (days[i] - (name.length % 3)),
      attributes: { units, calendar },
    },
  });
}
const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);

describe("blocks", () => {
  const random = new Random(2);
  const days = range(40, 1500).filter((day) => day < 700 || day > 704);
  const table = new Map(
    days.map((day) => [day, [0, 1].map((x) => (x && random.uniform() < 0.01 ? Number.NaN : random.below(99)))]),
  );
  const value = (day, x) => table.get(day)?.[x] ?? Number.NaN;
  // Out of order by name, and the last one runs backwards.
  const files = {
    ...store("a", days.slice(500, 900), value),
    ...store("bb", days.slice(0, 500), value),
    ...store("ccc", days.slice(900).reverse(), value),
  };
  const sum = (values) => values.reduce((a, b) => a + b, 0);

  function bruteForce(
    x,
    { rolling = 1, block, reduce = "max", yearStart = 1, accumulate = 1, period = "0:9999", ...rest },
    group,
  ) {
    const { maxMissing = reduce === "sum" ? 0 : 0.1, by } = rest;
    const blocks = new Map();
    for (const day of range(-400, 1900)) {
      const date = new Date(Date.UTC(2000, 0, 1 + day));
      const month = 12 * date.getUTCFullYear() + date.getUTCMonth();
      const start = { month, season: month - ((month + 1) % 3), year: month - ((month - yearStart + 1) % 12) }[block];
      const key = block ? start : day;
      if (!blocks.has(key)) blocks.set(key, { month: start ?? month, steps: [] });
      blocks.get(key).steps.push(sum(range(day - rolling + 1, day + 1).map((one) => value(one, x))) / rolling);
    }
    const reduced = [...blocks.values()].map(({ steps }) => {
      const some = valid(steps);
      if (some.length === 0 || 1 - some.length / steps.length > maxMissing + 1e-9) return Number.NaN;
      return { max: Math.max(...some), min: Math.min(...some), sum: sum(some), mean: sum(some) / some.length }[reduce];
    });
    const [from, to] = period.split(":").map(Number);
    return valid(
      [...blocks.values()].map(({ month }, i) => {
        const own = { month: month % 12, season: Math.floor(((month + 1) % 12) / 3) }[by] ?? 0;
        const isFitted = own === group && month >= 12 * from && month < 12 * (to + 1) && i >= accumulate;
        return isFitted ? sum(reduced.slice(i - accumulate + 1, i + 1)) : Number.NaN;
      }),
    );
  }

  test.each([
    { block: "year" },
    { block: "year", reduce: "min", rolling: 7, yearStart: 10, maxMissing: 0.4 },
    { block: "season", reduce: "mean", by: "season", period: "2000:2002" },
    { block: "month", reduce: "sum", accumulate: 3, by: "month" },
    { block: "month", reduce: "mean", by: "season", period: "2001:2001", accumulate: 2 },
    { by: "month", rolling: 2, accumulate: 2 },
  ])("%j match brute force, in one task and in many", async (options) => {
    const groups = { month: 12, season: 4 }[options.by] ?? 1;
    const expected = range(0, 2 * groups).map((point) => bruteForce(point & 1, options, point >> 1));
    const rounded = (points) => points.map((samples) => samples.map((sample) => sample.toFixed(9)));
    expect(expected.flat().length).toBeGreaterThan(5);
    for (const partitionSize of [undefined, 1]) {
      expect(rounded(await samplesOf(files, { ...options, partitionSize }))).toEqual(rounded(expected));
    }
  });

  test("return periods take yearly maxima of days, and years as they are", async () => {
    expect(await samplesOf(files, { returnPeriods: [10] })).toEqual(await samplesOf(files, { block: "year" }));
    const years = store("a", [100, 500, 900], (day) => day);
    expect((await samplesOf(years, { returnPeriods: [10] }))[0]).toEqual([100, 500, 900]);
  });

  test("files that overlap are members, and each continues the one with its name", async () => {
    const part = (name, level, from) => store(name, range(from, from + 180), (day) => level + day / 1000, "360_day");
    const members = { ...part("m1_a", 1, 0), ...part("m2_a", 2, 0), ...part("m2_b", 2, 180), ...part("m1_b", 1, 180) };
    const [means] = await samplesOf(members, { block: "year", reduce: "mean" });
    expect(means.toSorted()).toEqual([expect.closeTo(1.1795, 9), expect.closeTo(2.1795, 9)]);
  });

  test("a marker is dropped before reducing, unless another year makes it plausible", async () => {
    const marked = (name, from) =>
      store(name, range(from, from + 360), (day, x) => (day === 5 ? -999 : x && day === 700 ? -600 : 1), "360_day");
    const both = { ...marked("a", 0), ...marked("b", 360) };
    for (const partitionSize of [undefined, 1]) {
      expect(await samplesOf(both, { reduce: "min", partitionSize })).toEqual([
        [1, 1],
        [-999, -600],
      ]);
    }
    expect((await samplesOf(both, { reduce: "min", nodata: "none" }))[0]).toEqual([-999, 1]);
  });

  test.each([
    [files, { period: "1990:1991" }, /outside the record, which runs from 2000-02-10/],
    [store("a", [1, 2, 2], Number), { block: "year" }, /^a: has the time 2000-01-03 twice/],
    [store("a", [0, 366, 731], Number), { block: "month" }, /longer than a month/],
    [store("a", [1, 2], Number, "lunar"), { block: "year" }, /calendar "lunar"/],
    [
      { ...store("a", [1, 2], Number, "noleap"), ...store("b", [1, 2], Number, "360_day") },
      {},
      /calendar .* is 360_day/,
    ],
  ])("bad input %# is refused", async (input, options, message) => {
    await expect(samplesOf(input, options)).rejects.toThrow(message);
  });

  test("monthly members in different calendars match by year and month", async () => {
    const months = { ...store("a", [15, 45, 74], () => 1, "noleap"), ...store("b", [15, 45, 75], () => 2, "360_day") };
    expect(await samplesOf(months)).toEqual(Array(6).fill([1, 2]));
  });
});

describe("tables", () => {
  test.each([
    ["station,year,peak\n01,1991,2\n1,1990,3\n01,1990,1\n1,1991,4\n", {}],
    ["date,id,q,flag\n1990-01-01,7,1,A\n1990-01-01,8,3,B\n1990-01-02,7,2,A\n1990-01-02,8,4,A\n", {}],
    ["lat,lon,Year,Month,v\n5,1,1990,1,1\n5.0,1,1990,2,2\n5,2,1990,1,3\n5,2,1990,2,4\n", {}],
    ["site,v\na,1\nb,3\na,2\nb,4\n", {}],
    ["g,t,v,w\n1,0,1,9\n1,1,2,9\n2,0,3,9\n2,1,4,9\n", { point: ["g"], time: ["t"], value: "v" }],
    ['when,a,b\n31 Jan 1990,1,3\n"Feb 1, 1990",2,4\n', { block: "month", maxMissing: 1 }],
    ["Datum,a,b\n31.01.1990,1,3\n1.2.1990,2,4\n", { block: "month", maxMissing: 1 }],
    ["Year,a,b\n1990,1,3\n1991,2,4\n", {}],
    ["year,a,b\n1990,1,3\n1990,2,4\n", { runDim: ["row"] }],
    [",a,b\n1990-01-31,1,3\n1990-02-01,2,4\n", { block: "month", maxMissing: 1 }],
  ])("%j has two points", async (text, options) => {
    for (const partitionSize of [undefined, 1]) {
      expect(await samplesOf({ "t.csv": text }, { ...options, partitionSize })).toEqual([
        [1, 2],
        [3, 4],
      ]);
    }
  });

  test("a file for each station, or for each year, is one table", async () => {
    const stations = { "a.csv": "id,year,v\nA,1990,1\nA,1991,2\n", "b.csv": "id,year,v\nB,1990,3\nB,1991,4\n" };
    const years = { "a.csv": "year,a,b\n1990,1,3\n", "b.csv": "year,a,b\n1991,2,4\n" };
    for (const files of [stations, years])
      expect(await samplesOf(files)).toEqual([
        [1, 2],
        [3, 4],
      ]);
  });

  test("yearly peaks with their own dates are not reduced again", async () => {
    const text = "id,date,v\nA,1990-03-01,1\nA,1991-04-01,2\nB,1990-03-05,3\nB,1991-04-09,4\n";
    expect(await samplesOf({ "t.csv": text }, { returnPeriods: [10] })).toEqual([
      [1, 2],
      [3, 4],
    ]);
  });

  test.each([
    ["id,year,a,b\nA,1990,1,2\nB,1990,1,2\n", {}, /--value. Those of numbers are: "a", "b"/],
    ["id,year,v\nA,1990,1\nB,1990,1\nA,1990,2\n", {}, /rows of A, 1990 hold both 1 and 2/],
    ["id,year,v\nA,1990,1\nB,1990,1\nA,,2\n", {}, /line 4, column "year": is empty/],
    ["year,a\n1990,1\n1990,2\n", {}, /repeat, and no column tells points apart/],
    ["date,a\n01/02/1990,1\n01/03/1990,2\n", { returnPeriods: [10] }, /"01\/02\/1990" in "date" is no date/],
    ["a,b\n1,2\n", { point: ["c"] }, /has no column "c"/],
  ])("%j is refused", async (text, options, message) => {
    await expect(samplesOf({ "t.csv": text }, options)).rejects.toThrow(message);
  });
});
