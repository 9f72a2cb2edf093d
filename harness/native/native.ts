/** Builds and runs a benchmark with the host's own C compiler, in a scratch folder. */
import { copyFileSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { execa } from "execa";
import { isFile, isInside, makeFolder, readBytes } from "../disk.ts";
import { InputError } from "../errors.ts";
import type { Sources, Workload } from "../jobs.ts";
import type { Behaviour } from "../toolchain/equivalence.ts";

/** The native compiler refused a program, or its build did not exit. */
export class NativeFailure extends InputError {}
export class NativeTimeout extends NativeFailure {}

export class NativeToolchain {
  private readonly scratch = mkdtempSync(join(tmpdir(), "epicbench-"));
  private readonly executables = new Map<string, string>();

  constructor(
    private readonly flags: readonly string[] = ["-O2"],
    private readonly limitSeconds = 120,
  ) {}

  /** The path of the executable. The compiler sees the same relative paths as ours does. */
  async build(sources: Sources): Promise<string> {
    const identity = JSON.stringify(sources);
    const built = this.executables.get(identity);
    if (built !== undefined) return built;
    const executable = join(this.scratch, `program-${this.executables.size}`);
    const [compiler = "gcc", ...options] = process.env.CC?.match(/\S+/g) ?? [];
    const args = [
      ...[...options, ...this.flags, "-ffp-contract=off", "-o", executable],
      ...sources.includeDirs.map((folder) => `-I${folder}`),
      ...Object.entries(sources.defines).map(([name, value]) => `-D${name}=${value}`),
      ...sources.files.map((file) => (/^[-@]/.test(file) ? `./${file}` : file)),
      "-lm",
    ];
    const { failed, code, stderr } = await execa(compiler, args, {
      cwd: sources.folder,
      reject: false,
    });
    if (code === "ENOENT") {
      throw new InputError(
        `error: there is no native C compiler "${compiler}"; install it or set CC`,
      );
    }
    if (failed)
      throw new NativeFailure(`${stderr}\nerror: ${compiler} cannot build ${sources.files[0]}`);
    this.executables.set(identity, executable);
    return executable;
  }

  /** Runs among copies of the input's files. `wrapper` is a tool to run the program under. */
  async run(workload: Workload, wrapper: readonly string[] = []): Promise<Behaviour> {
    const { benchmark, sources, input } = workload;
    const [command = "", ...args] = [...wrapper, await this.build(sources), ...input.args];
    const root = mkdtempSync(join(this.scratch, "run-"));
    const cwd = stage(root, workload);
    const { stdout, stderr, exitCode, signal, timedOut, shortMessage } = await execa(
      command,
      args,
      {
        cwd,
        argv0: wrapper.length === 0 ? benchmark : undefined,
        stdin:
          input.stdin === undefined ? "ignore" : { file: resolve(sources.folder, input.stdin) },
        encoding: "buffer",
        stripFinalNewline: false,
        timeout: this.limitSeconds * 1000,
        reject: false,
      },
    );
    if (exitCode !== undefined)
      return { stdout, stderr, exitCode, files: writtenFiles(root, cwd, workload) };
    const cause = timedOut ? `it took over ${this.limitSeconds} s` : (signal ?? shortMessage);
    throw new (timedOut ? NativeTimeout : NativeFailure)(
      `error: the native ${benchmark} did not finish its ${input.name} input: ${cause}`,
    );
  }

  close(): void {
    rmSync(this.scratch, { recursive: true, force: true });
  }
}

/** A working folder, deep enough that names which climb with `..` stay in `root`. */
function stage(root: string, { sources, input, expected }: Workload): string {
  const written = Object.keys(expected?.files ?? {});
  const climb = Math.max(
    0,
    ...[...input.files, ...written].map((file) => file.split("..").length - 1),
  );
  const cwd = join(root, "in/".repeat(climb));
  makeFolder(cwd);
  for (const file of input.files.filter((path) => !isAbsolute(path))) {
    makeFolder(dirname(join(cwd, file)));
    copyFileSync(resolve(sources.folder, file), join(cwd, file));
  }
  for (const path of written.map((name) => resolve(cwd, name))) {
    if (isInside(root, path)) makeFolder(dirname(path));
  }
  return cwd;
}

function writtenFiles(
  root: string,
  cwd: string,
  { sources, input }: Workload,
): Map<string, Uint8Array> {
  const given = new Map(
    input.files.map((file) => [join(cwd, file), resolve(sources.folder, file)]),
  );
  const files = new Map<string, Uint8Array>();
  for (const name of readdirSync(root, { recursive: true, encoding: "utf8" }).sort()) {
    const path = join(root, name);
    if (!isFile(path)) continue;
    const bytes = readBytes(path);
    const original = given.get(path);
    if (original === undefined || !bytes.equals(readBytes(original)))
      files.set(relative(cwd, path).replaceAll(sep, "/"), bytes);
  }
  return files;
}
