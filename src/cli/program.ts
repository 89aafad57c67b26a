import { Command, CommanderError, Option } from "commander";
import { ConfigError, error } from "../../runtime/core/internal.js";
import { toJson } from "../text.js";
import { packageVersion } from "../version.js";
import { AlreadyReported, type CommandSpec, type Invocation } from "./command.js";
import { COMMANDS } from "./commands/index.js";
import { withoutValues } from "./parse-errors.js";
import { createChannel, type Host } from "./terminal.js";

// Parses the command line, runs one command, and turns its outcome into an exit code.

const BAD_CONFIG = 1;
const BAD_USAGE = 2;

/** Runs a command and returns its exit code. What the command throws is printed as issues. */
async function execute(spec: CommandSpec, invocation: Invocation<never>): Promise<number> {
  try {
    const command = await spec.load();
    return (await command.run(invocation)) ?? 0;
  } catch (thrown) {
    if (thrown instanceof AlreadyReported) return BAD_CONFIG;
    const isBug = !(thrown instanceof ConfigError);
    if (isBug && invocation.env["CONFOLD_DEBUG"]) throw thrown;
    const hint =
      "This is a fault in confold. Run again with CONFOLD_DEBUG=1 for a stack trace, and report it.";
    const issues = isBug ? [error("internal", String(thrown), { hint })] : thrown.issues;
    const { reportFailure } = await import("./output/issues.js");
    reportFailure(invocation, issues);
    return issues.some((issue) => issue.code === "usage") ? BAD_USAGE : BAD_CONFIG;
  }
}

/** Declares a command to commander, with the `--dir` and `--json` that every command takes. */
function declareCommand(program: Command, spec: CommandSpec): Command {
  const command = program.command(spec.usage).description(spec.summary);
  command.option("--dir <folder>", "the config folder", "config");
  for (const { flags, summary, choices } of spec.options ?? []) {
    const option = new Option(flags, summary);
    command.addOption(choices ? option.choices(choices) : option);
  }
  command.option("--json", "print JSON, for scripts");
  return command.addHelpText("after", ["\nExample:", ...spec.examples].join("\n  "));
}

/** What commander has parsed, in the form that the commands take. */
function invocationOf(command: Command, { stdout, stderr, env }: Host): Invocation<never> {
  const { args, registeredArguments } = command;
  const options = command.opts<{ dir: string; json?: boolean }>();
  const dirIndex = registeredArguments.findIndex((argument) => argument.name() === "dir");
  const dir = args[dirIndex] ?? options.dir;
  const [out, err] = [createChannel(stdout, env), createChannel(stderr, env)];
  // Each command declares the type of its own options.
  return { args, options: options as never, dir, json: !!options.json, env, out, err };
}

/** Runs the command line, and returns the exit code: 0, 1 for bad config, 2 for bad usage. */
export async function run(argv: readonly string[], host: Host): Promise<number> {
  let exitCode = 0;
  const takesValue = COMMANDS.some(
    ({ usage, takesValue }) => takesValue && usage.startsWith(`${argv[0] ?? ""} `),
  );
  const asksForVersion = argv.includes("-V") || argv.includes("--version");
  const program = new Command("confold")
    .description("Turns a folder of config files into typed, checked code.")
    .version(packageVersion())
    // Otherwise commander takes a value such as `-Very` for `-V`, and prints the version.
    .enablePositionalOptions(!asksForVersion)
    .exitOverride()
    .showHelpAfterError("Add --help to see the options.")
    .configureOutput({
      writeOut: (text) => host.stdout.write(text),
      writeErr: (text) => host.stderr.write(text),
      outputError: (text, write) => write(`${withoutValues(text, takesValue)}\n`),
    });
  program.addHelpText("after", "\nExample:\n  confold init && confold generate");
  for (const spec of COMMANDS) {
    const command = declareCommand(program, spec);
    command.action(async () => {
      exitCode = await execute(spec, invocationOf(command, host));
    });
  }
  try {
    await program.parseAsync(argv, { from: "user" });
    return exitCode;
  } catch (thrown) {
    // With `exitOverride`, commander throws where it would exit: after --help and --version too.
    if (!(thrown instanceof CommanderError)) throw thrown;
    if (thrown.exitCode === 0) return 0;
    // commander has printed the message to standard error already.
    const message = withoutValues(thrown.message, takesValue).replace(/^error: /, "");
    const issues = [error("usage", message)];
    if (argv.includes("--json")) host.stdout.write(`${toJson({ ok: false, issues })}\n`);
    return BAD_USAGE;
  }
}
