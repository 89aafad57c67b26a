// Finds the files that a glob in `pp_imports` matches, for the build and for `files()`.
//
// It uses no glob library. `load` cannot wait for an `import()`, and a bundler does not see a late
// `require`, so a library would either slow every start or be missing from a bundled app.
import path from "node:path";
import { warning, type Issue } from "../core/internal.js";
import { isFolder, type DiskReader } from "../disk/disk-reader.js";
import { realPathOf } from "../disk/paths.js";
import { isConfigFile, type Format } from "../formats/parse.js";
import { isPrivateFile, placeOfNode, type Import } from "./document.js";
import { isSkippedFolder, OTHER_TOOLS_FILE } from "./file-names.js";

export interface Glob {
  /** The folder in which the search starts, from the config folder. Empty for that folder itself. */
  folder: string;
  /** The rest, from the first name with a wildcard on. */
  pattern: string;
}

const WILDCARD = /[*?]|\[.+\]|\{.*,.*\}/;

/**
 * The glob that the import `file` spells, if it has a wildcard. The names of the importer's own
 * folders are taken as they are, even one such as `[id]`.
 */
export function globIn(file: string, importer: string): Glob | undefined {
  const names = file.split("/");
  const own = importer.split("/").slice(0, -1);
  const isOwn = (index: number): boolean =>
    names.slice(0, index + 1).every((name, at) => name === own[at]);
  const start = names.findIndex((name, index) => WILDCARD.test(name) && !isOwn(index));
  if (start < 0) return undefined;
  return { folder: names.slice(0, start).join("/"), pattern: names.slice(start).join("/") };
}

/** The same glob in another folder, where its whole path is `file`. */
export function movedGlob({ pattern }: Glob, file: string): Glob {
  return { folder: file.split("/").slice(0, -pattern.split("/").length).join("/"), pattern };
}

/** A whole name that is `**`, stars, a `[set]`, a `{choice,choice}`, or any one character. */
const TOKEN = /(?<=^|\/)\*\*(?:\/|$)|\*+|\[[^\]/]+\]|\{[^{}/]*,[^{}/]*\}|./gsu;

function tokenToRegExp(token: string, isWholeName: boolean): string {
  if (token === "**/") return "(?:[^/]+/)*";
  if (token === "**" && isWholeName) return ".+";
  if (token.startsWith("*")) return "[^/]*";
  if (token === "?") return "[^/]";
  if (/^\[.+\]$/su.test(token)) return `(?!/)${token.replace(/^\[!/, "[^")}`;
  if (/^\{.+\}$/su.test(token))
    return `(?:${token.slice(1, -1).split(",").map(toRegExp).join("|")})`;
  return token.replace(/[$()+.[\]^{|}]/, "\\$&");
}

function toRegExp(pattern: string): string {
  return pattern.replace(TOKEN, (token, at: number) =>
    tokenToRegExp(token, at === 0 || pattern[at - 1] === "/"),
  );
}

/** What editors and merge tools leave behind with a config extension. */
const LEFTOVER = /^~|~\.[^.]+$|_(BACKUP|BASE|LOCAL|REMOTE)_\d{3,}\./;

/** The kinds of file that a wildcard passes over, unless the glob itself is spelled like one. */
const PASSED_OVER: ((name: string) => boolean)[] = [
  isPrivateFile,
  (name) => name.startsWith("."),
  (name) => LEFTOVER.test(name),
  (name) => OTHER_TOOLS_FILE.test(name),
  (name) => /^(confold\.json$|custom-environment-variables\.)/.test(name),
];

/** Tests a path from the glob's folder. */
function matcherOf(pattern: string): (file: string) => boolean {
  let expression: RegExp;
  try {
    expression = new RegExp(`^${toRegExp(pattern)}$`, "su");
  } catch {
    // A set such as `[z-a]` holds no character.
    return () => false;
  }
  const unwanted = PASSED_OVER.filter((isOfKind) => !isOfKind(path.posix.basename(pattern)));
  return (file) => {
    const folders = file.split("/");
    const name = folders.pop() as string;
    const isPassedOver =
      folders.some(isSkippedFolder) || unwanted.some((isOfKind) => isOfKind(name));
    return !isPassedOver && expression.test(file);
  };
}

/** Those of `files` that match. They are named from the config folder, and need not exist. */
export function matchesAmong({ folder, pattern }: Glob, files: Iterable<string>): string[] {
  const matches = matcherOf(pattern);
  const prefix = folder && `${folder}/`;
  return [...files].filter((file) => file.startsWith(prefix) && matches(file.slice(prefix.length)));
}

interface Search {
  /** It records each listing, so that a watcher sees a new match. */
  disk: DiskReader;
  formats: readonly Format[] | undefined;
  /** Told of each folder before it is listed. */
  onFolder?: (folder: string) => void;
}

/** The config files on disk that match, given the absolute path `root` of the glob's folder. */
export function matchesOnDisk(glob: Glob, root: string, search: Search): string[] {
  const { pattern } = glob;
  const matches = matcherOf(pattern);
  const maxDepth = pattern.includes("**") ? Infinity : pattern.split("/").length;

  // `ancestors` are the real paths of the folders above, to stop at a loop of symlinks.
  const visit = (prefix: string, ancestors: readonly string[]): string[] => {
    const folder = path.resolve(root, prefix);
    search.onFolder?.(folder);
    const real = realPathOf(folder);
    if (ancestors.includes(real)) return [];
    const mayDescend = ancestors.length + 1 < maxDepth;
    const pick = (name: string): string | undefined => {
      if (isFolder(path.join(folder, name)))
        return mayDescend && !isSkippedFolder(name) ? `${prefix}${name}/` : undefined;
      return matches(prefix + name) && isConfigFile(name, search.formats)
        ? prefix + name
        : undefined;
    };
    const listed = search.disk.list(folder, pick, `glob ${root} ${pattern}`) ?? [];
    return listed.flatMap((each) =>
      each.endsWith("/") ? visit(each, [...ancestors, real]) : each,
    );
  };
  return visit("", []).map((file) => path.posix.join(glob.folder, file));
}

/** The imports that a glob stands for: itself, and then its matches by name, but for `importer`. */
export function expandGlob(wanted: Import, matches: readonly string[], importer: string): Import[] {
  const files = [...new Set(matches)].filter((file) => file !== importer).sort();
  return [
    { ...wanted, isGlob: true },
    ...files.map((file) => ({ ...wanted, file, isMatch: true })),
  ];
}

/** A file's imports less the `embedded` files that an earlier glob among them finds anyway. */
export function withoutMatches(
  imports: readonly string[],
  importer: string,
  embedded: ReadonlySet<string>,
): string[] {
  const matched = new Set<string>();
  return imports.filter((file) => {
    const glob = embedded.has(file) ? undefined : globIn(file, importer);
    if (glob) for (const match of matchesAmong(glob, embedded)) matched.add(match);
    return !matched.has(file);
  });
}

export function hasMatches(expanded: readonly Import[]): boolean {
  return expanded.some(({ isMatch }) => isMatch);
}

/** A warning for each glob among a file's expanded imports that has no match. */
export function emptyGlobs(imports: readonly Import[], importer: string): Issue[] {
  const hint =
    "A glob is relative to the file that holds it, and passes over private files, hidden files and unknown formats. Correct it, or add a file.";
  return imports
    .filter(({ isGlob }, index) => isGlob && !imports[index + 1]?.isMatch)
    .map((glob) => {
      const message = `${glob.written ?? glob.file} matches no config file.`;
      return warning("empty-glob", message, { ...placeOfNode(importer, glob), hint });
    });
}
