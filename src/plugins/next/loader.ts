// The entry point of `confold/next/loader`. webpack follows a loader's imports, and prints a warning
// for each computed one in prettier and other libraries. It does not follow this `require`.

import { createRequire } from "node:module";
import type * as Transform from "./transform.js";

const { transform } = createRequire(import.meta.url)("confold/next/transform") as typeof Transform;

export default transform;
