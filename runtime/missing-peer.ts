import { configError, type ConfigError } from "./core/internal.js";

/** An optional peer dependency that `user` could not load. */
export function missingPeer(name: string, user: string, file?: string): ConfigError {
  const message = `${user} needs the package ${name}, which could not be loaded.`;
  return configError("missing-dependency", message, {
    ...(file && { file }),
    hint: `Run: npm install ${name}`,
  });
}
