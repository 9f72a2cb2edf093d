/** Scaffolds a study from the templates that ship in `configs/template`. */
import { lstatSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, parse, relative, resolve, sep } from "node:path";
import { assetPath } from "./assets.ts";
import { isFile, makeFolder, readText, writing } from "./disk.ts";

const TEMPLATE_FOLDER = assetPath("configs", "template");

export interface ScaffoldedFile {
  readonly path: string;
  /** False if something of that name was there already, and was left alone. */
  readonly written: boolean;
}

/** Writes a study, a config and a suite with one benchmark into a folder, and overwrites nothing. */
export async function initProject(folder = "."): Promise<ScaffoldedFile[]> {
  const names = readdirSync(TEMPLATE_FOLDER, { recursive: true, encoding: "utf8" })
    .filter((name) => isFile(join(TEMPLATE_FOLDER, name)))
    .sort();
  for (const name of names) makeFolder(dirname(resolve(folder, name)));
  return names.map((name) => {
    const path = resolve(folder, name);
    return { path, written: create(path, relinked(join(TEMPLATE_FOLDER, name), path)) };
  });
}

/** The template's text, with its `$schema` leading from `path` to this installation's schema. */
function relinked(template: string, path: string): string {
  return readText(template).replace(/(?<="\$schema": )"([^"]+)"/, (_, link: string) =>
    JSON.stringify(route(dirname(path), resolve(dirname(template), link))),
  );
}

/** Relative, so that a project can move with its `node_modules`, unless only the root is shared. */
function route(folder: string, file: string): string {
  const steps = relative(folder, file).split(sep);
  const shared = resolve(folder, ...steps.filter((step) => step === ".."));
  if (shared === parse(shared).root) return file.split(sep).join("/");
  return (steps[0] === ".." ? steps : [".", ...steps]).join("/");
}

function create(path: string, text: string): boolean {
  return writing(path, () => {
    if (lstatSync(path, { throwIfNoEntry: false })) return false;
    try {
      writeFileSync(path, text, { flag: "wx" });
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
      // Half a file would be taken for the user's own next time.
      rmSync(path, { force: true });
      throw error;
    }
  });
}
