import { configError, type ConfigError } from "./core/internal.js";

/**
 * The error for an optional peer dependency that is not installed. `neededBy` starts the message,
 * as in `confold/otel`, and `file` is the config file that called for the package, if one did.
 */
export function missingPeer(name: string, neededBy: string, file?: string): ConfigError {
  const message = `${neededBy} needs the package ${name}, which could not be loaded.`;
  const hint = `Run: npm install ${name}`;
  return configError("missing-dependency", message, { ...(file && { file }), hint });
}

/** The error for a peer that exists only as an ES module, and that `import()` failed to load. */
export function unloadedEsmPeer(name: string, neededBy: string, thrown: unknown): ConfigError {
  // Jest runs CommonJS in a VM, where `import()` needs a flag.
  const code = (thrown as NodeJS.ErrnoException | undefined)?.code;
  if (!code?.startsWith("ERR_VM_DYNAMIC_IMPORT")) return missingPeer(name, neededBy);
  const message = `${neededBy} needs the package ${name}, an ES module that this test runner cannot load.`;
  const hint = "Run the tests with NODE_OPTIONS=--experimental-vm-modules.";
  return configError("missing-dependency", message, { hint });
}
