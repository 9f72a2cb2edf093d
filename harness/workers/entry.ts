/** The module that a worker thread starts from. */
import { loadBundle } from "./bundle.ts";

export const { run, runFiles, compile, bisect, depprofile, cell } = loadBundle().tasks;
