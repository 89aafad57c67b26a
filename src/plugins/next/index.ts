// The entry point of `confold/next`. `next start` imports it too, so the generator is imported only
// for the commands that need it.

import path from "node:path";
import { fileURLToPath } from "node:url";
import type { Setup } from "./setup.js";

export interface NextOptions {
  /** The config folder, from the folder of next.config; `config` by default. */
  dir?: string | undefined;
  /** False lets a production server start although `shared()` would fail. */
  checkAtStart?: boolean | undefined;
}

/** The function form of a Next.js config. */
export type NextConfigFunction<Config> = (
  phase: string,
  context: { defaultConfig: Config },
) => Config | Promise<Config>;

const TASKS: Record<string, Setup["task"]> = {
  "phase-development-server": "dev",
  "phase-production-build": "build",
  "phase-analyze": "build",
  "phase-test": "test",
};

/**
 * The folder of the next.config that is being run. Next.js does not pass it on, and after
 * `next dev apps/web` it is not the working directory, so the call stack has to tell.
 */
function findProject(): string {
  const frame = /^\s*at (?:[^/\\]*? \()?(.+)[\\/]next\.config\.[\w.]+(?:\?.*)?:\d+:\d+/m.exec(
    new Error().stack ?? "",
  );
  const folder = frame?.[1] ?? ".";
  return folder.startsWith("file:") ? fileURLToPath(folder) : path.resolve(folder);
}

function refuseCopy(): never {
  const remedy = "Make it the outermost: withConfold(withOther(nextConfig)).";
  throw new Error(
    `withConfold gives a function, and the wrapper around it takes only an object. ${remedy}`,
  );
}

/** Wraps a Next.js config. It gives a function, so it must be the outermost wrapper. */
export function withConfold<Config extends object = object>(
  nextConfig?: NextConfigFunction<Config> | Promise<Config> | Config,
  { dir = "config", checkAtStart = true }: NextOptions = {},
): (phase: string, context: { defaultConfig: Config }) => Promise<Config> {
  const project = findProject();
  const configure = async (phase: string, context: { defaultConfig: Config }): Promise<Config> => {
    const given = typeof nextConfig === "function" ? nextConfig(phase, context) : nextConfig;
    const config = ((await given) ?? {}) as Config;
    const task = TASKS[phase];
    if (!task) return config;
    const { setUp } = await import("./setup.js");
    const setup = { project, dir: path.resolve(project, dir), task, checkAtStart };
    return (await setUp(config, setup)) as Config;
  };
  // A wrapper that takes only objects would copy this function's properties, and drop the plugin.
  return Object.defineProperty(configure, "mustBeOutermost", { enumerable: true, get: refuseCopy });
}
