import { existsSync, lstatSync, readdirSync } from "node:fs";
import path from "node:path";
import { configFiles } from "../../../generator/discover/candidates.js";
import { Folder } from "../../../generator/discover/folder.js";
import { suggestEnvironments } from "../../../generator/discover/layout-checks.js";
import { isVariableMap } from "../../../generator/discover/names.js";
import { SETTINGS_FILE } from "../../../generator/discover/settings.js";
import { forwardSlashes } from "../../../generator/emit/path-text.js";
import { analyze } from "../../../generator/model/analyze.js";
import { isError, printable, runAsync } from "../../../runtime/core/internal.js";
import { findUpwards } from "../../../runtime/disk/upwards.js";
import { writeFiles } from "../../../runtime/disk/write.js";
import { isPrivateFile } from "../../../runtime/layers/document.js";
import { planScripts } from "../../init/scripts.js";
import { STARTERS, type StarterFormat } from "../../init/starters.js";
import { toJson } from "../../text.js";
import type { Invocation } from "../command.js";
import { shownPath } from "../terminal.js";

// `confold init` starts a config folder, or adds what an existing one lacks. It overwrites no file
// and no npm script, so it is safe to run again.

/**
 * The files that the folder needs, as name -> content: the starter files if it has no config, or a
 * confold.json that lists the environments if they cannot be told from its layout.
 */
async function missingFiles(dir: string, format: StarterFormat): Promise<Record<string, string>> {
  const folder = new Folder({ dir });
  if (existsSync(dir)) await runAsync(folder.scan());
  const files = configFiles(folder).filter((file) => !isPrivateFile(file) && !isVariableMap(file));
  const issues = folder.files.length ? (await analyze({ dir })).issues : [];
  // Config that confold does not read, such as node-config's `default.js`, is still config.
  const hasUnreadConfig = issues.some(({ code }) => code === "file-not-read");
  if (!files.length && !hasUnreadConfig && !folder.settings.environments) return STARTERS[format];
  const hasUnclearLayout = issues.some((issue) => issue.code === "layout" && isError(issue));
  if (!hasUnclearLayout || existsSync(path.join(dir, SETTINGS_FILE))) return {};
  return { [SETTINGS_FILE]: `${toJson({ environments: suggestEnvironments(files) })}\n` };
}

/** Says how to generate the code and import it. `scripts` are the npm scripts that were added. */
function printNextSteps({ dir, out }: Invocation, scripts: string[]): void {
  const script = scripts.find((name) => name !== "config:check");
  const command = script ? `npm run ${script}` : "npx confold generate";
  const file = path.posix.join(forwardSlashes(shownPath(dir, ".")), "config.gen.js");
  // A specifier that does not start with `/`, `./` or `../` would name a package.
  const specifier = /^\.{0,2}\//.test(file) ? file : `./${file}`;
  const settings = printable(shownPath(dir, SETTINGS_FILE));
  out.line(`\nNext, run ${out.paint("bold", command)}, and in your app:\n`);
  out.line(`  import { keys, load } from ${printable(JSON.stringify(specifier))};\n`);
  out.line("That is TypeScript, as an ES module. For plain JavaScript or require(), put");
  out.line(`{ "out": "config.gen.mjs" } in ${settings}.`);
  if (readdirSync(dir).some((name) => name.startsWith("default."))) {
    const guide = "docs/migrating.md in the package has the rest.";
    out.line("\nComing from node-config? APP_ENV selects the environment; to keep NODE_ENV, put");
    out.line(`{ "envVar": "NODE_ENV" } in ${settings}. ${guide}`);
  }
}

export async function run(invocation: Invocation<{ format?: StarterFormat }>): Promise<void> {
  const { dir, options, json, out } = invocation;
  const newFiles = Object.entries(await missingFiles(dir, options.format ?? "yaml"))
    .map(([name, content]) => ({ file: path.join(dir, name), name, content }))
    // `lstatSync` also sees a broken symlink, which must not be written through.
    .filter(({ file }) => !lstatSync(file, { throwIfNoEntry: false }));
  const manifest = findUpwards("package.json", path.resolve(dir, ".."));
  const { scripts = [], writes = [] } = manifest ? planScripts(manifest, path.resolve(dir)) : {};
  await writeFiles([...newFiles, ...writes]);
  const created = newFiles.map(({ name }) => name);
  if (json) {
    out.json({ ok: true, created, scripts });
    return;
  }

  for (const name of created)
    out.line(`${out.paint("green", "Created")} ${printable(shownPath(dir, name))}`);
  for (const name of scripts) out.line(`${out.paint("green", "Added")} the npm script ${name}`);
  if (!created.length && !scripts.length) out.line("Nothing is missing.");
  if (created.includes(SETTINGS_FILE)) {
    const advice = "Check their order: later files win.";
    out.line(`\nThe lists in ${SETTINGS_FILE} go by file names alone. ${advice}`);
  }
  if (!manifest) out.line("\nThere is no package.json, so no npm scripts were added.");
  printNextSteps(invocation, scripts);
}
