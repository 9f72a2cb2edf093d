/** `npm run generate`: brings the committed files that derive from the code up to date. */
import { assetPath } from "../assets.ts";
import { writeAtomically } from "../disk.ts";
import { generatedFiles } from "./generated.ts";

for (const [path, contents] of generatedFiles()) writeAtomically(assetPath(path), contents);
