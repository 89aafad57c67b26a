import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { readPage, squeeze, stepsOf, type RECIPES } from "../../docs/pages.js";
import { openPage } from "../../support/browser.js";
import { usePackedPackage } from "../../support/packed.js";
import { ROOT, writeFiles, type Files } from "../../support/sandbox.js";
import { freePorts } from "../servers/process.js";

const HERE = path.join(ROOT, "test/integration/frameworks");

type Variables = Record<string, string>;

/** Waits until `check` passes. The limit is for a test that fails, and says nothing of speed. */
export const eventually = (check: () => unknown) =>
  vi.waitFor(check, { timeout: 60_000, interval: 100 });

export const browserPage = () =>
  openPage(createRequire(path.join(HERE, "package.json"))("playwright-core"));

/** Files that hold JSON. */
export function jsonFiles(values: Record<string, object>): Files {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, JSON.stringify(value, null, 2)]),
  );
}

/** The text of every file below a folder, as one. */
export function allTextIn(folder: string) {
  return fs
    .readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => fs.readFileSync(path.join(entry.parentPath, entry.name), "utf8"))
    .join("\n");
}

/** A folder to run commands in, with no variables but those that npm needs and those given. */
export function projectAt(root: string, bins: string[] = []) {
  const forNpm = Object.entries(process.env).filter(([name]) =>
    /^(HOME|npm_config_(registry|cache|userconfig)|NODE_EXTRA_CA_CERTS|\w+_proxy)$/i.test(name),
  );
  const base = {
    ...Object.fromEntries(forNpm),
    PATH: [...bins, process.env["PATH"]].join(path.delimiter),
    NO_COLOR: "1",
    NEXT_TELEMETRY_DISABLED: "1",
    npm_config_update_notifier: "false",
    npm_config_audit: "false",
  };
  const attempt = (command: string, env: Variables = {}) => {
    const options = { cwd: root, env: { ...base, ...env }, shell: true, timeout: 300_000 };
    const { status, stdout, stderr } = spawnSync(command, { ...options, encoding: "utf8" });
    return { status, output: stdout + stderr };
  };
  /** Runs a command that must succeed, and gives all that it printed. */
  const run = (command: string, env?: Variables) => {
    const { status, output } = attempt(command, env);
    expect(status, `${command}\n${output}`).toBe(0);
    return output;
  };
  const read = (name: string) => fs.readFileSync(path.join(root, name), "utf8");
  const write = (files: Files) => writeFiles(root, files);

  /** Starts a command with a free port in `$PORT`. Its process group ends with the test. */
  async function start(command: string, env: Variables = {}) {
    const [port = 0] = await freePorts(1);
    const variables = { ...base, ...env, PORT: String(port) };
    const child = spawn(command, { cwd: root, env: variables, shell: true, detached: true });
    const server = { url: `http://127.0.0.1:${port}`, output: "", status: undefined as unknown };
    const exited = once(child, "close").then(([code]) => (server.status = code));
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (chunk: Buffer) => (server.output += chunk.toString()));
    onTestFinished(async () => {
      if (child.exitCode === null) process.kill(-(child.pid as number), "SIGKILL");
      await exited;
    });
    return server;
  }

  return {
    root,
    attempt,
    run,
    read,
    write,
    start,
    edit(name: string, from: string, to: string) {
      expect(read(name)).toContain(from);
      write({ [name]: read(name).replace(from, to) });
    },
    /** Starts a server, and waits until it answers. */
    async serve(command: string, env?: Variables) {
      const server = await start(command, env);
      await eventually(() =>
        fetch(server.url).catch(() => Promise.reject(new Error(server.output))),
      );
      return server;
    },
    /** Does what a page of the docs says: writes each named file, and runs each console block. */
    follow(recipe: (typeof RECIPES)[number], { skip = "" } = {}) {
      for (const { language, file, text } of readPage(`docs/${recipe}.md`).blocks) {
        if (file) write({ [file]: text.slice(text.indexOf("\n") + 1) });
        for (const { command, expected } of language === "console" ? stepsOf(text) : []) {
          if (command === skip) continue;
          const output = squeeze(run(command));
          for (const line of expected) expect(output, command).toContain(squeeze(line));
        }
      }
    },
  };
}

/** Installs the packed package and the frameworks, and gives a function that makes a project. */
export function useProjects() {
  const packed = usePackedPackage(HERE, "copied");
  const bins = [packed.workspace, packed.top].map((each) => path.join(each, "node_modules/.bin"));
  const create = (files: Files) => {
    const project = projectAt(fs.mkdtempSync(path.join(packed.workspace, "app-")), bins);
    project.write(files);
    return project;
  };
  return { create, packed };
}

export type Project = ReturnType<typeof projectAt>;
