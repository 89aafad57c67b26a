import { existsSync } from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline";
import { keyLines } from "../../../runtime/age/library.js";
import { MAX_BYTES } from "../../../runtime/core/internal.js";
import { readBytes } from "../../../runtime/disk/read.js";
import { decode, fileTooLarge } from "../../../runtime/formats/read/decode.js";
import { trialLoad } from "../../../runtime/save/trial-load.js";
import { singleValue } from "../../../runtime/sources/single-value.js";
import { encrypterFor, type Recipient } from "../../encrypt/encrypter.js";
import { usageError, type Invocation } from "../command.js";
import { toJson } from "../terminal.js";
import { findTarget, write } from "./set.js";

const RECIPIENTS_FILE = "age-recipients.txt";
const INPUT = "standard input";

type EncryptInvocation = Invocation<{
  env?: string;
  recipient?: string[];
  recipientsFile?: string;
}>;

function recipientsOf({ dir, options }: EncryptInvocation): Recipient[] {
  const usual = path.join(dir, RECIPIENTS_FILE);
  const { recipient = [] } = options;
  const named = options.recipientsFile ?? (!recipient.length && existsSync(usual) ? usual : "");
  const file = path.resolve(named);
  const listed = named ? keyLines(decode(readBytes(file, file), file)) : [];
  // With no line, an issue shows no excerpt of what may be an identity file.
  const recipients = [
    ...recipient.map((key) => ({ key, source: "--recipient" })),
    ...listed.map(({ key, line }) => ({ key, source: `${named}:${line}` })),
  ];
  if (recipients.length) return recipients;
  throw usageError(
    "There is no recipient to encrypt for.",
    `Pass --recipient age1…, or list the public keys in ${usual}.`,
  );
}

/** One line. With no output stream, what is typed is not shown. */
async function askForSecret({ err }: EncryptInvocation): Promise<string> {
  const lines = createInterface({ input: process.stdin, terminal: true });
  err.line("Type the secret, then Enter. It is not shown.");
  try {
    for await (const line of lines) return line;
    return "";
  } finally {
    lines.close();
  }
}

async function readSecret(): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > MAX_BYTES) throw fileTooLarge(INPUT);
    chunks.push(chunk);
  }
  return singleValue(Buffer.concat(chunks), INPUT);
}

export async function run(invocation: EncryptInvocation): Promise<number> {
  const { args, options, dir, json, out } = invocation;
  const [key] = args;
  if (key === undefined && options.env !== undefined)
    throw usageError("--env needs a key to write to.", "Name the key before the options.");
  const encrypt = await encrypterFor(recipientsOf(invocation));
  const target = key === undefined ? undefined : await findTarget(invocation, key);
  if (target?.definition.interpolate === false)
    throw usageError(
      "An encrypted value is a placeholder, and those are off.",
      'Remove "interpolate": false from confold.json.',
    );
  const secret = await (process.stdin.isTTY ? askForSecret(invocation) : readSecret());
  if (!secret) throw usageError("The secret is empty.", "Give it on standard input.");
  const name = await encrypt(secret);
  const value = `\${secret:${name}}`;
  if (!target) {
    out.line(json ? toJson({ ok: true, value }) : value);
    return 0;
  }
  // The build cannot open the value, so this is the last chance before a deploy to check it.
  const trial = { ...target, dir, secrets: { [name]: secret } };
  await write(invocation, target, value, (file, text) => trialLoad(trial, file, text));
  return 0;
}
