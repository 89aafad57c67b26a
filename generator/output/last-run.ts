// Lets `generate` skip a run whose inputs and outputs have not changed. It must stay quick to
// import, since it runs before the rest of the generator is loaded.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { findUpwards, upwardsFrom } from "../../runtime/disk/paths.js";
import type { Output } from "../emit/output-file.js";
import {
  digest,
  filesBelow,
  FINGERPRINTS,
  listingFingerprint,
  outputFingerprint,
  type Input,
} from "./fingerprints.js";

/** The record on disk: each input with the fingerprint that it had, and what the run reported. */
interface SavedRun<Report> {
  states: [Input, fingerprint: string][];
  report: Report;
}

function fingerprintOf([kind, ...subject]: Input): string | Promise<string> {
  return (FINGERPRINTS[kind] as (...subject: string[]) => string | Promise<string>)(...subject);
}

/**
 * Remembers what a run read and reported, so that the next can see that there is nothing to do.
 * Each input is noted before it is read, so an edit during a run makes the next one a full run.
 * The record holds digests and the report, and any trouble with it only costs a full run.
 */
export class LastRun<Report> {
  private readonly dir: string;
  /** The file that holds the record. Undefined if this run cannot be remembered. */
  private file: string | undefined;
  private readonly fingerprints: SavedRun<Report>["states"] = [];
  /** The files that were in the config folder when the run started. */
  private listed: string[] = [];

  /** `request` is all else that the output or the report depends on. */
  constructor(dir: string, request: unknown) {
    this.dir = path.resolve(dir);
    const packages = findUpwards("node_modules", this.dir);
    const name = digest(JSON.stringify([this.dir, request])).slice(0, 32);
    this.file = packages && path.join(packages, ".cache/confold", `${name}.json`);
  }

  /** The last run's report, if all that it read and wrote is as it was. */
  async recall(): Promise<Report | undefined> {
    if (!this.file) return undefined;
    try {
      const { states, report } = JSON.parse(readFileSync(this.file, "utf8")) as SavedRun<Report>;
      for (const [input, fingerprint] of states)
        if ((await fingerprintOf(input)) !== fingerprint) return undefined;
      return report;
    } catch {
      return undefined;
    }
  }

  /**
   * Call it before any file is read. It gives the `onFile` option for `analyze`, which notes each
   * file.
   */
  start(): (file: string) => void {
    if (!this.file) return () => undefined;
    this.fingerprints.push([["tools"], FINGERPRINTS.tools()]);
    this.listed = filesBelow(this.dir);
    return (name) => {
      const file = path.join(this.dir, name);
      const kind = name.endsWith("/") ? "folder" : "file";
      this.fingerprints.push([[kind, file], FINGERPRINTS[kind](file)]);
    };
  }

  /**
   * Notes prettier's settings for the outputs, so call it before they are formatted. It gives up on
   * remembering the run if that depends on something that no fingerprint covers.
   */
  async noteSettings(include: readonly string[], outputs: readonly string[]): Promise<void> {
    // The listing covers only the config folder, so it would miss a new file outside it.
    if (include.some((glob) => glob.includes("..") || path.isAbsolute(glob))) this.file = undefined;
    if (!this.file) return;
    const { hasComputedOptions, prettierOptions } =
      await import("../emit/typescript/prettier-options.js");
    const note = async (...input: Input): Promise<unknown> =>
      this.fingerprints.push([input, await fingerprintOf(input)]);
    try {
      const folders = new Set(outputs.flatMap((file) => [...upwardsFrom(path.dirname(file))]));
      for (const dir of folders) await note("prettierFiles", dir);
      for (const file of outputs) {
        if (await hasComputedOptions(file)) await note("prettierOptions", file);
        // A plugin is code that may change unseen.
        if ((await prettierOptions(file)).plugins?.length) this.file = undefined;
      }
    } catch {
      this.file = undefined;
    }
  }

  /** Writes the record of a run that succeeded. */
  save(outputs: readonly Output[], report: Report): void {
    if (!this.file) return;
    const files = outputs.map(({ file }) => file);
    const fingerprints = [...this.fingerprints];
    fingerprints.push([["listing", this.dir, ...files], listingFingerprint(this.listed, files)]);
    for (const { file, text } of outputs)
      fingerprints.push([["output", file], outputFingerprint(text)]);
    try {
      mkdirSync(path.dirname(this.file), { recursive: true });
      // A record that is cut short is not JSON, so it needs no atomic write.
      writeFileSync(this.file, JSON.stringify({ states: fingerprints, report }));
    } catch {
      // node_modules may be read-only.
    }
  }
}
