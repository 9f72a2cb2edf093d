/** The one typeface of every printed figure. It is bundled, so no host's fonts can change a file. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { create, type Font } from "fontkit";
import { distinct } from "../../support.ts";

const FILES = { regular: "400Regular/Arimo_400Regular.ttf", bold: "700Bold/Arimo_700Bold.ttf" };

export type Weight = keyof typeof FILES;

export function packageFile(name: string): Buffer {
  return readFileSync(createRequire(import.meta.url).resolve(name));
}

export class Fonts {
  readonly files = { regular: fontFile("regular"), bold: fontFile("bold") };
  /** Parsed once, for measuring and for every PDF. */
  readonly faces = {
    regular: create(this.files.regular) as Font,
    bold: create(this.files.bold) as Font,
  };
  private readonly widths = new Map<string, number>();

  /** In ems. */
  width(text: string, weight: Weight): number {
    const key = `${weight} ${text}`;
    const face = this.faces[weight];
    const width = this.widths.get(key) ?? face.layout(text).advanceWidth / face.unitsPerEm;
    this.widths.set(key, width);
    return width;
  }

  /** The characters of a text that the typeface has no glyph for. */
  lacking(text: string): string[] {
    return distinct([...text]).filter(
      (character) =>
        !/\s/.test(character) &&
        !this.faces.regular.hasGlyphForCodePoint(character.codePointAt(0) ?? 0),
    );
  }
}

export function fontFile(weight: Weight): Buffer {
  return packageFile(`@expo-google-fonts/arimo/${FILES[weight]}`);
}
