import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { onTestFinished } from "vitest";
import { ROOT, writeFiles } from "./sandbox.js";

export const BIN = path.join(ROOT, "dist/src/cli/bin.js");

interface ChildOptions {
  env?: Record<string, string>;
  input?: string;
}

/** A process with only the given variables. It is ended with the test at the latest. */
export function start(command: string[], cwd: string, { env, input }: ChildOptions = {}) {
  const [program = "", ...args] = command;
  const child = spawn(program, args, { cwd, env: { PATH: process.env["PATH"], ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (chunk: Buffer) => (output.stdout += chunk.toString()));
  child.stderr.on("data", (chunk: Buffer) => (output.stderr += chunk.toString()));
  child.stdin.on("error", () => undefined).end(input);
  const done = once(child, "close").then(([code]) => ({ code: code as number | null, ...output }));
  return { child, output, done };
}

/** Writes an app that sees the generated module as `gen` and `confold/node` as `node`, and gives its command. */
export function script(root: string, body: string, name = "app.mjs"): string[] {
  const imports = 'import * as gen from "./config.gen.mjs";\nimport * as node from "confold/node";';
  writeFiles(root, { [name]: `${imports}\n${body}` });
  return [process.execPath, path.join(root, name)];
}
