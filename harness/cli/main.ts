/** The command line's start. It imports nothing before it has to. */

export async function main(argv: readonly string[]): Promise<number> {
  for (const stream of [process.stdout, process.stderr]) stream.on("error", ignoreClosedPipe);
  // Most of a short run is start-up, so its thread starts while the command line is still loading.
  const thread =
    argv[0] === "run" ? new (await import("../workers/thread.ts")).Thread() : undefined;
  try {
    return await (await import("./dispatch.ts")).dispatch(argv, thread);
  } finally {
    await thread?.close();
  }
}

/** A reader such as `head` may stop early. */
function ignoreClosedPipe(error: NodeJS.ErrnoException): void {
  if (error.code !== "EPIPE") throw error;
}
