// What Vite gets when it loads a generated file: one environment's public values in client code, and
// an error for any other output there.

import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import type { OutputPlan } from "../../../generator/emit/output-file.js";
import { hasHeader, readHeader } from "../../../generator/emit/typescript/header.js";
import type { RedactedModel } from "../../../generator/model/redacted.js";
import type { BundledPlan } from "../../../generator/output/bundled.js";
import { ConfigError, printable } from "../../../runtime/core/internal.js";
import { forwardSlashes } from "../../../runtime/disk/paths.js";
import { reportedError, throwReported, type Generation } from "../generation.js";
import { environmentFor } from "../mode.js";
import { refusalOfPrivateOutput } from "../refusal.js";
import type { DevServer, ModuleHooks, ResolvedConfig } from "./api.js";

/** What the hooks know of the Vite that runs them. */
export interface Host {
  config: ResolvedConfig;
  /** The plugin's option. */
  environment: string | undefined;
  server?: DevServer;
  /** The newest run of the generator, which may be under way. */
  latest?: Promise<Generation>;
  /** The outputs of the last run that succeeded, by their ids. */
  outputs: Map<string, OutputPlan>;
}

/** The plugin tells client code from server code better than that entry point's conditions can. */
const SERVER_ONLY = { source: "confold/server-only", id: "\0confold-server-only" };

/** Vite knows a file by its real path, with forward slashes. */
export function idOf(file: string): string {
  return forwardSlashes(existsSync(file) ? realpathSync(file) : file);
}

/** A test's DOM makes Vite treat it as client code, but none of it is shipped. */
export function isVitest({ plugins }: ResolvedConfig): boolean {
  return plugins.some(({ name }) => name.startsWith("vitest"));
}

function orUndefined(choose: () => string): string | undefined {
  try {
    return choose();
  } catch (thrown) {
    if (thrown instanceof ConfigError) return undefined;
    throw thrown;
  }
}

/** How an output must differ from its file. Undefined if the file will do. */
function planFor(
  { config, environment }: Host,
  model: RedactedModel,
  plan: OutputPlan,
  isClient: boolean,
): BundledPlan | undefined {
  const choose = (): string => environmentFor(model, config.mode, environment);
  // A public output that holds one environment must render the same on the server as in the page.
  if (plan.public && (isClient || plan.only !== undefined)) return { ...plan, only: choose() };
  // A server's build stays fit for any environment, and is told which one when it starts.
  if (plan.only !== undefined || (config.command === "build" && !plan.public)) return undefined;
  const fallback = environment === undefined ? orUndefined(choose) : choose();
  const unaided = orUndefined(() => model.chooseEnvironment(undefined, process.env).name);
  return fallback === unaided && config.command === "serve" ? undefined : { ...plan, fallback };
}

async function loadOutput(host: Host, id: string, isClient: boolean): Promise<string | undefined> {
  const generation = (await host.latest) as Generation;
  if (!generation.ok) throw reportedError(generation.report);
  const { model } = generation;
  const output = host.outputs.get(id);
  try {
    const plan = output && planFor(host, model, output, isClient);
    if (!plan) return undefined;
    const { bundledCode } = await import("../../../generator/output/bundled.js");
    const code = bundledCode(model, plan);
    if (isClient && host.config.command === "build") {
      const name = path.basename(plan.file);
      host.config.logger.info(printable(`confold: ${name} holds ${plan.only as string}.`));
    }
    return code;
  } catch (thrown) {
    throwReported(thrown, model.dir, model);
  }
}

/** `getHost` is a function since Vite resolves its config after it has the hooks. */
export function moduleHooks(getHost: () => Host): ModuleHooks {
  const isClient = (target?: { ssr?: boolean | undefined }): boolean =>
    !target?.ssr && !isVitest(getHost().config);
  /** The private outputs in this build's client code. Their importers are known only at its end. */
  const refused = new Set<string>();
  const refusal = (id: string, importers: readonly string[]): Error =>
    reportedError(refusalOfPrivateOutput(id.replace(/\?.*/, ""), importers));

  /** Fails in development, and in a build gives the empty code that stands in until its end. */
  function refuse(id: string): string {
    const { server } = getHost();
    const importers = [...(server?.moduleGraph.getModuleById(id)?.importers ?? [])];
    if (server)
      throw refusal(
        id,
        importers.flatMap(({ file }) => file ?? []),
      );
    refused.add(id);
    return "";
  }

  return {
    name: "confold",
    enforce: "pre",
    resolveId: (source) => (source === SERVER_ONLY.source ? SERVER_ONLY.id : undefined),
    async load(id, target) {
      if (id === SERVER_ONLY.id) return "";
      const [file = "", query = ""] = id.split("?");
      const output = getHost().outputs.get(file);
      if (output && !output.public && isClient(target)) return refuse(id);
      // These queries ask for the file as data, and not as a module.
      if (!output || /(^|&)(raw|url)\b/.test(query)) return undefined;
      return loadOutput(getHost(), file, isClient(target));
    },
    // This catches the outputs of other folders, and those that only `--out` names.
    transform(code, id, target) {
      const isPrivate = hasHeader(code) && !readHeader(code).public;
      return isPrivate && isClient(target) ? { code: refuse(id), map: null } : undefined;
    },
    buildEnd() {
      const [id] = refused;
      refused.clear();
      if (id === undefined) return;
      const { importers = [], dynamicImporters = [] } = this.getModuleInfo(id) ?? {};
      throw refusal(id, [...importers, ...dynamicImporters]);
    },
  };
}
