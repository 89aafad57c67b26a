import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { packInto } from "../support/pack.js";
import { ROOT, writeFiles } from "../support/sandbox.js";

const APP = {
  "package.json": JSON.stringify({ scripts: { codegen: "confold generate --out config.gen.mjs" } }),
  "config/base.toml": "port = 1",
  "config/prod.yaml": "pp_imports: base.toml\nport: 2",
  "app.mjs": 'import { keys, load } from "./config.gen.mjs"; console.log(load().get(keys.port));',
  "app.cjs": `const { keys, load } = require("./config.gen.mjs");
    console.log(load().get(keys.port), typeof require("confold").generate, typeof require("confold/node").readConfigFile);`,
};

const sources = {
  tarball: packInto,
  "git URL": () => `git+${pathToFileURL(ROOT).href}`,
};

test.each(["tarball", "git URL"] as const)(
  "installed from a %s, codegen and an app run",
  (source) => {
    const root = fs.mkdtempSync(path.join(os.tmpdir(), "confold-install-"));
    onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
    writeFiles(root, APP);
    const env = { ...process.env, APP_ENV: "prod", NO_COLOR: "1", FORCE_COLOR: undefined };
    const run = (command: string, ...args: string[]) =>
      execFileSync(command, args, { cwd: root, env, encoding: "utf8", stdio: "pipe" });

    run("npm", "install", sources[source](root));
    expect(run("npm", "run", "codegen")).toContain("Wrote config.gen.mjs");
    expect(run(process.execPath, "app.mjs")).toBe("2\n");
    expect(run(process.execPath, "app.cjs")).toBe("2 function function\n");

    const { peerDependencies } = JSON.parse(
      fs.readFileSync(path.join(ROOT, "package.json"), "utf8"),
    );
    expect(
      Object.keys(peerDependencies).filter((name) =>
        fs.existsSync(path.join(root, "node_modules", name)),
      ),
    ).toEqual([]);
    writeFiles(root, { "config/dev.hcl": "port = 3" });
    expect(() => run("npm", "run", "codegen")).toThrow(/npm install.*@cdktf\/hcl2json/);
  },
);
