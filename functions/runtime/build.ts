import sourceHash from "../../generated/build.ts";
import manifest from "../../package.json" with { type: "json" };

/** The version, and a hash of the source. Scratch and the calls between states may change with any build. */
export const BUILD = `${manifest.version}+${sourceHash}`;
