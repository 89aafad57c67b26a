import fs from "node:fs";
import { expect, test } from "vitest";
import { sandbox, writeFiles } from "../../support/sandbox.js";

test.each(["yaml", "toml", "json"])(
  "the %s starter is the same service, and passes a strict check",
  async (format) => {
    const app = sandbox();
    fs.rmdirSync(app.dir);
    expect((await app.cli(["init", "--format", format])).code).toBe(0);
    expect(JSON.parse(app.read("../package.json")).scripts).toEqual({
      codegen: "confold generate",
      "config:check": "confold check",
    });
    expect((await app.cli(["check", "--strict"])).stdout).toContain("APP_DATABASE_PASSWORD");
    expect(JSON.parse((await app.cli(["print", "--json"])).stdout).values).toEqual({
      server: { port: 3000, timeout: 30_000 },
      database: { host: "localhost", password: "[secret]" },
      logLevel: "debug",
    });
  },
);

test("beside an existing folder it adds only what is missing, and overwrites nothing", async () => {
  const app = sandbox({ "default.json": "{}" });
  writeFiles(app.root, {
    "package.json":
      '{\n\t"scripts": {\n\t\t"codegen": "other",\n\t\t"lint": "confold check"\n\t}\n}\n',
  });
  expect(JSON.parse((await app.cli(["init", "--json"])).stdout)).toEqual({
    ok: true,
    created: [],
    scripts: ["config:generate"],
  });
  expect(app.read("../package.json")).toBe(
    '{\n\t"scripts": {\n\t\t"codegen": "other",\n\t\t"lint": "confold check",\n\t\t"config:generate": "confold generate"\n\t}\n}\n',
  );
  expect((await app.cli(["init"])).stdout).toContain("Nothing is missing.");
});

test("it writes the settings that a layout needs", async () => {
  const app = sandbox({ "settings.yml": "a: 1", "settings/production.yml": "a: 2" });
  await app.cli(["init"]);
  expect((await app.cli(["print", "--env", "production"])).stdout).toBe("a: 2\n");
});

test("a broken package.json stops it before anything is written", async () => {
  const app = sandbox();
  writeFiles(app.root, { "package.json": "{" });
  expect([(await app.cli(["init"])).code, fs.readdirSync(app.dir)]).toEqual([1, []]);
});
