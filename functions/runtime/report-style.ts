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
body { max-width: 1080px; margin: 0 auto; padding: 24px 20px; background: var(--page); color: var(--ink);
  font: 15px/1.55 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 32px; line-height: 1.2; letter-spacing: -.02em }
h1 span { color: var(--accent) }
h2 { margin: 0 0 12px; font-size: 17px }
p { margin: 0 0 14px }
header p, footer, figcaption, dt, th, .note { color: var(--soft) }
header p { margin: 4px 0 16px }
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
.leading dl { grid-template-columns: repeat(auto-fit, minmax(130px, 1fr)) }
.leading dd { font-size: 24px; line-height: 1.3 }
.leading small { color: var(--soft); font-size: 15px; font-weight: 400 }
dl .wide { grid-column: span 2 }
.options dd, code, pre { font: 13px/1.6 var(--mono) }
pre { margin: 0 0 14px; padding: 14px 16px; overflow-x: auto; border-radius: 8px; background: var(--wash) }
.scroll { overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap }
th, td { padding: 5px 0 5px 20px; text-align: right }
th { font-weight: 500 }
td { border-top: 1px solid var(--line); font-size: 14px }
th:first-child, td:first-child { padding-left: 0; text-align: left; white-space: normal }
.bar { display: inline-block; width: 90px; height: 6px; margin-left: 10px; border-radius: 3px; vertical-align: middle;
  background: linear-gradient(90deg, var(--accent) var(--share), var(--line) 0) }
figure { min-width: 0; margin: 0 }
figcaption { margin-top: 6px; text-align: center }
canvas { display: block; width: 100%; border-radius: 8px; background: var(--wash) }
.chart svg { --plot-background: var(--card); display: block; overflow: visible }
.chart [class*="-swatches"] { margin-bottom: 6px; font-size: 13px }
.chart [class*="-swatch"] > svg { display: inline }
.controls { display: flex; align-items: center; flex-wrap: wrap; gap: 8px 20px; margin-bottom: 14px; color: var(--soft); font-size: 14px }
.controls label { display: flex; flex-wrap: wrap; max-width: 100%; overflow-wrap: normal; align-items: center; gap: 6px }
select, button, input[type=search] { min-width: 0; max-width: 240px; min-height: 30px; padding: 3px 8px; border: 1px solid var(--line); border-radius: 6px; background: var(--card);
  color: var(--ink); font: inherit }
input { accent-color: var(--accent) }
button { cursor: pointer; overflow-wrap: normal }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px }
tr[tabindex] { cursor: pointer }
tr[tabindex]:hover { background: var(--wash) }
.finder { position: relative }
.finder .matches { position: absolute; z-index: 3; top: 100%; left: 0; display: grid; width: 100%; border: 1px solid var(--line);
  border-radius: 6px; background: var(--card) }
.finder .matches > * { max-width: none; padding: 4px 8px; border: 0; text-align: left; overflow-wrap: anywhere }
.finder .matches:empty, .tip:empty, .selection:empty { display: none }
.stepper { display: flex; align-items: center; gap: 6px }
.plane { position: relative; margin: 0 auto }
.plane canvas { cursor: crosshair; touch-action: none }
.zoom { position: absolute; top: 8px; right: 8px; display: grid; gap: 4px }
.zoom button { width: 30px; padding: 0 }
.tip { position: absolute; z-index: 2; width: max-content; max-width: min(280px, 100%); padding: 4px 10px; border: 1px solid var(--soft);
  border-radius: 6px; background: var(--card); color: var(--ink); font-size: 13px; white-space: pre-line; pointer-events: none }
.tip b, .selection b { display: block }
.selection { margin-top: 10px; padding: 10px 14px; border-radius: 8px; background: var(--wash); white-space: pre-line }
.selection .actions { float: right; display: flex; gap: 6px; margin: 0 0 6px 10px; font-size: 13px }
.selection dl { clear: both; display: flex; flex-wrap: wrap; gap: 6px 24px }
.selection dd { font-size: 14px }
.gallery { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 240px), 1fr)); gap: 16px }
.legend { max-width: 380px; margin: 16px auto 0; color: var(--soft); font-size: 13px }
.legend .ramp { height: 10px; border-radius: 5px }
.legend .ticks { display: flex; justify-content: space-between; gap: 8px; margin-top: 3px; white-space: nowrap }
.legend .title { margin-bottom: 3px; text-align: center }
.key { display: flex; flex-wrap: wrap; justify-content: center; gap: 0 10px; margin-top: 16px; color: var(--soft); font-size: 13px }
.key > span { display: inline-flex; align-items: center; gap: 4px }
.swatch { flex: none; width: 10px; height: 10px; border-radius: 2px }
@media (max-width: 760px) {
  table.wide, table.wide tbody { display: block; white-space: normal }
  table.wide tr { display: grid; grid-template-columns: repeat(auto-fill, minmax(88px, 1fr)); gap: 2px 8px; padding: 8px 0;
    border-top: 1px solid var(--line) }
  table.wide tr:first-child, .bar { display: none }
  table.wide td { padding: 0; border: 0; text-align: left }
  table.wide td:first-child { grid-column: 1 / -1; font-weight: 600 }
  table.wide td::before { content: attr(data-label); display: block; color: var(--soft); font-size: 12px; font-weight: 400 }
  th, td { padding-left: 10px }
  th, pre { white-space: pre-wrap }
}
@media (max-width: 480px) { body { padding: 24px 12px } section { padding: 16px } dl { grid-template-columns: 1fr 1fr; gap: 12px }
  dd { font-size: 16px } .leading dd { font-size: 19px } }
`;
