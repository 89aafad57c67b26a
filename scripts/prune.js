import { readdirSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { filesReached } from "./reach.js";

/** Removes the modules and declarations in `dist` that no entry of the package reaches. */
export async function pruneDist() {
  const { exports, bin } = JSON.parse(readFileSync("package.json", "utf8"));
  const entries = Object.values(exports).filter((entry) => entry.types);
  const reached = await filesReached(
    [...entries.map((entry) => entry.default), ...Object.values(bin)],
    entries.map((entry) => entry.types),
  );

  for (const file of readdirSync("dist", { recursive: true })) {
    if (/\.[jt]s$/.test(file) && !reached.has(path.resolve("dist", file)))
      rmSync(path.join("dist", file));
  }
}
