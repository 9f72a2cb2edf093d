/** What each core of a cell did over time. */
import { ACTIVITIES, bandOf, type Lane, lanesOf } from "../../statistics/timeline.ts";
import { largest } from "../../support.ts";
import { counted, fixed, percent } from "../../wording.ts";
import { html, type Markup, prose } from "../html.ts";
import { type Subject, sidesOf } from "./subject.ts";

/** Where both sides fork, they share one scale of time. */
export function timelineSection(subject: Subject): Markup {
  const sides = sidesOf(subject)
    .map((side) => ({ ...side, lanes: lanesOf(side.record) }))
    .filter(({ lanes }) => lanes.length > 0);
  if (sides.length === 0) return html``;
  const scale = largest(
    sides.map(({ record }) => record.cycles),
    1,
  );
  const key = ACTIVITIES.map(
    ({ label, colour }) =>
      html`<span><span class="swatch" style="background: ${colour}"></span>${label}</span> `,
  );
  return html`<h3>What each core does</h3>
<p class="aside activities">${key}</p>
${sides.map(
  ({ label, record, lanes }) =>
    html`<p class="aside">${prose(label)}, over ${counted(record.cycles, "cycle")}</p>
<div class="stacks lanes">${lanes.map((lane, core) => laneRow(lane, core, scale))}</div>`,
)}`;
}

function laneRow({ stretches, whole }: Lane, core: number, scale: number): Markup {
  const across = (cycles: number) => fixed(cycles / scale, 4);
  const bands = ACTIVITIES.map(({ colour }, level) => {
    const boxes = stretches.flatMap((stretch) => {
      const [bottom, top] = bandOf(stretch, level).map((share) => fixed(1 - share, 3));
      const [from, to] = [across(stretch.from), across(stretch.to)];
      return top === bottom ? [] : `M${from},${top}H${to}V${bottom}H${from}Z`;
    });
    return html`<path fill="${colour}" d="${boxes.join("")}"/>`;
  });
  const shares = ACTIVITIES.map(({ name, label }) => `${label} ${percent(whole[name])}`).join(", ");
  return html`<span>core ${String(core)}</span><svg viewBox="0 0 1 1" preserveAspectRatio="none" role="img"><title>${shares}</title>${bands}</svg><span>${percent(whole.work)} work</span>`;
}
