// `confold encrypt` encrypts standard input with age. It prints the result as a `${secret:…}`
// placeholder, or writes that to a key as `confold set` would.

import { existsSync } from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline";
import { importAge, keyLines } from "../../../runtime/age/library.js";
import { AGE_PREFIX, configError, MAX_BYTES, type Place } from "../../../runtime/core/internal.js";
import { readBytes } from "../../../runtime/disk/read.js";
import { decode, fileTooLarge } from "../../../runtime/formats/read/decode.js";
import { singleValue } from "../../../runtime/sources/single-value.js";
import { usageError, type Invocation } from "../command.js";
import type { Channel } from "../terminal.js";
import { findTarget, writeValue } from "./set.js";

const RECIPIENTS_FILE = "age-recipients.txt";
const INPUT = "standard input";

interface Options {
  env?: string;
  recipient?: string[];
  recipientsFile?: string;
}

/** The public keys to encrypt for. The folder's own list is used only if no option names any. */
function readRecipients({ dir, options }: Invocation<Options>): Recipient[] {
  const recipients = (options.recipient ?? []).map((key) => ({ key, source: "--recipient" }));
  const defaultFile = path.join(dir, RECIPIENTS_FILE);
  const usesDefault = !recipients.length && existsSync(defaultFile);
  const name = options.recipientsFile ?? (usesDefault ? defaultFile : undefined);
  // The error of a missing file shows its path, so a key that stands in its place must not get there.
  if (name?.includes("AGE-SECRET-KEY-")) {
    const hint = "Name a file of public keys. age-keygen -y FILE prints that of an identity.";
    throw usageError("--recipients-file holds a private key, and not a path.", hint);
  }
  if (name) {
    const file = path.resolve(name);
    // The place goes in `source`, which gets no code frame: the file may hold private keys.
    for (const { key, line } of keyLines(decode(readBytes(file, file), file)))
      recipients.push({ key, source: `${name}:${line}` });
  }
  if (recipients.length) return recipients;
  const hint = `Pass --recipient age1…, or list the public keys in ${defaultFile}.`;
  throw usageError("There is no recipient to encrypt for.", hint);
}

/** Reads one line from the terminal. readline is given no output stream, so it echoes nothing. */
async function promptForSecret(err: Channel): Promise<string> {
  const lines = createInterface({ input: process.stdin, terminal: true });
  err.line("Type the secret, then Enter. It is not shown.");
  try {
    for await (const line of lines) return line;
    return "";
  } finally {
    lines.close();
  }
}

async function readPipedSecret(): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_BYTES) throw fileTooLarge(INPUT);
    chunks.push(chunk);
  }
  return singleValue(Buffer.concat(chunks), INPUT);
}

export async function run(invocation: Invocation<Options>): Promise<void> {
  const { args, options, json, out, err } = invocation;
  const [key] = args;
  // The options and the key are checked first, so that nobody types a secret in vain.
  if (key === undefined && options.env !== undefined)
    throw usageError("--env needs a key to write to.", "Name the key before the options.");
  const encrypt = await encrypterFor(readRecipients(invocation));
  const target = key === undefined ? undefined : await findTarget(invocation, key);
  if (target?.definition.interpolate === false) {
    const hint = 'Remove "interpolate": false from confold.json.';
    throw usageError("An encrypted value is a placeholder, and those are off.", hint);
  }
  const secret = await (process.stdin.isTTY ? promptForSecret(err) : readPipedSecret());
  if (!secret) throw usageError("The secret is empty.", "Give it on standard input.");
  const name = await encrypt(secret);
  const value = `\${secret:${name}}`;
  if (target) {
    // `generate` cannot decrypt the value, so this is the last chance before a deploy to check the
    // secret against the key's type and rules.
    await writeValue(invocation, target, value, { [name]: secret });
  } else if (json) out.json({ ok: true, value });
  else out.line(value);
}

/** An age public key, and where it was given. */
export interface Recipient extends Place {
  key: string;
}

/**
 * Refuses a mix of post-quantum and classic recipients, as the age command does, though its library
 * for JavaScript does not. Any one recipient's key opens the value, so the weakest decides.
 */
function refuseMixedRecipients(recipients: readonly Recipient[]): void {
  const isPostQuantum = ({ key }: Recipient): boolean => /^age1(tag)?pq1/.test(key);
  const classic = recipients.find((recipient) => !isPostQuantum(recipient));
  if (!classic || !recipients.some(isPostQuantum)) return;
  const message =
    "Post-quantum and classic recipients cannot be mixed: this classic one would leave the value open to a quantum computer.";
  const hint = "Use recipients of one kind. age-keygen -pq makes a post-quantum identity.";
  throw configError("usage", message, { source: classic.source, hint });
}

/**
 * Checks the recipients, and returns a function that encrypts a secret for them. Its result is the
 * name to put in a `${secret:…}` placeholder: the age prefix, then the ciphertext in base64.
 */
export async function encrypterFor(
  recipients: readonly Recipient[],
): Promise<(secret: string) => Promise<string>> {
  const encrypter = new (await importAge()).Encrypter();
  for (const { key, ...place } of recipients) {
    try {
      encrypter.addRecipient(key);
    } catch {
      // The text may be a private key given by mistake, so neither it nor the library's message
      // is shown.
      const hint = "A recipient starts with age1. age-keygen -y FILE prints that of an identity.";
      throw configError("usage", "This is not an age recipient.", { ...place, hint });
    }
  }
  refuseMixedRecipients(recipients);
  return async (secret) =>
    AGE_PREFIX + Buffer.from(await encrypter.encrypt(secret)).toString("base64");
}
