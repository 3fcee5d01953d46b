/** The stylesheet of every report. The builders in `viewer/kit/` use its classes and colour variables. */
export const REPORT_STYLE = `
:root { color-scheme: light dark; --page: #f6f5f1; --card: #fff; --ink: #1d2329; --soft: #5d6772; --line: #e1dfd8;
  --accent: #1c6e78; --wash: #f1f0eb; --warn: #a15c07; --warn-wash: #fdf4e1;
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace }
@media (prefers-color-scheme: dark) {
  :root { --page: #111518; --card: #1a1f24; --ink: #e6e9ec; --soft: #98a3ad; --line: #2c343b;
    --accent: #62c3cc; --wash: #14181c; --warn: #f0b559; --warn-wash: #2a2214 }
}
* { box-sizing: border-box }
body { max-width: 1080px; margin: 0 auto; padding: 40px 20px; background: var(--page); color: var(--ink);
  font: 15px/1.55 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 32px; line-height: 1.2; letter-spacing: -.02em }
h1 span { color: var(--accent) }
h2 { margin: 0 0 12px; font-size: 17px }
p { margin: 0 0 14px }
header p, footer, figcaption, dt, th, .note { color: var(--soft) }
header p { margin: 4px 0 24px }
footer, figcaption, dt, th { font-size: 13px }
h2 + .note { margin-top: -8px }
section { margin-bottom: 18px; padding: 22px 24px; border: 1px solid var(--line); border-radius: 12px; background: var(--card) }
section > :last-child { margin-bottom: 0 }
.caution { padding: 14px 18px; border: 0; border-left: 3px solid var(--warn); border-radius: 6px; background: var(--warn-wash) }
.caution h2 { margin-bottom: 6px; color: var(--warn) }
.inputs p { margin: 0; overflow-wrap: anywhere }
.inputs h3 { margin: 12px 0 4px; font-size: 15px }
ul { margin: 0; padding-left: 20px }
dl { display: grid; grid-template-columns: repeat(auto-fill, minmax(150px, 1fr)); gap: 16px 24px; margin: 0 }
dd { margin: 0; font-size: 19px; font-weight: 600; font-variant-numeric: tabular-nums }
dl .wide { grid-column: span 2 }
.options dd, code, pre { font: 13px/1.6 var(--mono) }
pre { margin: 0 0 14px; padding: 14px 16px; overflow-x: auto; border-radius: 8px; background: var(--wash) }
.scroll { overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap }
th, td { padding: 5px 0 5px 20px; text-align: right }
th { font-weight: 500 }
td { border-top: 1px solid var(--line); font-size: 14px }
th:first-child, td:first-child { padding-left: 0; text-align: left }
.bar { display: inline-block; width: 90px; height: 6px; margin-left: 10px; border-radius: 3px; vertical-align: middle;
  background: linear-gradient(90deg, var(--accent) var(--share), var(--line) 0) }
figure { min-width: 0; margin: 0 }
figcaption { margin-top: 6px; text-align: center }
canvas { display: block; width: 100%; border-radius: 8px; background: var(--wash) }
.chart { --plot-background: var(--card) }
.chart svg { display: block; overflow: visible }
.chart [class*="-swatches"] { margin-bottom: 6px; font-size: 13px }
.chart [class*="-swatch"] > svg { display: inline }
.controls { display: flex; flex-wrap: wrap; gap: 8px 20px; margin-bottom: 14px; color: var(--soft); font-size: 14px }
.controls label { display: flex; align-items: center; gap: 6px }
select { max-width: 240px; padding: 3px 6px; border: 1px solid var(--line); border-radius: 6px; background: var(--card);
  color: var(--ink); font: inherit }
input { accent-color: var(--accent) }
.plane { position: relative }
.plane canvas { cursor: grab; touch-action: none }
.plane .zoom { position: absolute; top: 10px; right: 10px; display: grid; gap: 4px }
.plane button { width: 30px; height: 30px; padding: 0; border: 1px solid var(--line); border-radius: 6px; background: var(--card);
  color: var(--ink); font: inherit; cursor: pointer }
.plane .tip { position: absolute; bottom: 10px; left: 10px; padding: 3px 10px; border-radius: 6px; background: var(--card);
  font-size: 13px; white-space: pre-line; pointer-events: none }
.plane .tip:empty { display: none }
.gallery { display: grid; grid-template-columns: repeat(auto-fit, minmax(200px, 1fr)); gap: 16px }
.legend { max-width: 380px; margin: 16px auto 0; color: var(--soft); font-size: 13px }
.legend .ramp { height: 10px; border-radius: 5px }
.legend .ticks { display: flex; justify-content: space-between; margin-top: 3px }
.key { display: flex; flex-wrap: wrap; justify-content: center; gap: 0 10px; margin-top: 16px; color: var(--soft); font-size: 13px }
.key > span { display: inline-flex; align-items: center; gap: 4px }
.swatch { flex: none; width: 10px; height: 10px; border-radius: 2px }
@media (max-width: 480px) { body { padding: 24px 12px } section { padding: 16px } dl { grid-template-columns: 1fr 1fr } }
`;
