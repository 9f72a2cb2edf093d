/** Gives each of a study's files a place in `inputs/` that says nothing of where it lay on the host. */
import { basename, dirname, join, parse, posix, relative, sep } from "node:path";
import { isFile, isInside, readBytes, readText } from "../disk.ts";
import type { Plugin } from "../plugins/describe.ts";

const MAX_FOLDER_NAME = 60;

export class Copies {
  readonly files = new Map<string, Uint8Array>();
  private readonly places = new Map<string, string>();
  /** In lower case, since the folder may be read on a disk that ignores case. */
  private readonly taken = new Set<string>();

  /** A file keeps its path below its suite's folder. One that lay outside goes beside the suites. */
  ofSuite(suite: string, folder: string, path: string, bytes: Uint8Array): string {
    return this.once(`file ${path}`, () => {
      const home = this.once(`suite ${folder}`, () => this.free(`suites/${folderName(suite)}`));
      const wish = isInside(folder, path)
        ? `${home}/${route(folder, path)}`
        : `outside/${basename(path)}`;
      return this.add(this.free(wish), bytes);
    });
  }

  /** A study, config, machine or suite file. */
  ofDefinition(path: string): string {
    return this.once(`definition ${path}`, () =>
      this.add(this.free(`definitions/${basename(path)}`), readBytes(path)),
    );
  }

  /** A plugin's files keep their places among themselves, since they import each other. */
  ofPlugin({ path, files, group }: Plugin): string {
    return this.once(`plugin ${path}`, () => {
      const home = this.free(`plugins/${folderName(group.name)}`);
      let root = dirname(path);
      while (root !== dirname(root) && !files.every((file) => isInside(root, file)))
        root = dirname(root);
      for (const file of files) this.add(`${home}/${route(root, file)}`, readBytes(file));
      const scopes = files.filter((file) => file.endsWith(".js")).map(dirname);
      for (const scope of scopes) {
        const place = posix.join(home, route(root, scope), "package.json");
        if (!this.files.has(place))
          this.add(place, Buffer.from(`${JSON.stringify({ type: moduleType(scope) })}\n`));
      }
      return `${home}/${route(root, path)}`;
    });
  }

  private once(what: string, place: () => string): string {
    const known = this.places.get(what) ?? place();
    this.places.set(what, known);
    return known;
  }

  private add(place: string, bytes: Uint8Array): string {
    this.files.set(place, bytes);
    return place;
  }

  /** `a.c`, or else `a-2.c` and so on. */
  private free(wish: string): string {
    const { dir, name, ext } = posix.parse(wish);
    let place = wish;
    for (let n = 2; this.taken.has(place.toLowerCase()); n++) place = `${dir}/${name}-${n}${ext}`;
    this.taken.add(place.toLowerCase());
    return place;
  }
}

function route(from: string, to: string): string {
  return relative(from, to).replaceAll(sep, "/");
}

function folderName(name: string): string {
  return name.replace(/[^\w-]/g, "_").slice(0, MAX_FOLDER_NAME);
}

/** Node takes a `.js` file's kind of module from the nearest `package.json`, which stays behind. */
function moduleType(folder: string): unknown {
  const file = join(folder, "package.json");
  if (isFile(file)) return JSON.parse(readText(file)).type;
  return folder === parse(folder).root ? undefined : moduleType(dirname(folder));
}
