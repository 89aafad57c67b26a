// The entry point of `confold/next/server`, which only the plugin's own code imports. It must run in
// the edge runtime too.

import {
  childShape,
  configError,
  isTable,
  mapChildren,
  messageOf,
  shapeOf,
} from "../core/internal.js";
import type { Definition, LoadedConfig, Shape, Table } from "../core/internal.js";
import { processWideMap } from "../disk/process-state.js";
import { toJsonData, type TypeNote } from "../history/exact-json.js";
import type { PublicValues } from "./public-values.js";

interface Output {
  definition: Definition;
  shared(): LoadedConfig;
}

/** Next.js compiles an output once for each of its bundles, so `setShared` must reach beyond one. */
export const sharedConfigs = processWideMap<LoadedConfig | undefined>("next.shared");

const warned = processWideMap<true>("next.warned");

function isBuilding(): boolean {
  return process.env["NEXT_PHASE"] === "phase-production-build";
}

const WHERE_TO_READ =
  "Read it while a request is served: not at a module's top level, nor in generateStaticParams, a cached function or a force-static route. With cacheComponents, await connection() in a server component above it.";

function warnOnce(message: string): void {
  if (!warned.has(message)) console.warn(`confold: ${message}`);
  warned.set(message, true);
}

/** For a read during the build that no request can stand in for. */
function reportBuildTimeRead(config: LoadedConfig, envVar: string): void {
  const what = "The config is read while the app is built";
  let environment: string;
  try {
    environment = config.environment;
  } catch {
    const hint = `${WHERE_TO_READ} Or build for one environment, by setting ${envVar}.`;
    warnOnce(
      `${what}, and that throws. If the app catches the error, its fallback is prerendered.`,
    );
    throw configError("unknown-environment", `${what}, when no environment is selected.`, { hint });
  }
  const risk = `a prerendered page may keep the values of ${environment} wherever this build runs`;
  warnOnce(`${what}, so ${risk}. ${WHERE_TO_READ}`);
}

/** A copy of `source` whose properties each come from `read`, at every access. */
function withGetters<T extends object>(source: T, read: (name: keyof T) => unknown): T {
  const copy = {};
  for (const name of Reflect.ownKeys(source)) {
    const enumerable = Object.prototype.propertyIsEnumerable.call(source, name);
    Object.defineProperty(copy, name, { enumerable, get: () => read(name as keyof T) });
  }
  return copy as T;
}

/**
 * During the build, gives a config whose every read calls Next.js's `noStore`. That ends the
 * prerendering of the route, which is then rendered at each request, in the server's environment.
 */
export function atRequestTime(
  config: LoadedConfig,
  noStore: () => void,
  envVar: string,
): LoadedConfig {
  if (!isBuilding()) return config;
  const guard = <Result>(read: () => Result): Result => {
    noStore();
    reportBuildTimeRead(config, envVar);
    return read();
  };
  return withGetters(config, (name) => {
    if (name === "values")
      return withGetters(config.values, (key) => guard(() => config.values[key]));
    if (name === "environment") return guard(() => config.environment);
    if (name === "with")
      return (overrides: object) => atRequestTime(config.with(overrides), noStore, envVar);
    const member: unknown = config[name];
    if (typeof member !== "function") return member;
    return (...args: unknown[]) => guard((): unknown => Reflect.apply(member, config, args));
  });
}

/** Ends a production server whose config does not load, before its users meet the error. */
export function loadOrExit(outputs: readonly Output[]): void {
  if (isBuilding()) return;
  try {
    for (const output of outputs) output.shared();
  } catch (thrown) {
    const advice =
      "If the app's own sources supply these, call setShared in instrumentation.ts, or give withConfold { checkAtStart: false }.";
    console.error(`confold: The server stops. ${messageOf(thrown)}\n${advice}`);
    // Written as `process.exit`, this would make Next.js warn of it in each edge bundle.
    const { process: running } = globalThis;
    running.exit(1);
  }
}

/** The part of a value that a shape has keys for. */
function partIn(shape: Shape | undefined, value: unknown): unknown {
  if (!shape) return undefined;
  if (!shape.fields || !isTable(value)) return value;
  return mapChildren(value, (child, key) => partIn(childShape(shape, key), child));
}

/** The reply that gives a page the values of these public outputs. */
export function publicValues(outputs: Record<string, Output>): PublicValues {
  const entries = Object.entries(outputs).map(([name, output]) => {
    const config = output.shared();
    const types: TypeNote[] = [];
    // The app may have given `setShared` the server's whole config, secrets included.
    const values = toJsonData(partIn(shapeOf(output.definition), config.values), types) as Table;
    return [name, { environment: config.environment, values, types }] as const;
  });
  return { confold: Object.fromEntries(entries) };
}
