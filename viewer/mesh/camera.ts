/** A turntable view with z up, in parallel projection. */
import type { Canvas } from "../kit/canvas.ts";

export interface Camera {
  /** Radians round z, and above the xy plane. */
  yaw: number;
  pitch: number;
  zoom: number;
}

export const HOME: Readonly<Camera> = { yaw: -0.6, pitch: 0.62, zoom: 1 };
const RADIANS_PER_PIXEL = 0.008;
const KEY_TURNS: Readonly<Record<string, readonly [number, number]>> = {
  ArrowLeft: [-20, 0],
  ArrowRight: [20, 0],
  ArrowUp: [0, -20],
  ArrowDown: [0, 20],
};

/** Takes a direction in space to the right, down and towards the viewer. */
export function rotation({ yaw, pitch }: Camera): (x: number, y: number, z: number) => [number, number, number] {
  const [cosYaw, sinYaw, cosPitch, sinPitch] = [Math.cos(yaw), Math.sin(yaw), Math.cos(pitch), Math.sin(pitch)];
  return (x, y, z) => {
    const away = x * sinYaw + y * cosYaw;
    return [x * cosYaw - y * sinYaw, -(z * cosPitch + away * sinPitch), z * sinPitch - away * cosPitch];
  };
}

/** Dragging or the arrow keys turn it, the wheel zooms once it has the focus, and a double click resets it. */
export function steer(view: Canvas, camera: Camera): void {
  let isWaiting = false;
  const change = (changes: Partial<Camera>): void => {
    Object.assign(camera, changes);
    if (isWaiting) return;
    isWaiting = true;
    requestAnimationFrame(() => {
      isWaiting = false;
      view.repaint();
    });
  };
  const turn = (dx: number, dy: number): void => {
    const pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, camera.pitch + RADIANS_PER_PIXEL * dy));
    change({ yaw: camera.yaw + RADIANS_PER_PIXEL * dx, pitch });
  };
  view.tabIndex = 0;
  Object.assign(view.style, { cursor: "grab", touchAction: "pan-y" });
  view.addEventListener("pointerdown", ({ pointerId }) => view.setPointerCapture(pointerId));
  view.addEventListener(
    "pointermove",
    ({ buttons, movementX, movementY }) => buttons === 1 && turn(movementX, movementY),
  );
  view.addEventListener("dblclick", () => change(HOME));
  view.addEventListener("keydown", (event) => {
    if (!KEY_TURNS[event.key]) return;
    event.preventDefault();
    turn(...KEY_TURNS[event.key]);
  });
  view.addEventListener("wheel", (event) => {
    if (document.activeElement !== view) return;
    event.preventDefault();
    change({ zoom: Math.max(0.5, Math.min(8, camera.zoom * Math.exp(-event.deltaY / 600))) });
  });
}
