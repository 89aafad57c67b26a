import { configError, type ConfigError } from "../../runtime/core/internal.js";
import type { Channel, Host } from "./terminal.js";

// The contract between program.ts and the commands.

export interface OptionSpec {
  /** In commander's syntax: `--out <file>`. */
  flags: string;
  summary: string;
  choices?: readonly string[];
}

/** All that a command is given: its parsed command line, the variables, and where to print. */
export interface Invocation<Options = unknown> {
  args: string[];
  options: Options;
  /** The config folder, as the user typed it. */
  dir: string;
  /** Whether `--json` was given. Standard output is then one JSON document. */
  json: boolean;
  env: Host["env"];
  out: Channel;
  err: Channel;
}

/**
 * A command's code. It may return an exit code; the default is 0. To fail, it can also throw a
 * `ConfigError`, whose issues are then printed.
 */
type Run = (invocation: Invocation<never>) => Promise<number> | Promise<void>;

export interface CommandSpec {
  /** The name and arguments, in commander's syntax. An argument `[dir]` is the same as `--dir`. */
  usage: string;
  summary: string;
  examples: string[];
  options?: OptionSpec[];
  /** Whether it is given a config value, so that an error must not quote an argument. */
  takesValue?: boolean;
  /** Imports the command's code on demand, so that no command pays for another's libraries. */
  load(): Promise<{ run: Run }>;
}

/** Thrown to exit with 1 when the errors have already been printed. */
export class AlreadyReported extends Error {}

/** An error in the command line, as opposed to the config. It exits with 2. */
export function usageError(message: string, hint: string): ConfigError {
  return configError("usage", message, { hint });
}
