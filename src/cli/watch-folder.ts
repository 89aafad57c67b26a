import { once } from "node:events";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { watch } from "chokidar";
import { isConfigFile } from "../../runtime/formats/parse.js";

/** chokidar drops a change that follows another within 50 ms, so a run waits longer than that. */
const SETTLE_MS = 80;

/**
 * Runs `work` now and after every change, one run at a time, until the process ends.
 * `work` names each file that it looks for, so imports from outside the folder are followed too.
 */
export async function watchFolder(
  dir: string,
  work: (onFile: (file: string) => void) => Promise<void>,
): Promise<never> {
  const wanted = new Set<string>();
  const root = path.resolve(dir);
  const watcher = watch(root, {
    ignoreInitial: true,
    ignored: (file) =>
      /^(node_modules|\.git)$/.test(path.basename(file)) && file.length > root.length,
  });
  let changes = 0;
  watcher.on("all", (event, file) => {
    if (event === "unlinkDir" || isConfigFile(file) || wanted.has(file)) changes++;
  });
  const onFile = (file: string): void => {
    const absolute = path.resolve(root, file);
    if (!wanted.has(absolute) && file.startsWith("../")) watcher.add(absolute);
    wanted.add(absolute);
  };
  try {
    await once(watcher, "ready");
    for (;;) {
      const seen = changes;
      await work(onFile);
      while (changes === seen) await once(watcher, "all");
      await sleep(SETTLE_MS);
    }
  } finally {
    await watcher.close();
  }
}
