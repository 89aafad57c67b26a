import { generateIdentity, identityToRecipient } from "age-encryption";
import { expect, test } from "vitest";
import { BIN, script, start } from "../../support/child.js";
import { chain, sandbox } from "../../support/sandbox.js";

const identity = await generateIdentity();
const recipient = await identityToRecipient(identity);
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

test.each([
  ["hush", ["key", "--env", "prod", "--recipient", recipient], 1, "key must"],
  ["\n", ["--recipient", recipient], 2, "The secret is empty"],
  ["hush", [], 2, "no recipient"],
  ["hush", ["--recipients-file", "config/id.txt"], 2, "not an age recipient"],
])("refusal %#", async (input, argv, code, message) => {
  const app = sandbox({ ...FOLDER, "id.txt": identity });
  const result = await encrypt(app.root, input, ...argv);
  expect(result).toEqual({ code, stdout: "", stderr: expect.stringContaining(message) });
  expect(result.stderr).not.toMatch(/hush|AGE-SECRET/);
  expect(app.read("prod.yaml")).not.toContain("age");
});
