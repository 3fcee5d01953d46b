/** A made town, in metres, with all that makes road networks awkward. */
import { Random } from "../random.ts";

export type Point = readonly [number, number];

export interface Way {
  readonly kind: "street" | "avenue" | "motorway" | "shore" | "path";
  readonly points: readonly Point[];
}

const [BLOCK, RADIUS] = [90, 26];
const LAKE = { x: 700, y: -520, radius: 430 };
const PARK = { x: -820, y: 560, radius: 330 };

export function makeTown(seed: number): Way[] {
  const random = new Random(seed);
  const ways = [...streets(random), ...lake(), ...park(random)];
  // Nothing shares a vertex with these: every crossing has to be found.
  for (const turn of [0.35, 1.5, 2.55]) {
    ways.push({
      kind: "avenue",
      points: [-1500, -180].map((r): Point => [r * Math.cos(turn + 2.9), r * Math.sin(turn + 2.9)]),
    });
  }
  ways.push({ kind: "motorway", points: ring(0, 0, (turn) => 1750 + 130 * Math.sin(3 * turn), 240, 0.85) });
  return ways;
}

/** A warped grid that thins towards its rim, which leaves dead ends, and hamlets that hang by one road. */
function streets(random: Random): Way[] {
  const place = (i: number, j: number): Point => [
    BLOCK * (i + 0.9 * Math.sin(j / 5) + 0.012 * i * Math.abs(i)),
    BLOCK * (0.8 * j + 1.1 * Math.sin(i / 6)),
  ];
  const isOpen = ([x, y]: Point): boolean =>
    [LAKE, PARK].every((area) => Math.hypot(x - area.x, y - area.y) > area.radius + 70);
  const ways: Way[] = [];
  for (let i = -RADIUS; i < RADIUS; i++) {
    for (let j = -RADIUS; j < RADIUS; j++) {
      const kept = 0.97 - 0.85 * (Math.hypot(i, j) / RADIUS) ** 3;
      for (const [di, dj] of [
        [1, 0],
        [0, 1],
      ]) {
        const points = [0, 0.5, 1].map((t) => place(i + t * di, j + t * dj));
        if (random.uniform() < kept && points.every(isOpen)) ways.push({ kind: "street", points });
      }
    }
  }
  return ways;
}

/** A pond on an island in a lake: holes within holes. */
function lake(): Way[] {
  const { x, y, radius } = LAKE;
  const shore = (size: number, waves: number) => (turn: number) =>
    size * (1 + 0.1 * Math.sin(waves * turn) + 0.04 * Math.cos(7 * turn));
  const rings = [
    ring(x, y, shore(0.9 * radius, 3), 90),
    ring(x - 60, y + 30, shore(150, 2), 50),
    ring(x - 70, y + 40, shore(55, 4), 30),
    ring(x + 210, y - 120, shore(50, 3), 30),
  ];
  return rings.map((points) => ({ kind: "shore", points }));
}

/** Loops joined by single paths, which are cut edges. */
function park(random: Random): Way[] {
  const { x, y } = PARK;
  const hub = ring(x, y, () => 70, 30);
  return [0, 1, 2, 3, 4].flatMap((spoke): Way[] => {
    const [turn, size] = [(2 * Math.PI * spoke) / 5, 35 + 25 * random.uniform()];
    const loop = ring(x + 250 * Math.cos(turn), y + 250 * Math.sin(turn), () => size, 30);
    const link = [hub[6 * spoke], loop[(6 * spoke + 15) % 30]];
    return [link, loop, ...(spoke === 0 ? [hub] : [])].map((points) => ({ kind: "path", points }));
  });
}

function ring(x: number, y: number, radiusAt: (turn: number) => number, count: number, squash = 1): Point[] {
  return Array.from({ length: count + 1 }, (_, i) => {
    const turn = (2 * Math.PI * (i % count)) / count;
    return [x + radiusAt(turn) * Math.cos(turn), y + squash * radiusAt(turn) * Math.sin(turn)];
  });
}
