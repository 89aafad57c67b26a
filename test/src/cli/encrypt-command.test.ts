import { generateHybridIdentity, generateIdentity, identityToRecipient } from "age-encryption";
import { expect, test } from "vitest";
import { BIN, script, start } from "../../support/child.js";
import { build, chain, failure, sandbox } from "../../support/sandbox.js";

const identity = await generateIdentity();
const recipient = await identityToRecipient(identity);
const postQuantum = await identityToRecipient(await generateHybridIdentity());
const FOLDER = chain("key: '' # @secret @min 5");

function encrypt(root: string, input: string, ...argv: string[]) {
  return start([process.execPath, BIN, "encrypt", ...argv], root, { input }).done;
}

test("a value that encrypt wrote passes the build, and opens in a deployed process", async () => {
  const app = sandbox({ ...FOLDER, "age-recipients.txt": `# ops\n${recipient}\n` });
  const result = await encrypt(app.root, "hush ${é}\n", "key", "--env", "prod");
  expect(result.code).toBe(0);
  expect(JSON.stringify(result) + app.read("prod.yaml")).not.toContain("hush");
  await app.generate({ out: `${app.root}/config.gen.mjs` });
  const command = script(
    app.root,
    `import { age } from "confold/age";
    console.log((await gen.loadAsync({ secrets: age({ identity: process.env.AGE_KEY }) })).get("key"));`,
  );
  const env = { APP_ENV: "prod", AGE_KEY: identity };
  expect((await start(command, app.root, { env }).done).stdout).toBe("hush ${é}\n");
});

test("post-quantum recipients go together", async () => {
  const other = await identityToRecipient(await generateHybridIdentity());
  const result = await encrypt(sandbox(FOLDER).root, "hush", "--recipient", postQuantum, other);
  expect(result.stdout).toMatch(/^\$\{secret:age:/);
});

test("a load that cannot decrypt says how to", async () => {
  const app = await build(chain("key: ${secret:age:YWdl}"));
  expect((await failure(app.load)).message).toContain("loadAsync({ secrets: age(");
});

test.each([
  ["hush", ["key", "--env", "prod", "--recipient", recipient], 1, "key must"],
  ["\n", ["--recipient", recipient], 2, "The secret is empty"],
  ["hush", [], 2, "no recipient"],
  ["hush", ["--recipients-file", "config/id.txt"], 2, "not an age recipient"],
  ["hush", ["--recipients-file", identity], 2, "holds a private key"],
  ["hush", ["--recipient", postQuantum, recipient], 2, "cannot be mixed"],
  ["", ["hush", "--env", "prod", "--recipient", recipient], 1, "first argument is not a key"],
  ["", ["key", "-hush"], 2, "unknown option"],
])("refusal %#", async (input, argv, code, message) => {
  const app = sandbox({ ...FOLDER, "id.txt": identity });
  const result = await encrypt(app.root, input, ...argv);
  expect(result).toEqual({ code, stdout: "", stderr: expect.stringContaining(message) });
  expect(result.stderr).not.toMatch(/hush|AGE-SECRET/);
  expect(app.read("prod.yaml")).not.toContain("age");
});
