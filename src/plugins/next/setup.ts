// What `withConfold` does before `next dev` and `next build`: it generates, writes its route, and
// puts its loader in front of each output.

import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { Folder } from "../../../generator/discover/folder.js";
import type { OutputPlan } from "../../../generator/emit/output-file.js";
import { checkedModel } from "../../../generator/model/analyze.js";
import { configError, printable, runAsync } from "../../../runtime/core/internal.js";
import { processWideMap } from "../../../runtime/disk/process-state.js";
import {
  generateAtEachEdit,
  generateOnce,
  plansFor,
  reportedError,
  throwReported,
  type Generation,
} from "../generation.js";
import { environmentFor } from "../mode.js";
import type { NextConfig } from "./api.js";
import { layoutOf } from "./layout.js";
import type { LoaderOptions } from "./modules.js";
import { findRoute, ROUTE_NAME, writeRoute, type Route } from "./route.js";
import { ensureInstrumentation } from "./start-check.js";

export interface Setup {
  /** The folder of next.config. */
  project: string;
  dir: string;
  task: "dev" | "build" | "test";
  checkAtStart: boolean;
}

/** Next.js reads its config several times in one process. */
const watches = processWideMap<Promise<void>>("next.watches");

/** A build's workers read the config again. They inherit this variable, and need not generate. */
const GENERATED_BY = "CONFOLD_GENERATED_BY";

/** A second address for the route. No middleware can guard this folder, or no script would load. */
const UNGUARDED_URL = `/_next/static/${ROUTE_NAME}`;

function printReport({ ok, report }: Generation): void {
  if (report) console[ok ? "warn" : "error"](report);
}

function watch(dir: string): Promise<void> {
  const started =
    watches.get(dir) ?? generateAtEachEdit(dir, async (run) => printReport(await run));
  watches.set(dir, started);
  return started;
}

/** next.config runs before the plugin does, so an output that it imports may have been out of date. */
function refuseStaleImport(project: string, written: readonly string[]): void {
  const code = readdirSync(project)
    .filter((name) => name.startsWith("next.config."))
    .flatMap((name) => readFileSync(path.join(project, name), "utf8").split("\n"))
    .filter((line) => /\b(from|require|import)\b/.test(line));
  const stale = written.find((file) =>
    code.some((line) => line.includes(`/${path.parse(file).name}`)),
  );
  if (stale === undefined) return;
  const message = `next.config imports ${path.basename(stale)}, which was out of date.`;
  const hint = 'Build again. To generate in time, add the script "prebuild": "confold generate".';
  throw configError("stale-output", message, { hint });
}

async function generateOrThrow({ project, dir, task }: Setup): Promise<void> {
  if (process.env[GENERATED_BY] === `${process.ppid} ${dir}`) return;
  const generation = await generateOnce({ dir, isBuild: task === "build" });
  if (!generation.ok) throw reportedError(generation.report);
  printReport(generation);
  if (task === "build") refuseStaleImport(project, generation.written);
  process.env[GENERATED_BY] = `${process.pid} ${dir}`;
}

/** The environment of a static export or a plain public output, which no server can choose later. */
async function fixedEnvironment({ dir, task }: Setup): Promise<string> {
  const { model } = await checkedModel({ dir });
  const environment = environmentFor(model, task === "build" ? "production" : "development");
  const what = "A static export or a plain output holds one environment";
  if (task === "build") console.info(printable(`confold: ${what}, which here is ${environment}.`));
  return environment;
}

function majorVersionOfNext(project: string): number {
  const manifest = createRequire(path.join(project, "next.config.js"))("next/package.json") as {
    version: string;
  };
  return Number.parseInt(manifest.version);
}

/** The settings that run the loader on these outputs, under either bundler. */
function loaderSettings(
  config: NextConfig,
  { project }: Setup,
  plans: readonly OutputPlan[],
  options: Omit<LoaderOptions, "isBrowser">,
): NextConfig {
  const loader = createRequire(import.meta.url).resolve("confold/next/loader");
  const loadersFor = (isBrowser: boolean): object[] => [
    { loader, options: { ...options, isBrowser } },
  ];
  const files = [...plans.map(({ file }) => file), options.instrumentation ?? []].flat();
  const names = files.map((file) => path.basename(file));
  const [browser, server] = [{ loaders: loadersFor(true) }, { loaders: loadersFor(false) }];
  const rule =
    majorVersionOfNext(project) < 16
      ? { browser, default: server }
      : [
          { condition: "browser", ...browser },
          { condition: { not: "browser" }, ...server },
        ];
  const rules = Object.fromEntries(names.map((name) => [name, rule]));
  const turbopack = { ...config.turbopack, rules: { ...config.turbopack?.rules, ...rules } };
  // Next.js warns of settings for webpack while it runs Turbopack.
  if (process.env["TURBOPACK"]) return { turbopack };
  return {
    turbopack,
    webpack(given, context) {
      const result = config.webpack?.(given, context) ?? given;
      const test = (file: string): boolean => names.includes(path.basename(file));
      result.module.rules.push({ test, enforce: "pre", use: loadersFor(!context.isServer) });
      // Every browser that Next.js supports can await the values, but webpack is not told so.
      result.output.environment = { ...result.output.environment, asyncFunction: true };
      return result;
    },
  };
}

function withUnguardedUrl({ rewrites }: NextConfig, route: Route): NextConfig["rewrites"] & object {
  return async () => {
    const own = (await rewrites?.()) ?? [];
    const groups = Array.isArray(own) ? { afterFiles: own, beforeFiles: [] } : own;
    const rewrite = { source: UNGUARDED_URL, destination: route.url };
    return { ...groups, beforeFiles: [rewrite, ...(groups.beforeFiles ?? [])] };
  };
}

async function extend(config: NextConfig, setup: Setup): Promise<NextConfig> {
  const { project, dir, task, checkAtStart } = setup;
  await (task === "dev" ? watch(dir) : generateOrThrow(setup));
  if (task === "test") return config;
  const isBuild = task === "build";
  // The workers that run the app's modules inherit it.
  if (isBuild) process.env["CONFOLD_DEFER_MISSING"] ??= "1";

  // The settings alone give the outputs, so a dev server starts although a config file is broken.
  const folder = new Folder({ dir });
  await runAsync(folder.scan());
  const plans = plansFor(folder, isBuild);
  const layout = layoutOf(project, config.pageExtensions);
  const route = findRoute(layout);
  const isExport = config.output === "export";
  const served = isExport ? [] : plans.filter((plan) => plan.public && !plan.plain);
  await writeRoute(route, dir, served);
  // The file is created in development too, so that a build finds the tree as it was committed.
  const instrumentation = checkAtStart && !isExport && (await ensureInstrumentation(layout));

  const urls = isExport
    ? []
    : [route.url, UNGUARDED_URL].map((url) => (config.basePath ?? "") + url);
  const isFixed = isExport || plans.some((plan) => plan.public && plan.plain);
  const fixed = isFixed && { environment: await fixedEnvironment(setup) };
  return {
    ...config,
    ...loaderSettings(config, setup, plans, {
      dir,
      isBuild,
      urls,
      ...fixed,
      ...(isBuild && instrumentation && { instrumentation }),
    }),
    ...(served.length > 0 && { rewrites: withUnguardedUrl(config, route) }),
  };
}

export async function setUp(config: NextConfig, setup: Setup): Promise<NextConfig> {
  try {
    return await extend(config, setup);
  } catch (thrown) {
    throwReported(thrown, setup.dir);
  }
}
