// Recognises what other tools have encrypted, so that ciphertext is not taken for a password or
// blamed on the file's encoding. A file that is encrypted as a whole is an error. A single value is
// only a warning, since an app may decrypt it itself.

import { configError, once, type ConfigError, type Path } from "../../core/internal.js";
import { textOf, type Misread, type Node, type TableNode } from "./node.js";

export interface EncryptionTool {
  name: string;
  /** The command that decrypts, if the tool has one. */
  command?: string;
  /** Matches the first bytes of a binary file, each taken as one character. */
  bytes?: RegExp;
  /** Matches the text of a whole file, without the white space around it. */
  file?: RegExp;
  /** Matches one value, without the white space around it. */
  value?: RegExp;
  /** Where `value` alone proves too little, the key's path, joined by dots, must match this too. */
  key?: RegExp;
  /** Whether a parsed file has the record that the tool keeps beside the values. */
  hasRecord?: (root: TableNode) => boolean;
}

const ANSIBLE_HEADER = /^\$ANSIBLE_VAULT;\d/;
const PGP_ARMOUR = /^-----BEGIN PGP MESSAGE-----/;
/** The armour, or `age-encryption.org` in base64. confold's own values start with `${secret:`. */
const AGE_TEXT = /^(?:-----BEGIN AGE ENCRYPTED FILE-----|YWdlLWVuY3J5cHRpb24ub3Jn)/;
/** `Salted__` in base64. */
const OPENSSL_TEXT = /^U2FsdGVkX1[\w+/=\s]*$/;
/** The data, a nonce of 12 bytes and a tag of 16, each in base64. */
const RAILS_MESSAGE = /^[\w+/=]+--[\w+/]{16}--[\w+/]{22}==$/;
/** `{"iv":"` in base64. */
const LARAVEL_MESSAGE = /^eyJpdiI6I[\w+/=]+$/;
/**
 * The packet that holds a session key (RFC 9580): its type, its length and its version. The first
 * form is for a public key, and the second for a passphrase.
 */
// eslint-disable-next-line no-control-regex -- The version of a packet is a control character.
const PGP_PACKET = /^(?:(?:[\x84\xc1].|[\x85\xc1]..)[\x03\x06]|[\x8c\xc3][\x04-\x7f][\x04-\x06])/s;
const KEY_NAMED_SECURE = /(?:^|\.)secure$/;

export const ANSIBLE_VAULT: EncryptionTool = {
  name: "Ansible Vault",
  command: "ansible-vault decrypt",
  file: ANSIBLE_HEADER,
  value: ANSIBLE_HEADER,
};

/** The first tool that matches is the one that is named. */
const TOOLS: readonly EncryptionTool[] = [
  { name: "git-crypt", command: "git-crypt unlock", bytes: /^\0GITCRYPT/ },
  {
    name: "sops",
    command: "sops decrypt",
    // sops wraps a file in JSON if it does not know the format, such as TOML.
    file: /^\{\s*"data":\s*"ENC\[AES256_GCM,[^"]*",\s*"sops":/,
    value: /^ENC\[AES256_GCM,/,
    // A .env file has no tables, so there the record is `sops_mac`, `sops_version` and so on.
    hasRecord: ({ fields }) =>
      fields.get("sops")?.kind === "table" || fields.has("sops_mac") || fields.has("sops_version"),
  },
  ANSIBLE_VAULT,
  {
    name: "age",
    command: "age --decrypt",
    bytes: /^age-encryption\.org\/v1\r?\n/,
    file: AGE_TEXT,
    value: AGE_TEXT,
  },
  { name: "PGP", command: "gpg --decrypt", bytes: PGP_PACKET, file: PGP_ARMOUR, value: PGP_ARMOUR },
  {
    name: "OpenSSL or transcrypt",
    command: "openssl enc -d",
    // The salt that follows is random, which sets it apart from a key named `Salted__x`.
    bytes: /^Salted__.{0,55}[^\t\n\r -~]/s,
    file: OPENSSL_TEXT,
    value: OPENSSL_TEXT,
  },
  { name: "Rails", command: "rails credentials:show", file: RAILS_MESSAGE, value: RAILS_MESSAGE },
  {
    name: "Laravel",
    command: "php artisan env:decrypt",
    file: LARAVEL_MESSAGE,
    value: LARAVEL_MESSAGE,
  },
  { name: "Strongbox", command: "strongbox -decrypt", file: /^# STRONGBOX ENCRYPTED RESOURCE/ },
  { name: "rclone", command: "rclone config show", file: /^(?:#.*\n+)?RCLONE_ENCRYPT_V\d:/ },
  {
    name: "Sealed Secrets",
    value: /^[\w+/=]{8}/,
    key: /(?:^|\.)spec\.encryptedData\./,
    hasRecord: ({ fields }) => textOf(fields.get("kind")) === "SealedSecret",
  },
  // A Helm chart takes the same values under a key of its own. They start with the key's size.
  { name: "Sealed Secrets", value: /^A[gQ][A-D][\w+/]{8}/, key: /(?:^|\.)encryptedData\./ },
  // This one may also stand inside a longer text.
  { name: "hiera-eyaml", command: "eyaml decrypt", value: /\bENC\[[A-Z][A-Z\d_]{1,19},\s*[\w+/]/ },
  { name: "ejson", command: "ejson decrypt", value: /^EJ\[\d:/ },
  { name: "Jasypt", value: /^ENC\([^\s()]+\)$/ },
  { name: "Spring Cloud Config", value: /^\{cipher\}\S/ },
  // The capital letter rules out an rclone path, such as `encrypted:backups/photos`.
  { name: "dotenvx", command: "dotenvx decrypt", value: /^encrypted:[A-Z][\w+/=]{11}[\w+/=]*$/ },
  { name: "dotenv-vault", value: /^[\w+/=]{40}/, key: /^DOTENV_VAULT_[A-Z]+$/ },
  { name: "Vault's transit engine", value: /^vault:v\d+:[\w+/=]+$/ },
  { name: "Pulumi", value: /^(?:v1:[\w+/=]+:|AAABA)/, key: KEY_NAMED_SECURE },
  {
    name: "Travis CI, AppVeyor or Pulumi",
    // Base64 has letters of both cases, which tells it from a path.
    value: /^(?=.*[A-Z])(?=.*[a-z])[A-Za-z\d+/]{22}[\w+/=]*$/,
    key: KEY_NAMED_SECURE,
  },
  { name: "AWS KMS", command: "aws kms decrypt", value: /^AQICAH[\w+/=]{20}/ },
  { name: "Jenkins", value: /^\{AQAAAB[\w+/=]+\}$/ },
  { name: "MuleSoft", value: /^!\[[A-Za-z\d+/]{11}[\w+/=]*\]$/ },
  { name: "Fernet", value: /^gAAAAA[B-D][\w=-]{20}/ },
  { name: "Windows DPAPI", value: /^01000000d08c9ddf0115d1118c7a00c04fc297eb/i },
];

/**
 * One pattern for all tools. Nearly every file and value fails it, which spares a start-up the
 * compiling of each tool's own.
 */
function anyTool(part: "bytes" | "file" | "value"): () => RegExp {
  return once(() => new RegExp(TOOLS.flatMap((tool) => tool[part]?.source ?? []).join("|"), "is"));
}

const ANY = { bytes: anyTool("bytes"), file: anyTool("file"), value: anyTool("value") };

function encryptedFile({ name, command }: EncryptionTool, file: string): ConfigError {
  const hint = command
    ? `Decrypt it before confold reads it: ${command}`
    : "Decrypt it before confold reads it.";
  return configError("still-encrypted", `The file is still encrypted by ${name}.`, { file, hint });
}

/** Throws if the bytes start as a binary file that some tool has encrypted. */
export function refuseEncryptedBytes(bytes: Uint8Array, file: string): void {
  const start = String.fromCharCode(...bytes.subarray(0, 64));
  const tool = ANY.bytes().test(start) && TOOLS.find((each) => each.bytes?.test(start));
  if (tool) throw encryptedFile(tool, file);
}

/** Throws if the text is, as a whole, some tool's ciphertext. */
export function refuseEncryptedText(text: string, file: string): void {
  // A YAML linter may have put its `---` above the ciphertext.
  const trimmed = text.trim().replace(/^---\s+/, "");
  const tool = ANY.file().test(trimmed) && TOOLS.find((each) => each.file?.test(trimmed));
  if (tool) throw encryptedFile(tool, file);
}

/** Throws if a parsed file has both a tool's own record and a value that the tool encrypted. */
export function refuseEncryptedTable(root: TableNode, file: string): void {
  const tool = TOOLS.find((each) => each.hasRecord?.(root) && holdsValueOf(each, root, []));
  if (tool) throw encryptedFile(tool, file);
}

function holdsValueOf(tool: EncryptionTool, node: Node, path: Path): boolean {
  if (node.kind === "scalar") return isValueOf(tool, textOf(node)?.trim() ?? "", path);
  for (const [step, child] of node.kind === "list" ? node.items.entries() : node.fields)
    if (holdsValueOf(tool, child, [...path, step])) return true;
  return false;
}

function isValueOf({ value, key }: EncryptionTool, text: string, path: Path): boolean {
  return !!value?.test(text) && (!key || key.test(path.join(".")));
}

/** The tool that encrypted the value at `path`, if one did. */
export function encryptedBy(text: string, path: Path = []): EncryptionTool | undefined {
  const trimmed = text.trim();
  return ANY.value().test(trimmed)
    ? TOOLS.find((tool) => isValueOf(tool, trimmed, path))
    : undefined;
}

/** What to say of a value that is ciphertext. */
export function encryptedValue(text: string, path: Path): Misread | undefined {
  const tool = encryptedBy(text, path);
  if (!tool) return undefined;
  return {
    code: "still-encrypted",
    problem: `looks encrypted by ${tool.name}, and is read as it stands.`,
    hint: `Decrypt it first${tool.command ? ` (${tool.command})` : ""}. If your app decrypts it, ignore still-encrypted for this key.`,
  };
}
