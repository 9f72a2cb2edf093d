/** The build's second half, after tsc: work that would otherwise be done at every start. */
import { chmodSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { CLIENT_BUNDLE } from "../../report/page/scripts.ts";
import { assetPath, LIBRARY_FILE, VALIDATORS_FILE } from "../assets.ts";
import { writeDrawingHash, writeToolchainHash } from "../cache/toolchain-hash.ts";
import { writeAtomically } from "../disk.ts";
import { lowerLibc } from "../toolchain/front-end.ts";
import { clientSource } from "./client.ts";
import { pruneBuild } from "./prune.ts";
import { validatorsSource } from "./validators.ts";
import { buildWorker } from "./worker.ts";

pruneBuild(assetPath());
chmodSync(assetPath("dist", "harness", "bin.js"), 0o755);
writeAtomically(VALIDATORS_FILE, validatorsSource());
writeAtomically(LIBRARY_FILE, JSON.stringify(lowerLibc()));
const client = clientSource();
writeAtomically(fileURLToPath(CLIENT_BUNDLE), client);
await buildWorker();
writeToolchainHash();
writeDrawingHash(client);
