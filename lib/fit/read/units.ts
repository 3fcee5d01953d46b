/** Compares the spellings of units, in the grammar of UDUNITS: `mm/day`, `mm day-1` and `mm.d^-1` are one unit. */

const SYNONYMS: readonly (readonly [RegExp, string])[] = [
  [/^(met(er|re)s?)$/i, "m"],
  [/^(millimet(er|re)s?)$/i, "mm"],
  [/^(centimet(er|re)s?)$/i, "cm"],
  [/^(kilomet(er|re)s?)$/i, "km"],
  [/^(kilograms?|kg)$/i, "kg"],
  [/^(seconds?|secs?)$/i, "s"],
  [/^(minutes?|mins)$/i, "min"],
  [/^(hours?|hrs?)$/i, "h"],
  [/^days?$/i, "d"],
  [/^(months?|mon)$/i, "month"],
  [/^(years?|yrs?)$/i, "yr"],
  [/^(kelvins?|deg(rees?)?_?k(elvin)?|°K)$/i, "K"],
  [/^(celsius|deg(rees?)?_?c(elsius)?|°C|℃)$/i, "degC"],
  [/^(fahrenheit|deg(rees?)?_?f(ahrenheit)?|°F)$/i, "degF"],
  [/^pascals?$/i, "Pa"],
  [/^(millibars?|mbar|mb|hectopascals?)$/i, "hPa"],
  [/^watts?$/i, "W"],
  [/^joules?$/i, "J"],
  [/^percent$/i, "%"],
  [/^inch(es)?$/i, "in"],
  [/^(foot|feet)$/i, "ft"],
];
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const TOKEN = /([/()])|([\p{L}_%°℃]+)([+-]?\d+)?|(\d+(?:\.\d+)?(?:e[+-]?\d+)?)/gu;

export function sameUnits(a: string, b: string): boolean {
  return a === b || canonical(a) === canonical(b);
}

/** Each base unit with its power, in the order of their names. */
function canonical(units: string): string {
  const plain = units
    .replace(/[⁰¹²³⁴-⁹]/g, (digit) => String(SUPERSCRIPTS.indexOf(digit)))
    .replace(/[⁻−]/g, "-")
    .replaceAll("**", "^")
    .replace(/\^\(([+-]?\d+)\)/g, "$1")
    .replaceAll("^", "")
    .replace(/\bper\b/gi, "/")
    .replace(/\b(deg(?:rees?)?)\s+(?=[CKF])/i, "$1_");
  const powers = new Map<string, number>();
  // The sign of each open bracket, and that of the next factor.
  const brackets = [1];
  let sign = 1;
  for (const [, mark, name, power = "1", factor] of plain.matchAll(TOKEN)) {
    const outer = brackets[brackets.length - 1] ?? 1;
    if (mark === "(") brackets.push(outer * sign);
    else if (mark === ")") brackets.pop();
    else if (name || (factor && Number(factor) !== 1)) {
      const base = name ? (SYNONYMS.find(([spelling]) => spelling.test(name))?.[1] ?? name) : String(Number(factor));
      powers.set(base, (powers.get(base) ?? 0) + outer * sign * Number(power));
    }
    sign = mark === "/" ? -1 : 1;
  }
  return [...powers]
    .filter(([, power]) => power !== 0)
    .map(([base, power]) => `${base}^${power}`)
    .sort()
    .join(" ");
}
