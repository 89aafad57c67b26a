import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import { pruneDist } from "./prune.js";
import { writeStandaloneParts } from "./standalone.js";

rmSync("dist", { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
// `npm run typecheck` checks the types; emitting without that is several times faster.
execFileSync(process.execPath, [tsc, "--noCheck"], { stdio: "inherit" });

// Apps import the core as one file, since each further module costs start-up time.
await build({
  entryPoints: ["runtime/core/index.ts"],
  outfile: "dist/runtime.js",
  bundle: true,
  format: "esm",
  target: "es2023",
  minify: true,
  // Node prints the whole line that threw.
  lineLimit: 100,
});
writeStandaloneParts();

// The other entry points reach the core through internal.ts, which is one module for the same reason.
await build({
  entryPoints: ["runtime/core/internal.ts"],
  outfile: "dist/runtime/core/internal.js",
  bundle: true,
  format: "esm",
  target: "es2023",
});

// Each command is a few chunks, which load sooner than some hundred modules.
await build({
  entryPoints: ["src/cli/bin.ts"],
  outdir: "dist/src/cli",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  packages: "external",
  platform: "node",
  format: "esm",
});
chmodSync("dist/src/cli/bin.js", 0o755);
await pruneDist();
