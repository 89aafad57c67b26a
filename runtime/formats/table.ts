// The one list of built-in formats, and the ways to find a format in it.

import { configError } from "../core/internal.js";
import { dotenv } from "./dotenv/format.js";
import type { FileFormat } from "./format.js";
import { hcl } from "./hcl/format.js";
import { ini } from "./ini/format.js";
import { json, json5, jsonc } from "./json/format.js";
import type { Outline } from "./outline/outline.js";
import { scanOutline } from "./outline/scanner.js";
import { properties } from "./properties/format.js";
import { toFileFormat, type Format } from "./read/custom.js";
import { toml } from "./toml/format.js";
import { yaml } from "./yaml/format.js";

export const FORMATS = [yaml, toml, json, jsonc, json5, ini, properties, dotenv, hcl];

/** Captures `env` in `config/.env.production`. */
const LEADING_EXTENSION = /(?:^|[\\/])\.([^.\\/]+)\.[^\\/]*$/;

const MAY_LEAD = FORMATS.flatMap((format) => (format.extensionMayLead ? format.extensions : []));

/** The user's formats come first, so that they win over a built-in one. */
function allFormats(custom: readonly Format[] = []): FileFormat[] {
  return [...custom.map(toFileFormat), ...FORMATS];
}

/** The format that a file's extension, in any letter case, stands for. */
export function formatOfFile(file: string, custom?: readonly Format[]): FileFormat | undefined {
  const name = file.toLowerCase();
  const format = allFormats(custom).find(({ extensions }) =>
    extensions.some((extension) => name.endsWith(`.${extension}`)),
  );
  const leading = LEADING_EXTENSION.exec(name)?.[1] ?? "";
  return !format && MAY_LEAD.includes(leading) ? formatOfFile(`.${leading}`, custom) : format;
}

/** The format with this name, or else with this extension. `file` is named in the error. */
export function formatNamed(name: string, file: string, custom?: readonly Format[]): FileFormat {
  const formats = allFormats(custom);
  const wanted = name.toLowerCase();
  const format =
    formats.find((each) => each.name.toLowerCase() === wanted) ??
    formats.find((each) => each.extensions.includes(wanted));
  if (format) return format;
  const hint = `Use one of ${formats.map((each) => each.name).join(", ")}, or add it with the formats option.`;
  throw configError("unknown-format", `There is no format ${JSON.stringify(name)}.`, {
    file,
    hint,
  });
}

/** Globs that together match the files of every format, for a file watcher. */
export function fileGlobs(custom?: readonly Format[]): string[] {
  const extensions = allFormats(custom).flatMap((format) => format.extensions);
  return [`**/*.{${extensions.join(",")}}`, ...MAY_LEAD.map((extension) => `**/.${extension}.*`)];
}

/** Undefined unless the file's extension is that of a built-in format with an outline. */
export function outlineOf(file: string, text: string): Outline | undefined {
  const syntax = formatOfFile(file)?.syntax;
  return syntax && scanOutline(syntax, text);
}
