/** Meshes what peer.py sends: for each tile, 257² single-precision heights and then the allowed error. */
import { readSync } from "node:fs";
import Delatin from "delatin";

const SIDE = 257;
const message = new Float32Array(SIDE * SIDE + 1);
const bytes = new Uint8Array(message.buffer);

function receive() {
  for (let filled = 0; filled < bytes.length; ) {
    const count = readSync(0, bytes.subarray(filled));
    if (count === 0) return false;
    filled += count;
  }
  return true;
}

const counts = { tiles: 0, vertices: 0 };
while (receive()) {
  const mesh = new Delatin(message.subarray(0, -1), SIDE);
  mesh.run(message.at(-1));
  counts.tiles++;
  counts.vertices += mesh.coords.length / 2;
}
console.log(JSON.stringify(counts));
