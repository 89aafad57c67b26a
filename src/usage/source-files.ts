// Finds the files that hold an app's own code.

import { existsSync } from "node:fs";
import path from "node:path";
import fastGlob from "fast-glob";
import { forwardSlashes } from "../../runtime/disk/paths.js";

/** Hidden folders that tools fill. Others, such as `.storybook`, hold the user's code. */
const TOOL_FOLDERS = `
  git hg svn jj worktrees yarn pnpm-store npm venv cache tmp temp build turbo nx parcel-cache vite swc
  next open-next nuxt output nitro svelte-kit astro angular docusaurus expo react-router vinxi
  vercel netlify wrangler serverless sst aws-sam terraform nyc_output vscode-test`;

/** Dependencies, build outputs and caches, which are not searched for the app's code. */
export const NOT_SOURCE = [
  "**/node_modules/**",
  "**/dist/**",
  "{build,out,coverage}/**",
  `**/.{${TOOL_FOLDERS.trim().split(/\s+/).join(",")}}/**`,
  "**/.*/{cache,worktrees}/**",
  "**/.pnp.*",
];

/** The app's files that match a glob, as sorted absolute paths. */
export function filesIn(root: string, glob: string, ignore = NOT_SOURCE): string[] {
  const options = { absolute: true, dot: true, suppressErrors: true, followSymbolicLinks: false };
  return fastGlob.sync(glob, { cwd: root, ignore, ...options }).sort();
}

/** The TypeScript and JavaScript files in an app's folder, less those that it builds. */
export function codeFilesIn(root: string, options: { outDir?: string }): string[] {
  const outDir = options.outDir && forwardSlashes(path.relative(root, options.outDir));
  const ignore = outDir ? [...NOT_SOURCE, `${fastGlob.escapePath(outDir)}/**`] : NOT_SOURCE;
  return filesIn(root, "**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}", ignore);
}

export function findTsconfig(root: string): string | undefined {
  return ["tsconfig.json", "jsconfig.json"].map((name) => path.join(root, name)).find(existsSync);
}

/** The files that hold code, but that the compiler cannot parse. */
export function componentFilesIn(root: string): string[] {
  return filesIn(root, "**/*.{vue,svelte,astro,mdx}");
}
