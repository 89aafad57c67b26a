import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { isSkippedFolder } from "../discover/names.js";

const PRETTIER_FILE =
  /^(\.prettierrc|prettier\.config\.|package\.(json|yaml)$|\.editorconfig$|\.(git|hg)$)/i;

export function digest(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/** Why something cannot be read is as much a state as its content. */
function attempt(read: () => string): string {
  try {
    return read();
  } catch (thrown) {
    return (thrown as NodeJS.ErrnoException).code ?? "unreadable";
  }
}

/** A pipe or device is never opened: reading it could block, or use up what it holds. */
function fileState(file: string): string {
  return attempt(() => (statSync(file).isFile() ? digest(readFileSync(file)) : "no file"));
}

/** Every file that discovery could list. Like it, this follows links and skips hidden folders and packages. */
export function filesBelow(dir: string, above: readonly string[] = []): string[] {
  try {
    const real = realpathSync.native(dir);
    if (above.includes(real)) return [];
    return readdirSync(dir, { withFileTypes: true }).flatMap((entry) => {
      const file = path.join(dir, entry.name);
      const isFolder = entry.isSymbolicLink()
        ? existsSync(file) && statSync(file).isDirectory()
        : entry.isDirectory();
      if (!isFolder) return entry.isFile() || existsSync(file) ? file : [];
      return isSkippedFolder(entry.name) ? [] : filesBelow(file, [...above, real]);
    });
  } catch {
    return [];
  }
}

/** The versions that the output depends on. The time tells apart two builds of one version. */
function tools(): string {
  const require = createRequire(import.meta.url);
  const manifest = require("confold/package.json") as Record<string, object>;
  const folders = require.resolve.paths("prettier") ?? [];
  const packages = Object.keys({
    ...manifest["dependencies"],
    ...manifest["peerDependencies"],
  }).map((name) =>
    folders
      .map((folder) => path.join(folder, name, "package.json"))
      .find((file) => existsSync(file)),
  );
  const built = statSync(fileURLToPath(import.meta.url)).ctimeMs;
  return JSON.stringify([
    process.version,
    manifest,
    built,
    packages.map((file) => file && fileState(file)),
  ]);
}

export function listingState(files: readonly string[], outputs: readonly string[]): string {
  return digest(JSON.stringify(files.filter((file) => !outputs.includes(file)).sort()));
}

export function outputState(text: string): string {
  return digest(text.replaceAll("\r\n", "\n"));
}

/** Each gives a text that changes whenever its subject does. */
export const PROBES = {
  tools: () => digest(tools()),
  file: fileState,
  output: (file: string) => attempt(() => outputState(readFileSync(file, "utf8"))),
  listing: (dir: string, ...outputs: string[]) => listingState(filesBelow(dir), outputs),
  /** All that prettier looks at in one folder. `.git` and `.hg` end its search for `.editorconfig`. */
  prettierFiles: (dir: string) =>
    (existsSync(dir) ? readdirSync(dir) : [])
      .filter((name) => PRETTIER_FILE.test(name))
      .sort()
      .map((name) => `${name} ${fileState(path.join(dir, name))}`)
      .join(),
  /** For settings that only prettier can work out. */
  prettierOptions: async (file: string) =>
    JSON.stringify(
      await (await import("../emit/typescript/prettier-options.js")).prettierOptions(file),
    ),
} satisfies Record<string, (...subject: string[]) => string | Promise<string>>;

export type Probe = [kind: keyof typeof PROBES, ...subject: string[]];
