import path from "node:path";
import { expect, test } from "vitest";
import { compile, RESOLUTIONS } from "../../support/compile.js";
import { sandbox, writeFiles } from "../../support/sandbox.js";

const FILES = {
  "base.yaml": `
server: { port: 1, tls: { cert: a } }
level: info # @enum info warn
started: 2024-01-01 # @type date
hosts: [{ name: a }]
mirrors: { npm.example.com: a }
limits: { free: 1 } # @map
a_b: { x: 1 }
aB: { y: 1 }
console: { z: 1 }
config: { config: { w: 1 } }
loaded: { v: 1 }
"": { 1080p: { class: 1 } }
__proto__: { constructor: 1 }`,
  "dev.yaml": "debug: { depth: 1 }",
  "prod.yaml": "",
};

// An unused @ts-expect-error is itself an error, so each of these lines is known to be refused.
const APP = `
import { get, keys, load, loadAsync, type Config, type Environment, type ServerConfig } from "./config.gen.js";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const is = <Want>() => <Got>(_: Got, ..._proof: Same<Got, Want> extends true ? [] : [never]) => undefined;

const config = load({
  environment: "dev",
  overrides: { server: { port: 2 } },
  transform: (values) => void (values.server.port += 1),
  validate: (values) => values.server.port > 0,
});
is<number>()(config.get(keys.server.port));
is<number>()(config.get("server.port"));
is<number>()(get(keys.server.port));
is<ServerConfig>()(config.get(keys.server));
is<ServerConfig>()(get(keys.server));
is<"info" | "warn">()(config.get(keys.level));
is<Date>()(config.values.started);
is<string>()(config.get(keys.mirrors["npm.example.com"]));
is<number | undefined>()(config.get(keys.debug.depth));
is<number | undefined>()(config.values.limits["free"]);
is<string | undefined>()(config.values.hosts[0]?.name);
is<Environment>()(config.environment);
is<Config>()((await loadAsync()).values);
is<string>()(config.sub(keys.server).get("tls.cert"));
is<string>()(config.sub("server").sub("tls").values.cert);
is<string>()(config.sub("mirrors").get('["npm.example.com"]'));
is<number | undefined>()(config.sub("debug")?.values.depth);
is<number>()(config.as(keys.server.port, "duration"));
is<boolean[]>()(config.as(keys.level, (level) => [level === "info"]));
is<number>()(config.with({ [keys.server.port]: 3 }).values.server.port);
is<number[]>()([config.values.a_b.x, config.values.aB.y, config.values.console.z, config.values.config.config.w]);
is<number[]>()([config.values.loaded.v, config.values[""]["1080p"].class, config.get(keys.__proto__.constructor)]);

// @ts-expect-error a misspelt path
config.get("server.prot");
// @ts-expect-error a misspelt constant
keys.server.prot;
// @ts-expect-error a misspelt key of a view
config.sub("server").get("server.port");
// @ts-expect-error a wrong type
config.get(keys.server.port) satisfies string;
// @ts-expect-error an unchecked optional key
config.values.debug.depth;
// @ts-expect-error an unchecked optional view
config.sub("debug").values;
// @ts-expect-error a view of a list
config.sub("hosts").values;
// @ts-expect-error a write to values
config.values.server.port = 2;
// @ts-expect-error a write to a list
config.values.hosts.push({ name: "b" });
// @ts-expect-error an unknown environment
load({ environment: "prd" });
// @ts-expect-error an override of the wrong type
config.with({ server: { port: "80" } });
// @ts-expect-error an override of no key
config.with({ server: { prot: 80 } });
`;

test.each([
  ["config.gen.ts", "nodenext"],
  ["config.gen.ts", "bundler"],
  ["config.gen.js", "nodenext"],
] as const)(
  "with %s and %s resolution, right uses compile and wrong ones do not",
  async (file, resolution) => {
    const app = sandbox(FILES);
    await app.generate({ out: path.join(app.root, file) });
    writeFiles(app.root, { "app.ts": APP });
    expect(compile([path.join(app.root, "app.ts")], RESOLUTIONS[resolution])).toEqual([]);
  },
);
