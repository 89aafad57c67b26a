// Reads and validates confold.json.

import {
  closest,
  didYouMean,
  error,
  isList,
  isTable,
  own,
  throwErrors,
  type Issue,
} from "../../runtime/core/internal.js";
import type { TableNode } from "../../runtime/formats/read/node.js";
import { toPlain } from "../../runtime/formats/read/plain.js";
import { placeOfNode } from "../../runtime/layers/document.js";

export const SETTINGS_FILE = "confold.json";

/** A warning's code, alone or with the key (and all below it) or file that it is about. */
export type Ignore = string | { code: string; key?: string; file?: string };

/** What `confold.json` may hold, with the defaults filled in. */
export interface Settings {
  out: string;
  envVar: string;
  envPrefix: string;
  defaultEnvironment?: string;
  environments?: Record<string, string | string[]>;
  localEnvironments: string[];
  include: string[];
  exclude: string[];
  layout?: "files" | "sections";
  interpolate: boolean;
  embed: boolean;
  standalone: boolean;
  strict: boolean;
  ignore: Ignore[];
}

export const DEFAULT_SETTINGS: Settings = {
  out: "config.gen.ts",
  envVar: "APP_ENV",
  envPrefix: "APP_",
  localEnvironments: ["dev", "development", "test", "local"],
  include: ["**/*"],
  exclude: [],
  interpolate: true,
  embed: true,
  standalone: false,
  strict: false,
  ignore: [],
};

/** What a setting must be: in words for the error, and as a test. */
type Expectation = [expected: string, holds: (value: unknown) => boolean];

const isName = (value: unknown): value is string => typeof value === "string" && value !== "";
const isNames = (value: unknown): value is string[] => isList(value) && value.every(isName);
const isChain = (value: unknown): boolean => isName(value) || (isNames(value) && value.length > 0);
const isIgnore = (value: unknown): boolean =>
  isName(value) ||
  (isTable(value) &&
    isName(value["code"]) &&
    Object.entries(value).every(
      ([key, field]) => ["code", "key", "file"].includes(key) && isName(field),
    ));

const NAMES: Expectation = ["a list of texts", isNames];
const SWITCH: Expectation = ["true or false", (value) => typeof value === "boolean"];

const EXPECTATIONS: Record<keyof Settings | "$schema", Expectation> = {
  $schema: ["text", isName],
  out: ["a file's path", isName],
  envVar: ["a variable's name", (value) => isName(value) && /^[A-Za-z_]\w*$/.test(value)],
  envPrefix: [
    'the start of a variable\'s name, or ""',
    (value) => typeof value === "string" && /^([A-Za-z_]\w*)?$/.test(value),
  ],
  defaultEnvironment: ["an environment's name", isName],
  environments: [
    'a table such as { "prod": ["base.yaml", "env/prod.yaml"] }',
    (value) =>
      isTable(value) && Object.keys(value).length > 0 && Object.values(value).every(isChain),
  ],
  localEnvironments: NAMES,
  include: NAMES,
  exclude: NAMES,
  layout: ['"files" or "sections"', (value) => value === "files" || value === "sections"],
  interpolate: SWITCH,
  embed: SWITCH,
  standalone: SWITCH,
  strict: SWITCH,
  ignore: [
    'a list such as ["near-miss", { "code": "mixed-types", "key": "a.b" }]',
    (value) => isList(value) && value.every(isIgnore),
  ],
};

/** The settings in a parsed confold.json. Throws a `ConfigError` with every invalid one. */
export function toSettings(root: TableNode): Settings {
  const issues: Issue[] = [];
  for (const [name, node] of root.fields) {
    const place = placeOfNode(SETTINGS_FILE, node);
    const [expected = "", holds] = (own(EXPECTATIONS, name) ?? []) as Partial<Expectation>;
    if (!holds) {
      const names = Object.keys(EXPECTATIONS).filter((setting) => setting !== "$schema");
      const advice = didYouMean(closest(name, names), `The settings are ${names.join(", ")}.`);
      issues.push(error("invalid-setting", `${name} is not a setting.`, { ...place, ...advice }));
    } else if (!holds(toPlain(node))) {
      const hint = "Correct it, or remove it to get the default.";
      issues.push(error("invalid-setting", `${name} must be ${expected}.`, { ...place, hint }));
    }
  }
  throwErrors(issues);
  return { ...DEFAULT_SETTINGS, ...(toPlain(root) as Partial<Settings>) };
}
