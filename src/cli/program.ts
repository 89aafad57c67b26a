import { Command, CommanderError, Option } from "commander";
import { ConfigError, error, type Issue } from "../../runtime/core/internal.js";
import { packageVersion } from "../version.js";
import type { CommandSpec, Invocation } from "./command.js";
import { COMMANDS } from "./commands/index.js";
import { channel, toJson, type Host } from "./terminal.js";

const BAD_CONFIG = 1;
const BAD_USAGE = 2;

async function execute(spec: CommandSpec, invocation: Invocation<never>): Promise<number> {
  try {
    return (await (await spec.load()).run(invocation)) ?? 0;
  } catch (thrown) {
    const hint =
      "This is a fault in confold. Run again with CONFOLD_DEBUG=1 for a stack trace, and report it.";
    if (!(thrown instanceof ConfigError) && invocation.env["CONFOLD_DEBUG"]) throw thrown;
    const issues: readonly Issue[] =
      thrown instanceof ConfigError ? thrown.issues : [error("internal", String(thrown), { hint })];
    (await import("./output/issues.js")).reportFailure(invocation, issues);
    return issues.some((issue) => issue.code === "usage") ? BAD_USAGE : BAD_CONFIG;
  }
}

function addCommand(
  program: Command,
  spec: CommandSpec,
  host: Host,
  finish: (code: number) => void,
): void {
  const command = program.command(spec.usage).description(spec.summary);
  command.option("--dir <folder>", "the config folder", "config");
  for (const { flags, summary, choices } of spec.options ?? []) {
    const option = new Option(flags, summary);
    command.addOption(choices ? option.choices(choices) : option);
  }
  command.option("--json", "print JSON, for scripts");
  command.addHelpText(
    "after",
    `\nExample:\n${spec.examples.map((line) => `  ${line}`).join("\n")}`,
  );
  command.action(async () => {
    const options = command.opts<{ dir: string; json?: boolean }>();
    const { args } = command;
    const dir =
      args[command.registeredArguments.findIndex((argument) => argument.name() === "dir")] ??
      options.dir;
    const { env } = host;
    const [out, err] = [channel(host.stdout, env), channel(host.stderr, env)];
    finish(
      await execute(spec, {
        args,
        options: options as never,
        dir,
        json: !!options.json,
        env,
        out,
        err,
      }),
    );
  });
}

/** Runs the command line, and gives the exit code: 0, 1 for bad config, 2 for bad usage. */
export async function run(argv: readonly string[], host: Host): Promise<number> {
  let exitCode = 0;
  const program = new Command("confold")
    .description("Turns a folder of config files into typed, checked code.")
    .version(packageVersion())
    .exitOverride()
    .showHelpAfterError("Add --help to see the options.")
    .configureOutput({
      writeOut: (text) => host.stdout.write(text),
      writeErr: (text) => host.stderr.write(text),
    });
  program.addHelpText("after", "\nExample:\n  confold init && confold generate");
  for (const spec of COMMANDS) addCommand(program, spec, host, (code) => (exitCode = code));
  try {
    await program.parseAsync(argv, { from: "user" });
    return exitCode;
  } catch (thrown) {
    if (!(thrown instanceof CommanderError)) throw thrown;
    if (thrown.exitCode === 0) return 0;
    const issues = [error("usage", thrown.message.replace(/^error: /, ""))];
    if (argv.includes("--json")) host.stdout.write(`${toJson({ ok: false, issues })}\n`);
    return BAD_USAGE;
  }
}
