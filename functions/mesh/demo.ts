import { encodeVtu, VTK_CELL } from "../../lib/mesh/vtu.ts";
import { Random } from "../../lib/random.ts";
import type { Demo } from "../runtime/command.ts";

/** Points across the tube, and cross-sections round the ring. */
const [SIDE, SECTIONS] = [13, 108];
const TUBE_RADIUS = 0.42;
const SPOTS = 9;

/** A solid ring of hexahedra. Its temperature has hot and cold spots inside, and noise that persistence tells from them. */
export default async function demo(): Promise<Demo> {
  const points = ringPoints();
  const random = new Random(7);
  const spots = Array.from({ length: SPOTS }, (_, i) => {
    const centre = inRing((i + 0.4 * random.uniform()) / SPOTS, 0.7 * random.uniform() - 0.35, 0.5 * random.uniform());
    return { centre, heat: (i % 2 === 0 ? 70 : -55) * (0.5 + random.uniform()) };
  });
  const values = new Float64Array(points.length / 3).map((_, point) => {
    const distanceTo = (centre: number[]): number =>
      Math.hypot(...centre.map((at, axis) => at - points[3 * point + axis]));
    const warmth = spots.reduce((sum, { centre, heat }) => sum + heat * Math.exp(-7 * distanceTo(centre) ** 2), 0);
    return 300 + warmth + 0.35 * random.normal();
  });
  const cells = { type: VTK_CELL.hexahedron, size: 8, connectivity: ringCells() };
  return {
    files: { "ring.vtu": Buffer.concat(encodeVtu(points, cells, [{ name: "temperature", type: "Float64", values }])) },
    options: {
      compute: ["distortion", "critical", "gradient", "persistence", "basins", "features"],
      fieldScale: 0.01,
      paraview: true,
    },
  };
}

/** `turn` runs from 0 to 1 round the ring, and (u, v) is a place in the unit disc of its cross-section. */
function inRing(turn: number, u: number, v: number): number[] {
  const [angle, reach] = [2 * Math.PI * turn, 1 + TUBE_RADIUS * u];
  return [reach * Math.cos(angle), reach * Math.sin(angle), TUBE_RADIUS * v];
}

/** Each cross-section is a square grid, rounded most of the way to a disc. */
function ringPoints(): Float64Array {
  const points = new Float64Array(3 * SIDE * SIDE * SECTIONS);
  for (let point = 0; point < points.length / 3; point++) {
    const [a, b] = [point % SIDE, Math.floor(point / SIDE) % SIDE].map((step) => (2 * step) / (SIDE - 1) - 1);
    const turn = Math.floor(point / SIDE ** 2) / SECTIONS;
    points.set(inRing(turn, a * Math.sqrt(1 - 0.46 * b * b), b * Math.sqrt(1 - 0.46 * a * a)), 3 * point);
  }
  return points;
}

function ringCells(): Int32Array {
  const corners: number[] = [];
  for (let section = 0; section < SECTIONS; section++) {
    for (let square = 0; square < (SIDE - 1) ** 2; square++) {
      const first = square + Math.floor(square / (SIDE - 1));
      for (const end of [section, (section + 1) % SECTIONS]) {
        corners.push(...[0, SIDE, SIDE + 1, 1].map((step) => end * SIDE ** 2 + first + step));
      }
    }
  }
  return Int32Array.from(corners);
}
