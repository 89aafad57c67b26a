import fs from "node:fs";
import { generateIdentity, identityToRecipient } from "age-encryption";
import { expect, test } from "vitest";
import { encrypterFor } from "../../../src/cli/commands/encrypt.js";
import { chain, sandbox, settings, writeFiles, type Files } from "../../support/sandbox.js";
import { script, start } from "../../support/child.js";

const FOLDER = chain("port: 1\nkey: '' # @secret", "port: 2");
const KEY = { APP_KEY: "k" };

interface Way {
  sources: string;
  built?: Files;
  /** All that the machine holds besides the app. */
  deployed?: Files;
  env?: Record<string, string>;
  argv?: string[];
  port: number;
}

const WAYS: Record<string, Way> = {
  embedded: { sources: "", env: KEY, port: 2 },
  "a .env file": {
    sources: "node.dotenv()",
    deployed: { ".env": "APP_KEY=k\nAPP_PORT=3" },
    port: 3,
  },
  "secret files": {
    sources: "node.secretFiles()",
    deployed: { pw: "k\n" },
    env: { APP_KEY_FILE: "pw" },
    port: 2,
  },
  "a mounted directory": {
    sources: 'node.directory("secrets")',
    deployed: { "secrets/key": "k" },
    port: 2,
  },
  "a folder on disk": {
    sources: "node.files()",
    built: settings({ embed: false }),
    deployed: {
      "config/base.yaml": "port: 4",
      "config/prod.yaml": "pp_imports: base.yaml\nkey: k",
    },
    port: 4,
  },
  mixed: {
    sources: 'node.files({ dir: ["none", node.userConfigDir("shop")], entry: "site.toml" })',
    deployed: { ".config/shop/site.toml": 'pp_imports = ["prod.yaml"]\nkey = "k"' },
    port: 2,
  },
  flags: { sources: "node.flags()", env: KEY, argv: ["--port", "5"], port: 5 },
};

test.each(Object.entries(WAYS))("a process starts with %s", async (_, way) => {
  const { root, dir, generate } = sandbox({ ...FOLDER, ...way.built });
  await generate({ out: `${root}/config.gen.mjs` });
  fs.rmSync(dir, { recursive: true });
  writeFiles(root, way.deployed ?? {});
  const app = script(
    root,
    `console.log(JSON.stringify(gen.load({ sources: [${way.sources}] }).values));`,
  );
  const env = { APP_ENV: "prod", XDG_CONFIG_HOME: `${root}/.config`, ...way.env };
  const result = await start([...app, ...(way.argv ?? [])], root, { env }).done;
  expect(result).toEqual({ code: 0, stderr: "", stdout: `{"port":${way.port},"key":"k"}\n` });
});

test("a watching process exits by itself after close", async () => {
  const { root, generate } = sandbox(chain("port: 1"));
  await generate({ out: `${root}/config.gen.mjs` });
  const app = script(
    root,
    `import fs from "node:fs";
    const live = await node.watch(gen.definition, {
      sources: [node.files(), node.dotenv(), node.flags()],
      onChange: (config) => (console.log(config.get("port")), live.close()),
    });
    fs.writeFileSync(".env", "APP_PORT=2");`,
  );
  expect(await start(app, root, { env: { APP_ENV: "prod" } }).done).toEqual({
    code: 0,
    stdout: "2\n",
    stderr: "",
  });
});

test("a process starts with an encrypted value", async () => {
  const identity = await generateIdentity();
  const name = await (await encrypterFor([{ key: await identityToRecipient(identity) }]))("k");
  const { root, dir, generate } = sandbox(chain("key: '' # @secret", `key: \${secret:${name}}`));
  await generate({ out: `${root}/config.gen.mjs` });
  fs.rmSync(dir, { recursive: true });
  writeFiles(root, { "prod.key": identity });
  const app = script(
    root,
    `const { age } = await import("confold/age");
    console.log((await gen.loadAsync({ secrets: age({ identityFile: "prod.key" }) })).get("key"));`,
  );
  expect(await start(app, root, { env: { APP_ENV: "prod" } }).done).toEqual({
    code: 0,
    stdout: "k\n",
    stderr: "",
  });
});
