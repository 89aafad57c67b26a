// Works out what `confold init` writes. It overwrites no file and no npm script, so it is safe to
// run again.

import { existsSync, lstatSync } from "node:fs";
import path from "node:path";
import { configFiles } from "../../generator/discover/candidates.js";
import { Folder } from "../../generator/discover/folder.js";
import { suggestEnvironments } from "../../generator/discover/layout-checks.js";
import { isVariableMap } from "../../generator/discover/names.js";
import { DEFAULT_SETTINGS, SETTINGS_FILE } from "../../generator/discover/settings.js";
import type { Settings } from "../../generator/discover/settings.js";
import { outputName, type OutputPlan } from "../../generator/emit/output-file.js";
import { analyze } from "../../generator/model/analyze.js";
import { planAsGenerated } from "../../generator/output/plan.js";
import { isEmpty, isError, runAsync } from "../../runtime/core/internal.js";
import { findUpwards } from "../../runtime/disk/paths.js";
import { isPrivateFile } from "../../runtime/layers/document.js";
import { toJson } from "../text.js";
import { runsInScripts, scriptedOut } from "../workspace/scripts.js";
import { NEST_MODULE, nestModule } from "./nest-module.js";
import { chooseOutputs, sourceFolder, specifierOf, type OutputSettings } from "./outputs.js";
import { hasClientCode, readProject, type Project } from "./project.js";
import { planScripts, type ScriptsPlan } from "./scripts.js";
import { starterFiles, type StarterFormat } from "./starters.js";

export interface InitPlan extends ScriptsPlan {
  /** Undefined if there is no package.json. */
  project: Project | undefined;
  /** The new files, each named by its path from the config folder. */
  files: { file: string; name: string; content: string }[];
  /** What the new confold.json holds. It is empty if none is written. */
  settings: Partial<Settings>;
  /** The settings that would fit, if a confold.json is there and names no output. */
  lacking: OutputSettings;
  /** The outputs that the folder has afterwards. */
  outputs: OutputPlan[];
}

/** What the config folder has so far. */
interface Contents {
  hasConfig: boolean;
  hasPublicKeys: boolean;
  /** The environments, if they cannot be told from the layout. */
  environments?: Record<string, string[]>;
}

async function contentsOf(folder: Folder): Promise<Contents> {
  const files = configFiles(folder).filter((file) => !isPrivateFile(file) && !isVariableMap(file));
  const { model, issues = [] } = folder.files.length ? await analyze({ dir: folder.dir }) : {};
  // Config that confold does not read, such as node-config's `default.js`, is still config.
  const hasUnreadConfig = issues.some(({ code }) => code === "file-not-read");
  const hasUnclearLayout = issues.some((issue) => issue.code === "layout" && isError(issue));
  return {
    hasConfig: files.length > 0 || hasUnreadConfig || !!folder.settings.environments,
    hasPublicKeys: !!model?.hasPublicKeys(),
    ...(hasUnclearLayout && { environments: suggestEnvironments(files) }),
  };
}

async function nestModuleFor(project: Project, output: string): Promise<[string, string]> {
  const folder = sourceFolder(project) as string;
  const file = path.join(folder, NEST_MODULE);
  const { formatAsUser } = await import("../../generator/emit/typescript/emit.js");
  return [file, await formatAsUser(nestModule(specifierOf(output, folder, project)), file)];
}

export async function planInit(given: string, format: StarterFormat): Promise<InitPlan> {
  const folder = new Folder({ dir: given });
  const { dir } = folder;
  if (existsSync(dir)) await runAsync(folder.scan());
  // A config folder may hold a package.json that only sets `type`, so the search starts above it.
  const manifest = findUpwards("package.json", dir === process.cwd() ? dir : path.dirname(dir));
  const project = manifest === undefined ? undefined : await readProject(manifest);
  const { hasConfig, hasPublicKeys, environments } = await contentsOf(folder);
  const texts = hasConfig ? {} : starterFiles(format, hasClientCode(project));

  const scriptTexts = Object.values(project?.manifest.scripts ?? {}).map(String);
  const out = project && scriptedOut(runsInScripts(project.root, scriptTexts), dir);
  const namesOutputs =
    !!out || !!folder.settings.outputs || folder.settings.out !== DEFAULT_SETTINGS.out;
  const fitting = namesOutputs ? {} : chooseOutputs(dir, project, hasPublicKeys || !hasConfig);
  const hasSettings = existsSync(path.join(dir, SETTINGS_FILE));
  const settings = hasSettings ? {} : { ...fitting, ...(environments && { environments }) };
  if (!isEmpty(settings)) texts[SETTINGS_FILE] = `${toJson(settings)}\n`;
  const lacking = hasSettings ? fitting : {};
  const outputs = planAsGenerated({ dir, settings: { ...folder.settings, ...settings } }, out);
  // Only the first run writes the module, so that one which was moved or deleted stays so.
  if (project?.framework === "nest" && !project.isJavaScript && !isEmpty(texts)) {
    const [file, code] = await nestModuleFor(project, (outputs[0] as OutputPlan).file);
    texts[outputName(dir, file)] = code;
  }

  const files = Object.entries(texts)
    .map(([name, content]) => ({ file: path.join(dir, name), name, content }))
    // `lstatSync` also sees a broken symlink, which must not be written through.
    .filter(({ file }) => !lstatSync(file, { throwIfNoEntry: false }));
  const scripts = project ? planScripts(project, dir) : { scripts: [], taken: [], writes: [] };
  return { project, files, settings, lacking, outputs, ...scripts };
}
