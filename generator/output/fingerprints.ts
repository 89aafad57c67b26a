// Fingerprints of all that a run of the generator depends on. Each is a text that changes whenever
// its subject does, and last-run.ts compares them to skip a run that would change nothing.

import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { isSkippedFolder } from "../../runtime/layers/file-names.js";

/**
 * The files that bear on prettier's settings. `.git` and `.hg` end its search for `.editorconfig`.
 */
const PRETTIER_FILE =
  /^(\.prettierrc|prettier\.config\.|package\.(json|yaml)$|\.editorconfig$|\.(git|hg)$)/i;

export function digest(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/** What `read` gives, or else its error's code, so that a missing file has a fingerprint too. */
function orErrorCode(read: () => string): string {
  try {
    return read();
  } catch (thrown) {
    return (thrown as NodeJS.ErrnoException).code ?? "unreadable";
  }
}

/** A pipe or device is never opened: reading it could block, or use up what it holds. */
function fileFingerprint(file: string): string {
  return orErrorCode(() => (statSync(file).isFile() ? digest(readFileSync(file)) : "no file"));
}

/**
 * Every file that discovery could list. As discovery does, it follows links, and skips hidden
 * folders and packages. `ancestors` are the real paths above `dir`, to stop at a loop of links.
 */
export function filesBelow(dir: string, ancestors: readonly string[] = []): string[] {
  try {
    const real = realpathSync.native(dir);
    if (ancestors.includes(real)) return [];
    return readdirSync(dir, { withFileTypes: true }).flatMap((entry) => {
      const file = path.join(dir, entry.name);
      const isFolder = entry.isSymbolicLink()
        ? existsSync(file) && statSync(file).isDirectory()
        : entry.isDirectory();
      // A link that leads nowhere is left out.
      if (!isFolder) return entry.isFile() || existsSync(file) ? file : [];
      return isSkippedFolder(entry.name) ? [] : filesBelow(file, [...ancestors, real]);
    });
  } catch {
    return [];
  }
}

/** The versions of Node, of confold and of its libraries. */
function toolVersions(): string {
  const require = createRequire(import.meta.url);
  const manifest = require("confold/package.json") as Record<string, object>;
  const searchPaths = require.resolve.paths("prettier") ?? [];
  const names = Object.keys({ ...manifest["dependencies"], ...manifest["peerDependencies"] });
  const libraries = names.map((name) => {
    const candidates = searchPaths.map((folder) => path.join(folder, name, "package.json"));
    const installed = candidates.find((file) => existsSync(file));
    return installed && fileFingerprint(installed);
  });
  // The time tells apart two builds of one version.
  const builtAt = statSync(fileURLToPath(import.meta.url)).ctimeMs;
  return JSON.stringify([process.version, manifest, builtAt, libraries]);
}

/** Of the names in the config folder, less the outputs, which the run itself may create. */
export function listingFingerprint(files: readonly string[], outputs: readonly string[]): string {
  return digest(JSON.stringify(files.filter((file) => !outputs.includes(file)).sort()));
}

/** Of a generated file. Line ends do not count, since git may change them at checkout. */
export function outputFingerprint(text: string): string {
  return digest(text.replaceAll("\r\n", "\n"));
}

/** How to take the fingerprint of each kind of input. */
export const FINGERPRINTS = {
  tools: () => digest(toolVersions()),
  /** Its real path counts too: pnpm changes a package by moving the link to it. */
  file: (file: string) =>
    `${fileFingerprint(file)} ${orErrorCode(() => digest(realpathSync(file)))}`,
  output: (file: string) => orErrorCode(() => outputFingerprint(readFileSync(file, "utf8"))),
  listing: (dir: string, ...outputs: string[]) => listingFingerprint(filesBelow(dir), outputs),
  /** The names in a folder that a glob lists, but for code, which may be this run's own output. */
  folder: (dir: string) =>
    orErrorCode(() =>
      digest(
        readdirSync(dir)
          .filter((name) => !/\.[cm]?[jt]s$/.test(name))
          .sort()
          .join("/"),
      ),
    ),
  /** All the files in one folder that prettier looks at. */
  prettierFiles: (dir: string) =>
    (existsSync(dir) ? readdirSync(dir) : [])
      .filter((name) => PRETTIER_FILE.test(name))
      .sort()
      .map((name) => `${name} ${fileFingerprint(path.join(dir, name))}`)
      .join(),
  /** For settings that only prettier can work out, such as those in a JavaScript file. */
  prettierOptions: async (file: string) => {
    const { prettierOptions } = await import("../emit/typescript/prettier-options.js");
    return JSON.stringify(await prettierOptions(file));
  },
} satisfies Record<string, (...subject: string[]) => string | Promise<string>>;

/** Something that a run depends on: its kind, and the arguments for that kind's fingerprint. */
export type Input = [kind: keyof typeof FINGERPRINTS, ...subject: string[]];
