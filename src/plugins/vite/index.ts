// The entry point of `confold/vite`. This file runs the generator, and modules.ts decides what each
// output holds in client and in server code.

import { existsSync } from "node:fs";
import path from "node:path";
import { appRoot } from "../../../runtime/disk/paths.js";
import { generateAtEachEdit, generateOnce, reportedError, type Generation } from "../generation.js";
import type { DevServer, PluginHooks } from "./api.js";
import { idOf, isVitest, moduleHooks, type Host } from "./modules.js";

/** It fits the `plugins` of any version of Vite. Its hooks are for Vite alone, and so are not declared. */
export interface VitePlugin {
  name: string;
  enforce: "pre";
}

export interface ViteOptions {
  /** The config folder, from Vite's root or else from the package's; `config` by default. */
  dir?: string | undefined;
  /** The environment of client code. By default `APP_ENV` names it, or else the mode. */
  environment?: string | undefined;
}

function findFolder(root: string, dir: string): string {
  const inRoot = path.resolve(root, dir);
  return existsSync(inRoot) ? inRoot : path.resolve(appRoot(root), dir);
}

/** Makes a run the one that modules are served from, and prints its warnings. */
function adopt(host: Host, run: Promise<Generation>): Promise<Generation> {
  host.latest = run.then((generation) => {
    if (!generation.ok) return generation;
    host.outputs = new Map(generation.plans.map((plan) => [idOf(plan.file), plan]));
    if (generation.report) host.config.logger.warn(generation.report);
    return generation;
  });
  return host.latest;
}

/**
 * Fires when this server closes. The plugin's own hooks cannot tell: during a restart, one plugin may
 * serve the old server and the new one.
 */
function signalOfClosing({ watcher }: DevServer): AbortSignal {
  const closing = new AbortController();
  const close = watcher.close.bind(watcher);
  watcher.close = () => {
    closing.abort();
    return close();
  };
  return closing.signal;
}

/** Generates at each edit, and brings the outcome to the open pages. */
function serve(host: Host, server: DevServer, dir: string): Promise<void> {
  let previous: Generation | undefined;
  const showFailure = (): void => {
    if (previous?.ok !== false) return;
    server.ws.send({
      type: "error",
      err: { message: previous.report, stack: "", plugin: "confold" },
    });
  };
  server.ws.on("connection", showFailure);

  async function onRun(run: Promise<Generation>): Promise<void> {
    const generation = await adopt(host, run);
    const before = previous;
    previous = generation;
    // Vite must not serve what it remembers of an output, even after a failure.
    for (const id of host.outputs.keys()) server.moduleGraph.onFileChange(id);
    if (!generation.ok) {
      host.config.logger.error(generation.report);
      showFailure();
    } else if (before) {
      // A module may change although its file does not, as when the file holds another environment.
      for (const [id, { file }] of host.outputs)
        if (!generation.written.includes(file)) server.watcher.emit("change", id);
      if (!before.ok) server.ws.send({ type: "full-reload" });
    }
  }
  return generateAtEachEdit(dir, onRun, signalOfClosing(server));
}

/** The plugin for Vite and vitest. */
export function confold({ dir = "config", environment }: ViteOptions = {}): VitePlugin {
  let host: Host;
  let folder: string;

  async function generateOrThrow(onFile?: (file: string) => void): Promise<void> {
    const isBuild = host.config.command === "build";
    const generation = await adopt(host, generateOnce({ dir: folder, isBuild, onFile }));
    if (!generation.ok) throw reportedError(generation.report);
  }

  const plugin: PluginHooks = {
    ...moduleHooks(() => host),
    // A build bundles each web worker apart, with only the plugins that are listed here.
    config: () => ({ worker: { plugins: () => [moduleHooks(() => host)] } }),
    configResolved(config) {
      host = { config, environment, outputs: new Map() };
      folder = findFolder(config.root, dir);
    },
    async configureServer(server) {
      host.server = server;
      // `vitest run` turns the watcher off, and has no page that could show an error.
      if (isVitest(host.config) && host.config.server.watch === null) return generateOrThrow();
      return serve(host, server, folder);
    },
    async buildStart() {
      if (host.config.command !== "build") return;
      // `vite build --watch` then starts again at an edit.
      await generateOrThrow((file) => this.addWatchFile(path.resolve(folder, file)));
    },
  };
  return plugin;
}
