import { afterEach, expect, test, vi } from "vitest";
import { writeCoordinates } from "../../../functions/fit/read/coordinates.ts";
import { InputError } from "../../../lib/errors.ts";
import { Cursor } from "../../../lib/formats/hdf5/file.ts";
import { Random } from "../../../lib/random.ts";
import { fuzz } from "../../support/fuzz.ts";
import { classic, fixture, zarrStore } from "./makers.ts";
import { openEnsemble } from "./support.ts";

afterEach(() => vi.restoreAllMocks());

const SMALL_MACHINE = {
  freeScratchBytes: async () => 1e6,
  requireMemory(bytes) {
    if (bytes > 1e7) throw new InputError(undefined, "too large");
  },
};

async function read(files, options) {
  const { state, task, reader, ensemble } = await openEnsemble(files, options, SMALL_MACHINE);
  if (ensemble.runs > 1000 || ensemble.points > 1000) return;
  await reader.read({ start: 0, end: ensemble.points });
  await writeCoordinates(state, task, "g");
}

async function survives(files, name, options) {
  const outcomes = await fuzz(Buffer.from(files[name]), (bytes) => read({ ...files, [name]: bytes }, options), 100);
  expect(outcomes.refused).toBeGreaterThan(0);
}

test.each([1, 2, 5])("NetCDF 3, version %i", (version) =>
  survives({ "a.nc": classic(version, ["v", "w"]) }, "a.nc", { variable: "w" }),
);

test.each(["small.nc", "oldest.h5", "fixed.h5", "extensible.h5", "tree.h5"])(
  "%s, even if its checksums held",
  async (name) => {
    vi.spyOn(Cursor.prototype, "verify").mockImplementation(() => {});
    const original = fixture(name);
    await survives({ [name]: original }, name);
    // Most of such a file is padding, and anything that moves bytes is refused at once. So aim at the others.
    const used = [...original.keys()].filter((at) => original[at] || original[at - 1]);
    const random = new Random(1);
    for (let trial = 0; trial < 100 * Number(process.env.SHEAF_FUZZ ?? 1); trial++) {
      const [bytes, at] = [Buffer.from(original), used[random.below(used.length)]];
      bytes[at] = [0, 255, random.below(256), bytes[at] + 1][random.below(4)];
      await read({ [name]: bytes }).catch((error) =>
        expect(error, `byte ${at} as ${bytes[at]}`).toBeInstanceOf(InputError),
      );
    }
  },
);

const STORES = {
  ...zarrStore("a", {
    v: { dimensions: ["run", "x"], shape: [3, 2], value: Number, attributes: { scale_factor: 2 } },
    x: { dimensions: ["x"], labels: ["one", "two"] },
  }),
  "b/.zgroup": '{"zarr_format":2}',
  "b/v/.zarray":
    '{"zarr_format":2,"shape":[2,2],"chunks":[1,2],"dtype":"<f2","compressor":null,"filters":null,"order":"C","fill_value":"NaN"}',
  "b/v/.zattrs": '{"_ARRAY_DIMENSIONS":["run","x"],"missing_value":NaN}',
  "b/v/0.0": "abcd",
};

test.each(["a/v/zarr.json", "a/x/zarr.json", "a/x/c/0", "b/v/.zarray", "b/v/.zattrs"])("Zarr's %s", (name) =>
  survives(STORES, name, { runDim: ["run"] }),
);

test("CSV", () => survives({ "a.csv": 'run,a,"b"\nx,1.5,2\ny,3,NA\nz,4e2,-5\n' }, "a.csv"));
