import { FAMILIES } from "../../lib/fit/families.ts";
import { BLANK, type MapSlice, type Maps } from "../../lib/fit/report/data.ts";
import { canvas, paintImage } from "../kit/canvas.ts";
import { legend, RAMP_STEPS, rampImage, VIRIDIS } from "../kit/colour.ts";
import { controls, picker } from "../kit/controls.ts";
import { element, gallery, section } from "../kit/dom.ts";
import { bytesOf } from "../kit/report.ts";
import { colourOf, familyKey } from "./families.ts";

type Palette = (shade: number) => ArrayLike<number>;

/** Width over height. A grid beyond these is stretched. */
const ASPECT = { least: 0.6, most: 5 };

const RAMP = rampImage(VIRIDIS).data;
const shadeColour: Palette = (shade) => {
  const step = Math.round((shade / (BLANK - 1)) * (RAMP_STEPS - 1));
  return RAMP.subarray(4 * step, 4 * step + 4);
};
const FAMILY_COLOURS = FAMILIES.map((family) => rampImage([colourOf(family), colourOf(family)]).data.subarray(0, 4));

export function mapSection(maps: Maps): HTMLElement {
  const place = element("div", "");
  const show = (slice: number): void => place.replaceChildren(...sliceFigures(maps, maps.slices[slice]));
  show(0);
  const labels = maps.slices.map(({ label }) => label);
  const clipping = maps.width * maps.height < 100 ? "" : " Scales leave out the outer 1% at either end.";
  const note = `${maps.note} Blank points have no value.${clipping}`;
  return section("Maps", note, labels[0] !== "" && controls(picker("Slice", labels, 0, show)), place);
}

function sliceFigures(maps: Maps, slice: MapSlice): HTMLElement[] {
  const aspect = Math.min(ASPECT.most, Math.max(ASPECT.least, maps.width / maps.height));
  const draw = (title: string, cells: Uint8Array, palette: Palette, key: HTMLElement): HTMLElement => {
    const image = new ImageData(maps.width, maps.height);
    for (const [i, shade] of cells.entries()) if (shade !== BLANK) image.data.set(palette(shade), 4 * i);
    const picture = canvas({ label: title, aspect, maxHeight: 380 }, (context, width, height) => {
      // Each cell is a point, and blending two families' colours would show a third.
      context.imageSmoothingEnabled = false;
      paintImage(context, image, width, height);
    });
    const caption = element("figcaption", "", title);
    Object.assign(caption.style, { margin: "0 0 4px", color: "var(--ink)", fontWeight: "600" });
    key.style.marginTop = "8px";
    return element("figure", "", caption, picture, key);
  };
  const codes = bytesOf(slice.families);
  const present = FAMILIES.filter((_, code) => codes.includes(code));
  const [error, ...others] = maps.layers.map(({ title, units }, layer) => {
    const { cells, low, high } = slice.layers[layer];
    const shades = bytesOf(cells);
    const key = shades.some((shade) => shade !== BLANK) ? legend(VIRIDIS, low, high, "") : element("div", "");
    return draw(units ? `${title} (${units})` : title, shades, shadeColour, key);
  });
  const chosen = draw("Chosen family", codes, (code) => FAMILY_COLOURS[code], familyKey(present));
  return [[chosen, error], others].map((figures, row) => {
    const made = gallery(figures);
    const least = row === 0 || aspect > 3 ? 400 : 280;
    Object.assign(made.style, {
      gridTemplateColumns: `repeat(auto-fill, minmax(min(100%, ${least}px), 1fr))`,
      marginTop: `${20 * row}px`,
    });
    return made;
  });
}
