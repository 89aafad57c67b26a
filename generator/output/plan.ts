// Which modules to generate, and with which options: from the flags, the settings, or the files
// that are there.

import { readFileSync } from "node:fs";
import path from "node:path";
import { configError, printable } from "../../runtime/core/internal.js";
import { forwardSlashes } from "../../runtime/disk/paths.js";
import { SETTINGS_FILE, type OutputSetting } from "../discover/settings.js";
import { filesFor, isGenerated, outputName, type OutputPlan } from "../emit/output-file.js";
import { shellQuote } from "../emit/shell-quote.js";
import { generateCommand, readHeader, type Header } from "../emit/typescript/header.js";
import type { RedactedModel } from "../model/redacted.js";
import type { NarrowOptions } from "../narrow/narrow.js";

type Folder = Pick<RedactedModel, "dir" | "settings">;

/** What a run is asked for: `out` from the working directory, and the flags. */
export type Request = NarrowOptions & { out?: string | undefined };

/** The text of a file that confold generated. Undefined for any other, or for none. */
export function generatedText(file: string): string | undefined {
  try {
    const text = readFileSync(file, "utf8");
    return isGenerated(text) ? text : undefined;
  } catch {
    // Writing the file reports what is wrong with it.
    return undefined;
  }
}

/** How the file that is there now was generated. */
export function headerOnDisk(file: string): Header | undefined {
  const text = generatedText(file);
  return text === undefined ? undefined : readHeader(text);
}

/** One of the `outputs`. `only` is the flag, which wins over the output's own. */
function listedPlan({ dir, settings }: Folder, output: OutputSetting, only?: string): OutputPlan {
  const { out, standalone = settings.standalone, ...options } = output;
  const flags = only === options.only ? {} : { only };
  return {
    ...options,
    only: only ?? options.only,
    standalone,
    file: path.resolve(dir, out),
    flags,
  };
}

function listingOf({ dir, settings }: Folder, file: string): OutputSetting | undefined {
  return settings.outputs?.find(({ out }) => path.resolve(dir, out) === file);
}

/** A file that the flags alone describe. */
function flaggedPlan(folder: Folder, file: string, request: NarrowOptions): OutputPlan {
  const flags = { only: request.only, public: request.public, plain: request.plain };
  return { ...flags, standalone: folder.settings.standalone, file, flags };
}

/** The file that `out` names, or else the `out` setting. */
function pathOf({ dir, settings }: Folder, out: string | undefined): string {
  return out === undefined ? path.resolve(dir, settings.out) : path.resolve(out);
}

function refuseImpossible({ dir }: Folder, plans: readonly OutputPlan[]): void {
  const files = new Set<string>();
  for (const plan of plans) {
    const name = outputName(dir, plan.file);
    if (plan.plain && plan.only === undefined) {
      const hint = 'Pass --only, or give the output an "only".';
      const message = `${name} is plain, and so holds one environment, but none is named.`;
      throw configError(plan.flags.plain ? "usage" : "invalid-setting", message, { hint });
    }
    for (const { file } of filesFor(plan.file)) {
      const details = { file: SETTINGS_FILE, hint: "Give each output a path of its own." };
      if (files.has(file))
        throw configError("invalid-setting", `Two outputs write ${name}.`, details);
      files.add(file);
    }
  }
}

/** The modules that `generate` writes. */
export function planOutputs(folder: Folder, request: Request): OutputPlan[] {
  const { outputs } = folder.settings;
  const isOneFile = !outputs || request.out !== undefined;
  if (!isOneFile && (request.public || request.plain)) {
    const flag = request.public ? "public" : "plain";
    const message = `--${flag} describes one file, but ${SETTINGS_FILE} lists outputs.`;
    const hint = `Name the file with --out, or set "${flag}" in its entry.`;
    throw configError("usage", message, { hint });
  }
  const plans = isOneFile
    ? [flaggedPlan(folder, pathOf(folder, request.out), request)]
    : outputs.map((output) => listedPlan(folder, output, request.only));
  refuseImpossible(folder, plans);
  return plans;
}

/** The environment that each plan holds, for `analyze`'s `needs`. Undefined stands for all. */
export function neededBy(plans: readonly OutputPlan[]): (string | undefined)[] {
  return plans.map(({ only }) => only);
}

/**
 * The folder's modules, and the one at `out`, each with the flags that it was last generated with.
 * This is for a command that was given none: without its `--public`, a browser's file would gain
 * every private key.
 */
export function planAsGenerated(folder: Folder, out?: string): OutputPlan[] {
  const { dir, settings } = folder;
  const files = new Set(settings.outputs?.map((output) => path.resolve(dir, output.out)));
  if (!files.size || out !== undefined) files.add(pathOf(folder, out));
  return [...files].map((file) => {
    const header = headerOnDisk(file);
    const listing = listingOf(folder, file);
    if (listing) return listedPlan(folder, listing, header?.flags.only);
    return flaggedPlan(folder, file, header ?? {});
  });
}

/** The command that writes `file` with these flags, as it is typed in the working directory. */
export function commandFor(folder: Folder, file: string, flags: NarrowOptions): string {
  const { outputs } = folder.settings;
  const isImplied = outputs
    ? listingOf(folder, file) && !flags.public && !flags.plain
    : file === pathOf(folder, undefined);
  const relative = forwardSlashes(path.relative(".", file));
  const quoted = /^[\w./@+-]+$/.test(relative) ? relative : shellQuote(relative);
  return printable(generateCommand(flags) + (isImplied ? "" : ` --out ${quoted}`));
}
