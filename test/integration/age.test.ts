import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { age } from "../../runtime/age/index.js";
import { loadAsync } from "../../runtime/core/index.js";
import { BIN } from "../support/child.js";
import { build, chain, sandbox } from "../support/sandbox.js";

// Longer than one of age's 64 KiB chunks.
const SECRETS = ["pässword ${x}", "line\n".repeat(20_000) + "end"];

function keyPair() {
  const identityFile = `${sandbox().root}/key.txt`;
  execFileSync("age-keygen", ["-o", identityFile], { stdio: "ignore" });
  return {
    identityFile,
    recipient: execFileSync("age-keygen", ["-y", identityFile]).toString().trim(),
  };
}

test("what the age command encrypts opens here", async () => {
  const { identityFile, recipient } = keyPair();
  for (const input of SECRETS) {
    const base64 = execFileSync("age", ["-r", recipient], { input }).toString("base64");
    const { definition } = await build(chain(`key: \${secret:age:${base64}} # @secret`));
    const config = await loadAsync(definition, {
      environment: "prod",
      secrets: age({ identityFile }),
    });
    expect(config.get("key")).toBe(input);
  }
});

test("what confold encrypts opens with the age command, for each recipient", () => {
  const pairs = [keyPair(), keyPair()];
  const argv = [BIN, "encrypt", ...pairs.flatMap(({ recipient }) => ["--recipient", recipient])];
  for (const secret of SECRETS) {
    const value = execFileSync(process.execPath, argv, { input: secret }).toString();
    const input = Buffer.from(/^\$\{secret:age:(.*)\}\n$/.exec(value)?.[1] ?? "", "base64");
    for (const { identityFile } of pairs)
      expect(execFileSync("age", ["-d", "-i", identityFile], { input }).toString()).toBe(secret);
  }
});
