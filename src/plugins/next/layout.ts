// Where a Next.js project keeps the files that the plugin adds to.

import { existsSync } from "node:fs";
import path from "node:path";

export interface Layout {
  /** The folder that holds the routers and `instrumentation`: the project's own, or `src`. */
  root: string;
  routers: Record<"app" | "pages", string | undefined>;
  /** The extensions that Next.js looks for. */
  extensions: readonly string[];
  /** The one to give a new file. */
  extension: string;
}

export function layoutOf(
  project: string,
  extensions: readonly string[] = ["ts", "tsx", "js", "jsx"],
): Layout {
  const find = (name: string): string | undefined =>
    [path.join(project, name), path.join(project, "src", name)].find(existsSync);
  const routers = { app: find("app"), pages: find("pages") };
  const router = routers.pages ?? routers.app;
  const preferred = existsSync(path.join(project, "tsconfig.json")) ? "ts" : "js";
  const extension =
    extensions.find((each) => each.endsWith(preferred)) ??
    extensions.find((each) => /[jt]sx?$/.test(each)) ??
    preferred;
  return { root: router ? path.dirname(router) : project, routers, extensions, extension };
}
