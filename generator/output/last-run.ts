import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { findUpwards, upwardsFrom } from "../discover/upwards.js";
import type { Output } from "../emit/output-file.js";
import { digest, filesBelow, listingState, outputState, PROBES, type Probe } from "./probes.js";

interface Saved<Report> {
  states: [Probe, state: string][];
  report: Report;
}

function stateOf([kind, ...subject]: Probe): string | Promise<string> {
  return (PROBES[kind] as (...subject: string[]) => string | Promise<string>)(...subject);
}

/**
 * Remembers what a run read and reported, so that the next can see that there is nothing to do.
 * Each input is noted before it is read, so an edit during a run makes the next one a full run.
 * The record holds digests and the report, and any trouble with it only costs a full run.
 */
export class LastRun<Report> {
  private readonly dir: string;
  /** Undefined where nothing can be remembered. */
  private file: string | undefined;
  private readonly states: Saved<Report>["states"] = [];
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
      const { states, report } = JSON.parse(readFileSync(this.file, "utf8")) as Saved<Report>;
      for (const [probe, state] of states) if ((await stateOf(probe)) !== state) return undefined;
      return report;
    } catch {
      return undefined;
    }
  }

  /** Call it first. It gives the `onFile` for `analyze`. */
  start(): (file: string) => void {
    if (!this.file) return () => undefined;
    this.states.push([["tools"], PROBES.tools()]);
    this.listed = filesBelow(this.dir);
    return (name) => {
      const file = path.join(this.dir, name);
      this.states.push([["file", file], PROBES.file(file)]);
    };
  }

  /** Call it before formatting. */
  async noteSettings(include: readonly string[], outputs: readonly string[]): Promise<void> {
    // The listing does not reach outside the folder.
    if (include.some((glob) => glob.includes("..") || path.isAbsolute(glob))) this.file = undefined;
    if (!this.file) return;
    const { hasComputedOptions, prettierOptions } =
      await import("../emit/typescript/prettier-options.js");
    const note = async (...probe: Probe): Promise<unknown> =>
      this.states.push([probe, await stateOf(probe)]);
    try {
      for (const dir of upwardsFrom(path.dirname(outputs[0] as string)))
        await note("prettierFiles", dir);
      for (const file of outputs) {
        if (await hasComputedOptions(file)) await note("prettierOptions", file);
        // A plugin is code that may change unseen.
        if ((await prettierOptions(file)).plugins?.length) this.file = undefined;
      }
    } catch {
      this.file = undefined;
    }
  }

  save(outputs: readonly Output[], report: Report): void {
    if (!this.file) return;
    const files = outputs.map(({ file }) => file);
    const states: Saved<Report>["states"] = [
      ...this.states,
      [["listing", this.dir, ...files], listingState(this.listed, files)],
      ...outputs.map(({ file, text }): [Probe, string] => [["output", file], outputState(text)]),
    ];
    try {
      mkdirSync(path.dirname(this.file), { recursive: true });
      // A record that is cut short is not JSON, so it needs no atomic write.
      writeFileSync(this.file, JSON.stringify({ states, report }));
    } catch {
      // node_modules may be read-only.
    }
  }
}
