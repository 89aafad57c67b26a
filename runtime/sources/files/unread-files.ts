import path from "node:path";
import { ConfigError, warning, type SourceContext } from "../../core/internal.js";
import type { DiskReader } from "../../disk/disk-reader.js";
import { isConfigFile, type Format } from "../../formats/parse.js";
import { builtFiles } from "../../layers/chain-files.js";
import { withoutExtension } from "./private-files.js";

interface Search {
  dirs: readonly string[];
  formats: readonly Format[] | undefined;
  /** True for a file that is an entry, and so needs no chain to name it. */
  isEntry: (file: string) => boolean;
  disk: DiskReader;
  context: SourceContext;
}

/** Warns of a `prod.yml` on disk, which is not read because the chain requested `prod.yaml`. */
export function warnOfUnreadFiles(requested: ReadonlySet<string>, search: Search): void {
  const { dirs, formats, isEntry, disk, context } = search;
  const byStem = new Map([...requested].map((file) => [withoutExtension(file), file]));
  const built = builtFiles(context.definition);
  const isUnread = (file: string): boolean =>
    byStem.has(withoutExtension(file)) &&
    !requested.has(file) &&
    !built.has(file) &&
    !isEntry(file) &&
    // A `prod.env` is more likely there for `dotenv()`.
    !file.endsWith(".env") &&
    isConfigFile(file, formats);
  const listUnread = (folder: string, subfolder: string): string[] => {
    const pick = (name: string): string | undefined => {
      const file = path.posix.join(subfolder, name);
      return isUnread(file) ? file : undefined;
    };
    try {
      return disk.list(path.join(folder, subfolder), pick, [folder, ...requested].join()) ?? [];
    } catch (thrown) {
      // A folder's permissions may let its files be read, and yet forbid listing them.
      if (thrown instanceof ConfigError) return [];
      throw thrown;
    }
  };
  for (const subfolder of new Set([...requested].map((file) => path.posix.dirname(file)))) {
    for (const folder of dirs) {
      for (const file of listUnread(folder, subfolder)) {
        const wanted = byStem.get(withoutExtension(file)) as string;
        const message = `It is not read, because the chain names ${wanted}.`;
        const hint = `Put its values in ${wanted}, import it from there, or remove it.`;
        context.warn(warning("file-not-read", message, { file: path.resolve(folder, file), hint }));
      }
    }
  }
}
