// The fixture is an app of the first release: its config, its program, the files that were generated
// for it and what it printed. None of them is ever changed.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { expect, test } from "vitest";
import { compile, RESOLUTIONS } from "./support/compile.js";
import { ROOT, sandbox, settings } from "./support/sandbox.js";

const FIXTURE = path.join(ROOT, "test/fixtures/first-release");
const TSX = createRequire(import.meta.url).resolve("tsx/cli");
const WITH_NODE = {
  ...RESOLUTIONS.nodenext,
  types: ["node"],
  typeRoots: [path.join(ROOT, "node_modules/@types")],
  skipLibCheck: true,
};

test.each(["package", "standalone"])(
  "its program compiles and prints the same, before and after generating again (%s)",
  async (mode) => {
    const app = sandbox(settings({ out: "../config.gen.ts", standalone: mode === "standalone" }));
    fs.cpSync(path.join(FIXTURE, "config"), app.dir, { recursive: true });
    fs.copyFileSync(path.join(FIXTURE, "app.ts"), path.join(app.root, "app.ts"));
    fs.copyFileSync(path.join(FIXTURE, `${mode}.gen.ts`), path.join(app.root, "config.gen.ts"));
    const expectSameAsThen = () => {
      expect(compile([path.join(app.root, "app.ts")], WITH_NODE)).toEqual([]);
      const printed = execFileSync(process.execPath, [TSX, "app.ts"], { cwd: app.root, env: {} });
      expect(String(printed)).toBe(fs.readFileSync(path.join(FIXTURE, "printed.txt"), "utf8"));
    };

    expectSameAsThen();
    await app.generate();
    expect(app.read("../config.gen.ts")).toContain("format: 2");
    expectSameAsThen();
  },
);
