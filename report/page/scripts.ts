/** The scripts inside the report: the Vega libraries, and the few lines that draw the charts. */
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { html, Markup } from "./html.ts";

const LIBRARIES = ["vega", "vega-lite", "vega-embed"];

/** Draws each chart in the layout that suits its box, and scales that layout to fill the box. */
const DRAW_CHARTS = `
for (const box of document.querySelectorAll(".chart")) {
  const layouts = JSON.parse(box.querySelector("script").textContent);
  const plot = box.appendChild(document.createElement("div"));
  let shown;
  let view;
  const fit = async () => {
    const room = box.clientWidth;
    const layout = layouts.find(({ width }) => room >= 0.9 * width) ?? layouts.at(-1);
    if (layout !== shown) {
      shown = layout;
      view?.finalize();
      view = await vegaEmbed(plot, layout.spec, { renderer: "svg", actions: false });
    }
    const svg = plot.querySelector("svg");
    svg.style.width = svg.getAttribute("width") * Math.min(1.4, room / layout.width) + "px";
  };
  let drawing = fit();
  addEventListener("resize", () => {
    drawing = drawing.then(fit);
  });
}
`;

export async function pageScripts(): Promise<Markup> {
  const sources = [...(await Promise.all(LIBRARIES.map(librarySource))), DRAW_CHARTS];
  return html`${sources.map((source) => html`<script>${new Markup(source)}</script>\n`)}`;
}

/** A library's browser build, under the licence that must travel with it. */
async function librarySource(name: string): Promise<string> {
  const build = dirname(createRequire(import.meta.url).resolve(name));
  const [licence, code] = await Promise.all([
    readFile(join(build, "..", "LICENSE"), "utf8"),
    readFile(join(build, `${name}.min.js`), "utf8"),
  ]);
  return `/* ${name}\n${licence}*/\n${code.replace(/^\/\/# sourceMappingURL=.*$/m, "")}`;
}
