import { expect, test } from "vitest";
import { dotenv } from "../../../runtime/sources/dotenv.js";
import { build, chain, failure, sandbox, settings } from "../../support/sandbox.js";
import { codesOf, warningsOf } from "./misreading.js";
import { refusalOf, valuesOf } from "./reading.js";

const SOPS = "ENC[AES256_GCM,data:YWJj,iv:YQ==,tag:Yg==,type:str]";
const BASE64 = "BQ7x".repeat(12);
const RAILS = `${BASE64}--${"a".repeat(16)}--${"b".repeat(22)}==`;
const bytes = (text: string): Buffer => Buffer.from(text, "latin1");
const LOCKED = bytes("\0GITCRYPT\0\x91\xfe\x07\x80");

test.each([
  ["git-crypt", "yaml", LOCKED],
  ["git-crypt", "json", LOCKED.toString()],
  ["sops", "yaml", `a: ${SOPS}\nsops:\n  mac: ${SOPS}`],
  ["sops", "json", JSON.stringify({ a: [SOPS], sops: { version: "3.9.0" } })],
  ["sops", "ini", `[db]\na = ${SOPS}\n[sops]\nmac = ${SOPS}`],
  ["sops", "env", `A=${SOPS}\nsops_mac=${SOPS}`],
  ["sops", "toml", JSON.stringify({ data: SOPS, sops: {} }, null, "\t")],
  ["Ansible Vault", "properties", "$ANSIBLE_VAULT;1.1;AES256\n6162\n"],
  ["Ansible Vault", "yaml", "a: !vault |\n  $ANSIBLE_VAULT;1.2;AES256;prod\n  6162\n"],
  ["Ansible Vault", "yaml", "---\n$ANSIBLE_VAULT;1.1;AES256\n6162\n"],
  ["Spring", "yaml", "a: {cipher}6162"],
  ["age", "toml", bytes("age-encryption.org/v1\n-> X25519 abc\n\x91\xfe")],
  ["age", "env", "-----BEGIN AGE ENCRYPTED FILE-----\r\nYWdl\r\n"],
  ["PGP", "ini", "\uFEFF-----BEGIN PGP MESSAGE-----\n\nhQEM\n"],
  ["PGP", "yaml", bytes("\x85\x01\x0c\x03\x9b\xda")],
  ["PGP", "yaml", bytes("\x84\x5e\x03\x08\x50")],
  ["PGP", "yaml", bytes("\x8c\x0d\x04\x09\x03")],
  ["OpenSSL", "hcl", bytes("Salted__\x5f\xe6\x98\xcb")],
  ["transcrypt", "properties", `U2FsdGVkX19f\n${BASE64}\n`],
  ["Rails", "yml", RAILS],
  ["Laravel", "env", `eyJpdiI6I${BASE64}`],
  ["Strongbox", "yaml", `# STRONGBOX ENCRYPTED RESOURCE ; See its page\n${BASE64}`],
  ["rclone", "ini", `# Encrypted rclone configuration File\n\nRCLONE_ENCRYPT_V0:\n${BASE64}`],
  ["Sealed Secrets", "yaml", `kind: SealedSecret\nspec: { encryptedData: { a: AgB${BASE64} } }`],
])("a file that %s encrypted is refused as %s", async (tool, format, content) => {
  const file = `a.${format}`;
  const issue = await refusalOf(file, content);
  expect(issue).toMatchObject({ code: "still-encrypted", severity: "error", file });
  expect(issue.message).toContain(tool);
  expect(issue.hint).toContain("Decrypt");
});

test.each([
  ["sops", { a: SOPS }],
  ["Ansible Vault", { a: { __ansible_vault: "$ANSIBLE_VAULT;1.1;AES256\n6162" } }],
  ["age", { a: "-----BEGIN AGE ENCRYPTED FILE-----\nYWdl" }],
  ["PGP", { a: ["-----BEGIN PGP MESSAGE-----\n\nhQEM"] }],
  ["OpenSSL", { a: `U2FsdGVkX19f${BASE64}` }],
  ["Rails", { a: RAILS }],
  ["Sealed Secrets", { chart: { encryptedData: { a: `AgB${BASE64}` } } }],
  ["hiera-eyaml", { a: `user:ENC[PKCS7,${BASE64}]\n` }],
  ["ejson", { _public_key: "abc", a: "EJ[1:YQ==:Yg==:Yw==]" }],
  ["Jasypt", { a: `ENC(${BASE64})` }],
  ["Spring", { a: `{cipher}{key:main}${BASE64}` }],
  ["dotenvx", { a: `encrypted:${BASE64}` }],
  ["dotenv-vault", { DOTENV_VAULT_PRODUCTION: BASE64 }],
  ["transit", { a: `vault:v12:${BASE64}` }],
  ["Pulumi", { a: { secure: `v1:YWJj:${BASE64}` } }],
  ["Travis", { env: [{ secure: BASE64 }] }],
  ["AWS KMS", { a: `AQICAH${BASE64}` }],
  ["Jenkins", { a: `{AQAAAB${BASE64}}` }],
  ["MuleSoft", { a: `![${BASE64}]` }],
  ["Fernet", { a: `gAAAAAB${BASE64}` }],
  ["DPAPI", { a: "01000000d08c9ddf0115d1118c7a00c04fc297eb0100" }],
])("a value that %s encrypted warns", async (tool, values) => {
  const warnings = await warningsOf("a.json", JSON.stringify(values));
  expect(codesOf(warnings)).toEqual(["still-encrypted"]);
  expect(warnings[0]?.message).toContain(tool);
  expect(JSON.stringify(warnings)).not.toContain("BQ7x");
});

test.each([
  { a: "${secret:age:YWdlLWVuY3J5cHRpb24ub3JnL3YxCi0+}" },
  { sops: { version: "3.9.0", path: "/usr/bin/sops" } },
  { kind: "SealedSecret", spec: { encryptedData: { a: "" } } },
  { cookie: { secure: "auto" }, hash: BASE64 },
  { image: "vault:v1.15", remote: "encrypted:backups/photos/2024", logo: "![logo]" },
  { handle: "ENC[db_password]", note: "Wrap it in ENC(...) first" },
  { a: "-----BEGIN PGP PUBLIC KEY BLOCK-----", b: "-----BEGIN ENCRYPTED PRIVATE KEY-----" },
])("%j is no other tool's ciphertext", async (values) => {
  expect(await warningsOf("a.json", JSON.stringify(values))).toEqual([]);
});

test("a format of the user's own may decrypt", async () => {
  const formats = [{ name: "vault", extensions: ["vault"], parse: () => ({ a: 1 }) }];
  expect(await valuesOf("a.vault", "$ANSIBLE_VAULT;1.1;AES256\n61", { formats })).toEqual({ a: 1 });
});

test("an app that decrypts a value can ignore its warning", async () => {
  const ignore = settings({ ignore: [{ code: "still-encrypted", key: "db.a" }] });
  const app = await build({ ...chain("db:\n  a: ENC(YWJj)\n  b: ENC(YWJj)"), ...ignore });
  expect(app.warnings).toMatchObject([{ key: "db.b", file: "base.yaml", line: 3 }]);
  expect(app.load().get("db.a")).toBe("ENC(YWJj)");
});

test("set names git-crypt too", async () => {
  const app = sandbox({ "prod.yaml": LOCKED });
  expect((await app.cli(["set", "a", "1", "--env", "prod"])).stderr).toContain("git-crypt");
});

test("dotenv() refuses a sops file, unless real variables replace its values", async () => {
  const app = await build(chain("a: x"));
  app.write({ "../.env": `APP_A=${SOPS}\nsops_mac=${SOPS}\n` });
  const options = { sources: [dotenv(`${app.root}/.env`)], pedantic: true };
  expect(codesOf((await failure(() => app.load({}, options))).issues)).toEqual(["still-encrypted"]);
  expect(app.load({ APP_A: "plain" }, options).get("a")).toBe("plain");
});
