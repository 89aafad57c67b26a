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
