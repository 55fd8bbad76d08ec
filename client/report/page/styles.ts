import { Html } from './html';

export const STYLES = new Html(`
:root { --ink: #1c2430; --soft: #5b6676; --faint: #e3e7ed; --paper: #f5f6f8; --blue: #2a62a8;
  --good: #17693f; --good-tint: #e7f5ed; --warn: #8a5a00; --warn-tint: #fdf4dd; --bad: #b3261e; --bad-tint: #fcebe9; }
* { box-sizing: border-box; print-color-adjust: exact; }
body { margin: 0; background: var(--paper); color: var(--ink); font: 14px/1.5 system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif; }
main { max-width: 1136px; margin: 0 auto; padding: 28px 24px; }
h1, h2, h3, p, figure, ul { margin: 0; }
h1 { font-size: 26px; line-height: 1.25; overflow-wrap: anywhere; }
h1 span { color: var(--soft); font-weight: 400; }
h2 { font-size: 17px; }
h3 { font-size: 14px; }
small, .lead, header p, footer, .empty { color: var(--soft); }
small { font-size: 12.5px; font-weight: 400; }
code { font: 12.5px ui-monospace, Menlo, Consolas, monospace; }
header { margin-bottom: 18px; }
footer { margin-top: 18px; font-size: 12.5px; }
section, .tiles > div { background: #fff; border: 1px solid var(--faint); border-radius: 10px; }
section { margin-top: 14px; padding: 20px 23px; }
.lead:not(:last-child) { margin-bottom: 14px; }

.good { --tone: var(--good); --tint: var(--good-tint); }
.warn { --tone: var(--warn); --tint: var(--warn-tint); }
.bad { --tone: var(--bad); --tint: var(--bad-tint); }
.verdict { display: flex; gap: 14px; padding: 16px 22px; border-radius: 10px; background: var(--tint); overflow-wrap: anywhere; }
.verdict h2 { color: var(--tone); }
.verdict ul { margin-top: 6px; padding-left: 18px; }
.sign { flex: none; width: 30px; height: 30px; margin-top: 6px; border-radius: 50%; background: var(--tone); color: #fff; font-weight: 700; line-height: 30px; text-align: center; }
.badge { padding: 2px 9px; border-radius: 10px; background: var(--tint); color: var(--tone); font-size: 12px; font-weight: 600; }
.tiles { display: flex; flex-wrap: wrap; gap: 14px; margin-top: 14px; }
.tiles > div { flex: 1 1 auto; display: grid; padding: 13px 20px; }
.tiles span { color: var(--soft); }
.tiles b { font-size: 23px; line-height: 1.3; }

.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 6px 10px; border-bottom: 1px solid var(--faint); text-align: right; white-space: nowrap; }
th { color: var(--soft); font-size: 12.5px; font-weight: 600; }
.text { text-align: left; white-space: normal; }
td small:not(.under) { margin-left: 6px; }
.under { display: block; }
.nil { color: #737d8c; }
tr.strong { font-weight: 600; }
tr.step .text { padding-left: 26px; }
tr.rule td { border-top: 2px solid var(--ink); }
tr.good td, tr.bad td { background: var(--tint); color: var(--tone); }
tr.good .nil { color: inherit; }
details { margin-top: 10px; }
details table { margin-top: 6px; font-size: 13px; }
summary { color: var(--blue); cursor: pointer; }

figcaption { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; gap: 0 12px; margin-bottom: 6px; }
.pair { display: grid; grid-template-columns: 1fr 1fr; gap: 24px; margin-top: 16px; }
.pair > * { min-width: 0; }
.empty { padding: 36px 16px; border-radius: 6px; background: var(--paper); text-align: center; }
svg { display: block; width: 100%; }
svg text { fill: var(--soft); font-size: 11px; }
.grid { stroke: var(--faint); }
.axis { stroke: #9aa3b0; }
.line { fill: none; stroke: var(--blue); stroke-width: 2; stroke-linejoin: round; }
.hover { fill: transparent; }
g:hover > .hover { fill: #1c24300d; }
.professional, .plain, .dot, .full { fill: var(--blue); background: var(--blue); }
.facility { fill: #6fb7c9; background: #6fb7c9; }
.pharmacy { fill: #e39b35; background: #e39b35; }
.some { background: #9dbde4; }
.none { box-shadow: inset 0 0 0 1px #c3cad4; }
.key { margin: 0 5px; white-space: nowrap; }
.key i, .strip i { display: inline-block; width: 11px; height: 11px; margin-right: 5px; border-radius: 2px; vertical-align: -1px; }

.meter { display: inline-block; width: 90px; height: 7px; background: var(--faint); }
.meter i { display: block; height: 100%; background: var(--blue); }
#fill details { margin: 0; padding: 4px 0; border-top: 1px solid var(--faint); }
#fill summary code { display: inline-block; width: 190px; }
#fill summary small { display: inline-block; width: 130px; padding-right: 24px; text-align: right; }
.strip i { width: 14px; height: 14px; margin-right: 3px; vertical-align: -2px; }
.rates { columns: 300px; column-gap: 36px; padding: 8px 0 8px 16px; font-size: 12.5px; }
.rates li { display: grid; grid-template-columns: 1fr 70px 52px; align-items: center; text-align: right; }
.rates code { text-align: left; }
.rates .meter { width: 70px; }

.graph { min-width: 760px; }
.graph .name { fill: var(--ink); font-size: 12px; }
.box { fill: #fff; stroke: #c3cad4; }
.track { fill: var(--faint); }
.arrow { fill: none; stroke: #aab3bf; }

@media (max-width: 720px) {
  main { padding: 16px 10px; }
  section { padding: 14px; }
  .pair { grid-template-columns: 1fr; }
  td small:not(.under), #checks tr > :nth-child(3) { display: none; }
}
@media print {
  body { background: #fff; }
  main { padding: 0; }
  section { break-inside: avoid; }
  details::details-content { content-visibility: visible; }
}
`);
