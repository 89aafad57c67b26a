// What a Next.js bundle gets in place of a generated file. On the server that is the same config,
// read at request time. In a page it is the types alone, with values that the server gives.

import { outputName, type OutputPlan } from "../../../generator/emit/output-file.js";
import type { FunctionDeclaration } from "../../../generator/emit/typescript/declarations.js";
import type { Module } from "../../../generator/emit/typescript/module.js";
import { dataLiteral, stringLiteral } from "../../../generator/emit/typescript/syntax.js";
import type { RedactedModel } from "../../../generator/model/redacted.js";
import { bundledCode } from "../../../generator/output/bundled.js";
import { digest } from "../../../generator/output/fingerprints.js";
import { configError } from "../../../runtime/core/internal.js";
import { reportedError } from "../generation.js";
import { refusalOfPrivateOutput } from "../refusal.js";

/** They reach the loader as JSON, and are part of the key under which its result is cached. */
export interface LoaderOptions {
  dir: string;
  isBuild: boolean;
  isBrowser: boolean;
  /** Where a page asks for the public values, in order. A static export has no server to ask. */
  urls: string[];
  /** For what cannot wait for a server: a static export, and a plain public output. */
  environment?: string;
  /** The app's instrumentation file, if the config is to be checked at start. */
  instrumentation?: string;
}

/** `load` and `loadAsync`, which the other functions go through. */
function isLoad({ name }: FunctionDeclaration): boolean {
  return name === "load" || name === "loadAsync";
}

function forServer(module: Module, { settings, dir }: RedactedModel, plan: OutputPlan): Module {
  const key = stringLiteral(outputName(dir, plan.file));
  const guarded = (config: string): string =>
    `host.atRequestTime(${config}, cache.unstable_noStore, ${stringLiteral(settings.envVar)})`;
  // Each generated body runs unchanged, inside a function of its own.
  const bodies: Record<string, (body: string) => string> = {
    load: (body) => `return ${guarded(`(() => { ${body} })()`)};`,
    loadAsync: (body) => `return (() => { ${body} })().then((config) => ${guarded("config")});`,
    shared: (body) => `return host.sharedConfigs.get(${key}) ?? (() => { ${body} })();`,
    setShared: () => `current = undefined;\nhost.sharedConfigs.set(${key}, config);`,
  };
  const imports = [
    { namespace: "host", from: "confold/next/server" },
    { namespace: "cache", from: "next/cache" },
  ];
  const functions = module.functions.map((each) => {
    return { ...each, body: bodies[each.name]?.(each.body) ?? each.body };
  });
  return { ...module, imports: [...module.imports, ...imports], functions };
}

function forBrowser(module: Module, output: string, urls: readonly string[]): Module {
  const value = `await host.fetchValues(${dataLiteral(urls)}, ${stringLiteral(output)})`;
  const withServed = { name: "withServed", docs: undefined, type: "unknown", value };
  const functions = module.functions.map((each) =>
    isLoad(each) ? { ...each, body: `options = withServed(options);\n${each.body}` } : each,
  );
  return {
    ...module,
    imports: [...module.imports, { namespace: "host", from: "confold/next/browser" }],
    constants: [...module.constants, withServed],
    functions,
  };
}

export function codeFor(model: RedactedModel, plan: OutputPlan, options: LoaderOptions): string {
  const { isBuild, isBrowser, urls, environment } = options;
  if (isBrowser && !plan.public) throw reportedError(refusalOfPrivateOutput(plan.file));
  if (!urls.length || plan.plain) {
    const only = plan.public ? (environment ?? plan.only) : plan.only;
    return bundledCode(model, { ...plan, only, fallback: environment });
  }
  // A public output follows the server, whichever environment its file holds.
  const whole = plan.public && !plan.flags.only ? { ...plan, only: undefined } : plan;
  if (!isBrowser) return bundledCode(model, whole, (module) => forServer(module, model, plan));

  const name = outputName(model.dir, plan.file);
  if (name.endsWith(".cjs")) {
    const message = "A page waits for this output's values, which CommonJS cannot do.";
    const hint = "Name it .ts, .js or .mjs in confold.json.";
    throw configError("invalid-setting", message, { file: name, hint });
  }
  const code = bundledCode(model, { ...whole, embed: false }, (module) =>
    forBrowser(module, name, urls),
  );
  if (isBuild) return code;
  // The code holds no value, but must change with one, or an open page would not ask again.
  const version = stringLiteral(digest(bundledCode(model, whole)));
  return `${code}\nexport const version = ${version};`;
}
