/** The Cesium side of the globe page: the scene, its light, its colours and its camera. */
import type * as CesiumJs from "cesium";
import { type Box, centreOf, groundSize } from "../../lib/terrain/preview/box.ts";
import { RAMP_STEPS, rampImage } from "../kit/colour.ts";
import { element } from "../kit/dom.ts";
import { HEIGHT_RAMP } from "./style.ts";

/** Set by `Cesium.js`, which the page loads first. */
declare const Cesium: typeof CesiumJs;

export interface HeightRange {
  readonly low: number;
  readonly high: number;
  /** The height where there is no data, and how far it may stray from that. */
  readonly fill: number;
  readonly fillSlack: number;
}

export type Look = Readonly<Record<"colours" | "lighting" | "wireframe", boolean>>;

const PLAIN_GROUND = "#c9c5bb";
const CONTOURS = 12;
const PROBES_PER_SIDE = 9;
/** Beyond this many metres across, an area is seen from straight above. */
const CONTINENT = 2_000_000;

/**
 * Ground at the fill height is painted apart from the ramp, so that the data stands out from it. Without colours,
 * contour lines show the shape.
 */
const GROUND_SHADER = `
czm_material czm_getMaterial(czm_materialInput materialInput) {
  czm_material material = czm_getDefaultMaterial(materialInput);
  float share = (materialInput.height - low) / (high - low);
  bool isFill = abs(materialInput.height - fill) < fillSlack + 0.002 * (high - low);
  float steps = share * ${CONTOURS}.0;
  float contour = 1.0 - smoothstep(0.1, 0.8, abs(fract(steps) - 0.5) / max(fwidth(steps), 1e-6));
  vec3 plain = mix(vec3(0.79, 0.77, 0.73), vec3(0.42, 0.33, 0.24), contours * contour);
  vec3 ground = mix(plain, texture(ramp, vec2(clamp(share, 0.0, 1.0), 0.5)).rgb, colours);
  material.diffuse = isFill ? vec3(0.11, 0.19, 0.25) : ground;
  return material;
}`;

/** A globe with no imagery, stars or other part that would need a token or a network. */
export async function createWidget(container: Element, terrainUrl: string): Promise<CesiumJs.CesiumWidget> {
  const widget = new Cesium.CesiumWidget(container, {
    terrainProvider: await Cesium.CesiumTerrainProvider.fromUrl(terrainUrl, { requestVertexNormals: true }),
    baseLayer: false,
    skyBox: false,
    // Multisampling lets the skirts' heights show as dashes along the tiles' edges.
    msaaSamples: 1,
    requestRenderMode: true,
    useBrowserRecommendedResolution: false,
    showRenderLoopErrors: false,
    creditContainer: element("div", ""),
    creditViewport: element("div", ""),
  });
  // Cesium would parse the layer's attribution as HTML. The page shows it as text instead.
  widget.creditDisplay.addCreditToNextFrame = () => {};
  const { scene } = widget;
  scene.backgroundColor = Cesium.Color.fromCssColorString("#111518");
  scene.postProcessStages.fxaa.enabled = true;
  scene.fog.renderable = false;
  Object.assign(scene.globe, {
    baseColor: Cesium.Color.fromCssColorString(PLAIN_GROUND),
    showGroundAtmosphere: false,
    dynamicAtmosphereLighting: false,
    maximumScreenSpaceError: 1,
    lambertDiffuseMultiplier: 0.85,
    vertexShadowDarkness: 0.28,
  } satisfies Partial<CesiumJs.Globe>);
  lightFromTheLeft(scene);
  return widget;
}

/** The light follows the camera, since the real sun would leave the data in the dark half of the time. */
function lightFromTheLeft(scene: CesiumJs.Scene): void {
  const { Cartesian3 } = Cesium;
  const light = new Cesium.DirectionalLight({ direction: Cartesian3.UNIT_X });
  scene.light = light;
  scene.preRender.addEventListener(() => {
    const down = Cartesian3.normalize(scene.camera.positionWC, new Cartesian3());
    Cartesian3.multiplyByScalar(down, -0.9, down);
    Cartesian3.normalize(Cartesian3.add(down, scene.camera.rightWC, down), light.direction);
  });
}

export function showAs(scene: CesiumJs.Scene, look: Look, range: HeightRange): void {
  const ramp = Object.assign(element("canvas", ""), { width: RAMP_STEPS, height: 1 });
  ramp.getContext("2d")?.putImageData(rampImage(HEIGHT_RAMP), 0, 0);
  const uniforms = {
    ...range,
    ramp: Cesium.Material.DefaultImageId,
    colours: Number(look.colours),
    contours: Number(!look.lighting && !look.wireframe),
  };
  const { globe } = scene;
  globe.material = new Cesium.Material({ fabric: { uniforms, source: GROUND_SHADER } });
  globe.material.uniforms.ramp = ramp;
  globe.enableLighting = look.lighting;
  // Between the wires, the atmosphere would glare white.
  if (scene.skyAtmosphere) scene.skyAtmosphere.show = !look.wireframe;
  // Cesium has no public switch for this. Its own inspector sets the same flag.
  const internals = globe as unknown as { _surface: { tileProvider: { _debug: { wireframe: boolean } } } };
  internals._surface.tileProvider._debug.wireframe = look.wireframe;
  scene.requestRender();
}

/** Tells the place under the pointer or a tap, and its height in the tiles that are drawn. */
export function onPoint(
  { canvas, camera, scene }: CesiumJs.CesiumWidget,
  show: (longitude: number, latitude: number, height: number) => void,
): void {
  const read = ({ offsetX, offsetY }: PointerEvent): void => {
    const ray = camera.getPickRay(new Cesium.Cartesian2(offsetX, offsetY));
    const hit = ray && scene.globe.pick(ray, scene);
    if (!hit) return;
    const { longitude, latitude, height } = Cesium.Cartographic.fromCartesian(hit);
    show(Cesium.Math.toDegrees(longitude), Cesium.Math.toDegrees(latitude), height);
  };
  canvas.addEventListener("pointermove", read);
  canvas.addEventListener("pointerdown", read);
}

/** The heights at a lattice of places in the box. */
export async function probeHeights(widget: CesiumJs.CesiumWidget, box: Box): Promise<number[]> {
  const shares = Array.from({ length: PROBES_PER_SIDE }, (_, i) => (i + 0.5) / PROBES_PER_SIDE);
  const places = shares.flatMap((across) =>
    shares.map((up) => {
      const longitude = Cesium.Math.negativePiToPi(Cesium.Math.toRadians(box.west + across * (box.east - box.west)));
      return new Cesium.Cartographic(longitude, Cesium.Math.toRadians(box.south + up * (box.north - box.south)));
    }),
  );
  const probed = await Cesium.sampleTerrainMostDetailed(widget.terrainProvider, places);
  return probed.map((place) => place.height).filter(Number.isFinite);
}

/** Looks at the box from the south-south-east, from where all of it is in view. */
export function flyTo({ camera }: CesiumJs.CesiumWidget, box: Box, { low, high }: HeightRange, seconds: number): void {
  const { width, height } = groundSize(box);
  const { longitude, latitude } = centreOf(box);
  const across = Math.max(Math.hypot(width, height, high - low), 50);
  const centre = Cesium.Cartesian3.fromDegrees(longitude, latitude, low);
  const offset =
    across > CONTINENT
      ? new Cesium.HeadingPitchRange(0, -Math.PI / 2, Math.min(1.5 * across, 20_000_000))
      : new Cesium.HeadingPitchRange(-0.45, -0.55, 1.2 * across);
  camera.flyToBoundingSphere(new Cesium.BoundingSphere(centre, across / 2), { offset, duration: seconds });
}
