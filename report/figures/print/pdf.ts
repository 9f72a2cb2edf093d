/** A page as a vector PDF, with its font embedded and no date that could change its bytes. */
import { buffer } from "node:stream/consumers";
import PdfDocument from "pdfkit";
import drawSvg from "svg-to-pdfkit";
import type { Fonts } from "./fonts.ts";
import type { Page } from "./page.ts";

export function pdfOf({ svg, width, height }: Page, title: string, fonts: Fonts): Promise<Buffer> {
  const document = new PdfDocument({
    size: [width, height],
    margin: 0,
    // Without a font of its own, pdfkit would start with Helvetica, which it does not embed.
    font: "",
    pdfVersion: "1.4",
    info: { Title: title, Creator: "epicbench", CreationDate: new Date(0) },
  });
  for (const [weight, face] of Object.entries(fonts.faces)) {
    // pdfkit takes a parsed face too, though its type declarations leave that out.
    document.registerFont(weight, face as unknown as Buffer);
  }
  drawSvg(document, plain(svg), 0, 0, {
    ...{ width, height, assumePt: true },
    fontCallback: (_, bold) => (bold ? "bold" : "regular"),
    warningCallback: () => {},
  });
  document.end();
  return buffer(document);
}

/** The library would size inches as CSS pixels, and refuses the dash with no gap that is Vega's solid line. */
function plain(svg: string): string {
  return svg
    .replace(/ width="\S+" height="\S+"/, "")
    .replace(/<[^>]+>/g, (tag) => tag.replace(/ stroke-dasharray="[\d.]+,0"/, ""));
}
