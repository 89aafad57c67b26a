import path from "node:path";
import { ConfigError, warning, type SourceContext } from "../core/internal.js";
import type { DiskReader } from "../disk/disk-reader.js";
import { isConfigFile, type Format } from "../formats/parse.js";

/** The file of a layer, whose name in the sections layout ends in `#section`. */
export function fileOfLayer(name: string): string {
  return name.replace(/#[^#]*$/, "");
}

function withoutExtension(file: string): string {
  return file.slice(0, file.length - path.extname(file).length);
}

/** Warns of a `prod.yml` on disk where the chain asks for `prod.yaml`. */
export function warnOfUnread(
  asked: ReadonlySet<string>,
  folders: readonly string[],
  formats: readonly Format[] | undefined,
  disk: DiskReader,
  context: SourceContext,
): void {
  const byStem = new Map([...asked].map((file) => [withoutExtension(file), file]));
  const built = context.definition.environments.flatMap(({ layers }) => layers.map(fileOfLayer));
  // A `prod.env` is more likely there for `dotenv()`.
  const isUnread = (file: string): boolean =>
    byStem.has(withoutExtension(file)) &&
    !asked.has(file) &&
    !built.includes(file) &&
    !file.endsWith(".env") &&
    isConfigFile(file, formats);
  const unreadIn = (folder: string, below: string): string[] => {
    const pick = (name: string): string | undefined =>
      [path.posix.join(below, name)].find(isUnread);
    try {
      return disk.list(path.join(folder, below), pick, [folder, ...asked].join()) ?? [];
    } catch (thrown) {
      // A folder may let its files be read, and yet not be listed.
      if (thrown instanceof ConfigError) return [];
      throw thrown;
    }
  };
  for (const below of new Set([...asked].map((file) => path.posix.dirname(file)))) {
    for (const folder of folders) {
      for (const file of unreadIn(folder, below)) {
        const wanted = byStem.get(withoutExtension(file)) as string;
        const message = `It is not read, because the chain names ${wanted}.`;
        const hint = `Put its values in ${wanted}, import it from there, or remove it.`;
        context.warn(warning("file-not-read", message, { file: path.resolve(folder, file), hint }));
      }
    }
  }
}
