// The parts of Vite's API that the plugin uses. They are written out so that confold needs no Vite,
// not even for its types.

export interface ResolvedConfig {
  readonly root: string;
  readonly mode: string;
  readonly command: "build" | "serve";
  readonly plugins: readonly { name: string }[];
  readonly server: { watch?: unknown };
  readonly logger: Record<"info" | "warn" | "error", (message: string) => void>;
}

type Message =
  | { type: "full-reload" }
  | { type: "error"; err: { message: string; stack: string; plugin: string } };

export interface DevServer {
  ws: { send(message: Message): void; on(event: "connection", listener: () => void): void };
  watcher: { emit(event: "change", file: string): unknown; close(): Promise<void> };
  moduleGraph: {
    onFileChange(file: string): void;
    getModuleById(id: string): { importers: Set<{ file: string | null }> } | undefined;
  };
}

interface BuildContext {
  addWatchFile(file: string): void;
  getModuleInfo(
    id: string,
  ): { importers: readonly string[]; dynamicImporters: readonly string[] } | null;
}

interface Target {
  ssr?: boolean | undefined;
}

/** The hooks that decide what an output's module holds. */
export interface ModuleHooks {
  name: string;
  enforce: "pre";
  resolveId(source: string): string | undefined;
  load(id: string, target?: Target): Promise<string | undefined>;
  transform(code: string, id: string, target?: Target): { code: string; map: null } | undefined;
  buildEnd(this: BuildContext): void;
}

export interface PluginHooks extends ModuleHooks {
  config(): { worker: { plugins(): ModuleHooks[] } };
  configResolved(config: ResolvedConfig): void;
  configureServer(server: DevServer): Promise<void>;
  buildStart(this: BuildContext): Promise<void>;
}
