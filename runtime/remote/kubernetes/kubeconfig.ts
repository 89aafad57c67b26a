import { readFile } from "node:fs/promises";
import path from "node:path";
import { ConfigError, isList, isTable, own, type Table } from "../../core/internal.js";
import { decode } from "../../formats/read/decode.js";
import { errorKind, usageError } from "../shared/failure.js";

// Merges the files in `KUBECONFIG` by the rules of kubectl. The official Node client has others: it
// lets the last file choose the context, and fails on a missing file or a name that is repeated.

export interface MergedKubeconfig {
  /** A kubeconfig that holds only the current context, with its cluster and user. */
  document: Table;
  /** The user's `tokenFile`. */
  tokenFile: string | undefined;
}

interface KubeconfigFile {
  folder: string;
  content: unknown;
}

/** The fields of a cluster or user that are paths, relative to the file that they are in. */
const PATH_FIELDS = ["certificate-authority", "client-certificate", "client-key", "tokenFile"];

/** `list` is the value of `KUBECONFIG`. Its first file to set a name wins. */
export async function readKubeconfig(source: string, list: string): Promise<MergedKubeconfig> {
  const names = list.split(path.delimiter).filter(Boolean);
  const files = (await Promise.all(names.map((name) => readOne(source, name)))).flat();
  if (!files.length)
    throw usageError(source, "None of the files in KUBECONFIG exists.", "Check KUBECONFIG.");
  const current = files.map(({ content }) => own(content, "current-context")).find(Boolean);
  const context = findNamed(files, "context", current);
  const cluster = findNamed(files, "cluster", context?.["cluster"]);
  const user = findNamed(files, "user", context?.["user"]);
  const document = {
    "current-context": current,
    contexts: context ? [{ name: current, context }] : [],
    clusters: cluster ? [{ name: context?.["cluster"], cluster }] : [],
    users: user ? [{ name: context?.["user"], user }] : [],
  };
  const tokenFile = user?.["tokenFile"];
  return { document, tokenFile: typeof tokenFile === "string" ? tokenFile : undefined };
}

/** The file as a list of one, or an empty list if it does not exist. */
async function readOne(source: string, file: string): Promise<KubeconfigFile[]> {
  const { parse } = await import("yaml");
  const unreadable = (cause: string): ConfigError =>
    usageError(
      source,
      `The kubeconfig ${file} could not be read (${cause}).`,
      "Check it with: kubectl config view",
    );
  let content: unknown;
  try {
    // PowerShell writes UTF-16, which kubectl reads too.
    content = parse(decode(await readFile(file), file), { merge: true, logLevel: "error" });
  } catch (thrown) {
    if (errorKind(thrown) === "ENOENT") return [];
    throw thrown instanceof ConfigError ? thrown : unreadable(errorKind(thrown));
  }
  // To pass over such a file would let the next one choose the cluster.
  if (content !== null && !isTable(content)) throw unreadable("it holds no table");
  return [{ folder: path.dirname(path.resolve(file)), content }];
}

/** The first context, cluster or user of this name. Later ones add nothing to it. */
function findNamed(
  files: KubeconfigFile[],
  kind: "context" | "cluster" | "user",
  name: unknown,
): Table | undefined {
  for (const { folder, content } of files) {
    const items = own(content, `${kind}s`);
    const item =
      isList(items) && name ? items.find((each) => own(each, "name") === name) : undefined;
    if (!item) continue;
    const fields = own(item, kind);
    return isTable(fields) ? withAbsolutePaths(fields, folder) : {};
  }
  return undefined;
}

function withAbsolutePaths(fields: Table, folder: string): Table {
  const result = { ...fields };
  for (const name of PATH_FIELDS) {
    const file = fields[name];
    if (typeof file === "string" && file) result[name] = path.resolve(folder, file);
  }
  // A login command without a separator is looked up on the PATH.
  const { exec } = fields;
  const command = own(exec, "command");
  if (isTable(exec) && typeof command === "string" && path.basename(command) !== command)
    result["exec"] = { ...exec, command: path.resolve(folder, command) };
  return result;
}
