import { configError, type ConfigError } from "../../runtime/core/internal.js";
import type { Channel, Host } from "./terminal.js";

interface OptionSpec {
  /** As commander spells it: `--out <file>`. */
  flags: string;
  summary: string;
  choices?: readonly string[];
}

export interface Invocation<Options> {
  args: string[];
  options: Options;
  /** The config folder, as the user gave it. */
  dir: string;
  /** Whether `--json` was given. Standard output is then one JSON document. */
  json: boolean;
  env: Host["env"];
  out: Channel;
  err: Channel;
}

/** Its result is the exit code, 0 if none. A `ConfigError` that it throws is shown, and exits with 1. */
type Run<Options> = (invocation: Invocation<Options>) => Promise<number | undefined>;

export interface CommandSpec {
  /** The name and arguments, as commander spells them. An argument named `dir` stands for `--dir`. */
  usage: string;
  summary: string;
  examples: string[];
  options?: OptionSpec[];
  /** Imports the code, so that no command pays for another's libraries. */
  load(): Promise<{ run: Run<never> }>;
}

/** Exits with 2. */
export function usageError(message: string, hint: string): ConfigError {
  return configError("usage", message, { hint });
}
