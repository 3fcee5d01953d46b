/** A turntable view with z up, in parallel projection. */
import type { Canvas } from "../kit/canvas.ts";
import { gestures } from "../kit/gestures.ts";

export interface Camera {
  /** Radians round z, and above the xy plane. */
  yaw: number;
  pitch: number;
  zoom: number;
  /** Where the mesh's centre is, in shares of the picture's width and height. */
  x: number;
  y: number;
}

export const HOME: Readonly<Camera> = { yaw: -0.6, pitch: 0.62, zoom: 1, x: 0.5, y: 0.5 };
const RADIANS_PER_PIXEL = 0.008;
const ZOOMS: [number, number] = [0.5, 50];

/** Takes a direction in space to the right, down and towards the viewer. */
export function rotation({ yaw, pitch }: Camera): (x: number, y: number, z: number) => [number, number, number] {
  const [cosYaw, sinYaw, cosPitch, sinPitch] = [Math.cos(yaw), Math.sin(yaw), Math.cos(pitch), Math.sin(pitch)];
  return (x, y, z) => {
    const away = x * sinYaw + y * cosYaw;
    return [x * cosYaw - y * sinYaw, -(z * cosPitch + away * sinPitch), z * sinPitch - away * cosPitch];
  };
}

/** Dragging or the arrow keys turn it. Zooming, two fingers or a drag with Shift move it. Returns the buttons. */
export function steer(view: Canvas, camera: Camera, onMove: () => void): HTMLElement {
  let last = { k: 1, x: 0, y: 0 };
  const change = (changes: Partial<Camera>): void => {
    Object.assign(camera, changes);
    view.repaintSoon();
    onMove();
  };
  const follow = (now: typeof last, event?: Partial<TouchEvent>): void => {
    const growth = now.k / last.k;
    if (growth !== 1 || event?.shiftKey || event?.type === "wheel" || (event?.touches?.length ?? 0) > 1) {
      const moved = (side: "x" | "y", size: number): number =>
        (now[side] + growth * (camera[side] * size - last[side])) / size;
      change({ zoom: now.k, x: moved("x", view.clientWidth), y: moved("y", view.clientHeight) });
    } else {
      const pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, camera.pitch + RADIANS_PER_PIXEL * (now.y - last.y)));
      change({ yaw: camera.yaw + RADIANS_PER_PIXEL * (now.x - last.x), pitch });
    }
    last = now;
  };
  return gestures(view, ZOOMS, follow, () => change(HOME)).buttons;
}
