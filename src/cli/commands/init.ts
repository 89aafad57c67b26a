import { existsSync, lstatSync, readdirSync } from "node:fs";
import path from "node:path";
import { configFiles } from "../../../generator/discover/candidates.js";
import { Folder } from "../../../generator/discover/folder.js";
import { suggestEnvironments } from "../../../generator/discover/layout-checks.js";
import { isVariableMap } from "../../../generator/discover/names.js";
import { SETTINGS_FILE } from "../../../generator/discover/settings.js";
import { findUpwards } from "../../../generator/discover/upwards.js";
import { analyze } from "../../../generator/model/analyze.js";
import { isError, printable, runAsync } from "../../../runtime/core/internal.js";
import { writeFiles } from "../../../runtime/disk/write.js";
import { isPrivateFile } from "../../../runtime/layers/document.js";
import { planScripts } from "../../init/scripts.js";
import { STARTERS, type StarterFormat } from "../../init/starters.js";
import type { Invocation } from "../command.js";
import { shownPath } from "../output/issues.js";
import { toJson } from "../terminal.js";

/** A starter for a folder with no config; for one whose layout needs them, the settings. */
async function missingFiles(dir: string, format: StarterFormat): Promise<Record<string, string>> {
  const folder = new Folder({ dir });
  if (existsSync(dir)) await runAsync(folder.scan());
  const files = configFiles(folder).filter((file) => !isPrivateFile(file) && !isVariableMap(file));
  const hasSettings = existsSync(path.join(dir, SETTINGS_FILE));
  const issues = folder.files.length ? (await analyze({ dir })).issues : [];
  const hasCodeLayers = issues.some(({ code }) => code === "file-not-read");
  if (!files.length && !hasCodeLayers && !folder.settings.environments) return STARTERS[format];
  const needsList =
    !hasSettings && issues.some((issue) => issue.code === "layout" && isError(issue));
  return needsList
    ? { [SETTINGS_FILE]: `${toJson({ environments: suggestEnvironments(files) })}\n` }
    : {};
}

export async function run({
  dir,
  options,
  json,
  out,
}: Invocation<{ format?: StarterFormat }>): Promise<number> {
  const files = Object.entries(await missingFiles(dir, options.format ?? "yaml")).filter(
    ([file]) => !lstatSync(path.join(dir, file), { throwIfNoEntry: false }),
  );
  const manifest = findUpwards("package.json", path.resolve(dir, ".."));
  const { added: scripts = [], writes = [] } = manifest
    ? planScripts(manifest, path.resolve(dir))
    : {};
  const newFiles = files.map(([name, content]) => ({ file: path.join(dir, name), name, content }));
  await writeFiles([...newFiles, ...writes]);
  const created = files.map(([file]) => file);
  if (json) {
    out.line(toJson({ ok: true, created, scripts }));
    return 0;
  }
  for (const file of created)
    out.line(`${out.paint("green", "Created")} ${printable(shownPath(dir, file))}`);
  for (const name of scripts) out.line(`${out.paint("green", "Added")} the npm script ${name}`);
  if (!created.length && !scripts.length) out.line("Nothing is missing.");
  if (created.includes(SETTINGS_FILE))
    out.line(
      `\nThe lists in ${SETTINGS_FILE} go by file names alone. Check their order: later files win.`,
    );
  if (!manifest) out.line("\nThere is no package.json, so no npm scripts were added.");
  const generate = scripts.find((name) => name !== "config:check");
  const module = path.posix.join(shownPath(dir, ".").replaceAll(path.sep, "/"), "config.gen.js");
  out.line(
    `\nNext, run ${out.paint("bold", generate ? `npm run ${generate}` : "npx confold generate")}, and in your app:\n`,
  );
  out.line(
    `  import { keys, load } from ${printable(JSON.stringify(/^\.{0,2}\//.test(module) ? module : `./${module}`))};\n`,
  );
  const settings = printable(shownPath(dir, SETTINGS_FILE));
  out.line(`That is TypeScript, as an ES module. For plain JavaScript or require(), put`);
  out.line(`{ "out": "config.gen.mjs" } in ${settings}.`);
  if (readdirSync(dir).some((file) => /^default\./.test(file))) {
    out.line(`\nComing from node-config? APP_ENV selects the environment; to keep NODE_ENV, put`);
    out.line(
      `{ "envVar": "NODE_ENV" } in ${settings}. docs/migrating.md in the package has the rest.`,
    );
  }
  return 0;
}
