/** The drill-down. A fall in cycles is blue and a rise orange, and both also have their sign. */
import { Markup } from "../html.ts";

export const CELL_STYLE = new Markup(`
dialog { --fall: #0072b2; --rise: #b84a00; width: 56rem; max-width: 100%; height: 100%; max-height: 100%; margin: 0 0 0 auto; padding: 0; border: 0; color: inherit; box-shadow: 0 0 2rem #0004; overscroll-behavior: contain; scroll-padding-top: 7rem; }
dialog[open] { display: flex; flex-direction: column; }
dialog::backdrop { background: #14181f66; }
dialog > header { position: sticky; top: 0; z-index: 2; display: grid; grid-template-columns: minmax(0, 1fr) auto; gap: 0.5rem 1rem; padding: 0.75rem 1.5rem; border-bottom: 1px solid var(--rule); background: #fff; }
dialog h2 { margin: 0; padding: 0; border: 0; }
dialog .content { flex: 1; padding: 0.5rem 1.5rem 3rem; }
dialog .content h3 { margin-top: 2rem; }
dialog details { margin-top: 0.5rem; }
dialog summary { color: var(--link); font-size: 0.875rem; font-weight: normal; }
dialog .content details h3 { margin-top: 0.5rem; }
dialog .scroller { width: auto; }
dialog table { width: 100%; }
dialog thead th:not(.name) { width: 17%; }
dialog table:has(.swing) thead th:last-child { padding-right: 10.35rem; }
.pair { grid-column: 1 / -1; display: flex; flex-wrap: wrap; gap: 0.25rem 0.5rem; font-size: 0.875rem; }
.pair label { display: flex; align-items: center; gap: 0.5rem; max-width: 100%; white-space: nowrap; }
.pair select { min-width: 0; }
b.fall { color: var(--fall); }
b.rise { color: var(--rise); }
.stacks { display: grid; grid-template-columns: fit-content(35%) minmax(0, 1fr) 5.5rem; gap: 0 0.6rem; align-items: center; color: var(--faint); font-size: 0.8125rem; line-height: 1.3; font-variant-numeric: tabular-nums; }
.stacks > :nth-child(3n) { text-align: right; white-space: nowrap; }
.stack { display: flex; height: 0.65rem; }
.totals { margin-top: 1rem; row-gap: 0.3rem; color: inherit; font-size: 0.875rem; }
.totals .stack { height: 1.4rem; }
.lanes { row-gap: 2px; }
.lanes svg { display: block; width: 100%; height: 1.1rem; shape-rendering: crispEdges; }
.activities > span { margin-right: 0.75rem; white-space: nowrap; }
.swing { position: relative; display: inline-block; width: 9rem; height: 0.7rem; margin-left: 0.75rem; background: linear-gradient(#999, #999) center / 1px 100% no-repeat; }
.swing span { position: absolute; inset-block: 0; }
.swing .fall { right: 50%; background: var(--fall); }
.swing .rise { left: 50%; background: var(--rise); }
.lines { margin: 0.5rem 0; padding: 0; list-style: none; font-size: 0.875rem; }
.lines > li { margin-bottom: 0.5rem; padding: 0.5rem 0.75rem; border: 1px solid var(--rule); border-radius: 6px; break-inside: avoid; }
.lines > .foremost { border-color: var(--doubt); box-shadow: inset 3px 0 var(--doubt); }
.foremost pre { background: #fff4d6; }
.lines p { max-width: none; margin: 0; }
.lines pre { padding: 0.3rem 0.5rem; margin-bottom: 0.35rem; }
.place { display: flex; flex-wrap: wrap; justify-content: space-between; column-gap: 1rem; }
.lines .categories { margin-top: 0.25rem; font-size: 0.8125rem; }
.categories .whole { margin-right: 0.6rem; }
.remarks { max-width: none; font-size: 0.875rem; }
.lines .remarks { margin: 0.25rem 0 0; color: var(--faint); font-size: 0.8125rem; }
.tag { padding: 0 0.35rem; border-radius: 4px; background: #e6edf5; color: var(--ink); font-size: 0.75rem; }
@media screen and (max-width: 40rem) {
  dialog > header, dialog .content { padding-inline: 1rem; }
  dialog table { font-size: 0.8125rem; }
  dialog th, dialog td { padding-inline: 0.25rem; }
  .swing { display: none; }
  dialog table:has(.swing) thead th:last-child { padding-right: 0.25rem; }
}
@media print {
  body:has(dialog[open]) > :not(dialog), dialog button, dialog::backdrop { display: none; }
  dialog[open] { position: absolute; display: block; width: 100%; height: auto; max-height: none; bottom: auto; overflow: visible; box-shadow: none; }
  dialog > header { position: static; }
}
`);
