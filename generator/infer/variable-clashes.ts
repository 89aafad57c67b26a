// Warns where the names of the keys' variables are not those that their writer has in mind.

import {
  formatPath,
  isRequiredRule,
  supplyingVariable,
  upperCase,
  variableName,
  warning,
} from "../../runtime/core/internal.js";
import type { Definition, Issue } from "../../runtime/core/internal.js";
import { noEnvDepth, variableForKey } from "../../runtime/layers/variable-for-key.js";
import { SETTINGS_FILE } from "../discover/settings.js";
import { isConcrete, keysBelow, samplePath, tagsNamed, warningAt, type Key } from "../keys/key.js";

/**
 * Variables that a system sets for ends of its own. Those that an app does mean to read, such as
 * PORT, HOST, TZ, DEBUG, CI and NODE_ENV, are left out.
 */
const SYSTEM_VARIABLES = [
  // POSIX systems, their shells and terminals
  "USER|LOGNAME|HOME|PATH|PWD|OLDPWD|SHELL|SHLVL|TERM|COLORTERM|TERM_PROGRAM|COLUMNS|LINES",
  "LANG|LANGUAGE|LC_\\w+|MAIL|EDITOR|VISUAL|PAGER|BROWSER|DISPLAY|HOSTNAME|HOSTTYPE|TMPDIR|MANPATH",
  "LESS|XDG_\\w+|SSH_(CLIENT|CONNECTION|TTY|AUTH_SOCK)|SUDO_(USER|UID|GID|COMMAND)|DESKTOP_SESSION",
  // Windows, and Linux within it
  "USERNAME|USERDOMAIN|USERPROFILE|COMPUTERNAME|SESSIONNAME|OS|TEMP|TMP|PUBLIC|PROMPT|WINDIR",
  "APPDATA|LOCALAPPDATA|PROGRAMDATA|PROGRAMFILES|HOMEDRIVE|HOMEPATH|SYSTEMROOT|SYSTEMDRIVE|NAME",
  // npm, Node's image for Docker, systemd and Kubernetes
  "NODE|NODE_VERSION|NODE_PATH|NODE_OPTIONS|YARN_VERSION|INIT_CWD|COLOR|INVOCATION_ID|KUBERNETES_(PORT|SERVICE_\\w+)",
];
const SYSTEM_VARIABLE = new RegExp(`^(${SYSTEM_VARIABLES.join("|")})$`);

function warnOfSystemVariable(key: Key, root: Key, envPrefix: string, issues: Issue[]): void {
  const { scope } = key;
  // A table takes only JSON, which no system variable holds.
  if (!isConcrete(scope) || key.fields) return;
  const names = [variableName(envPrefix, scope), envPrefix + scope.map(upperCase).join("_")];
  const name = names.find((each) => SYSTEM_VARIABLE.test(each));
  const [first] = key.occurrences;
  if (!name || !first || noEnvDepth(root.shape, scope)) return;
  if (tagsNamed(key, "env").some(({ argument }) => argument.split(/\s+/).includes(name))) return;
  const hint = `Tag it @noEnv, with an @env of its own if it needs one. If that is meant, tag it @env ${name}.`;
  issues.push(
    warningAt(first, "system-variable", `takes its value from ${name}, which the system sets.`, {
      hint,
    }),
  );
}

/** The core's hint for a missing value names the key's own variable, which `@noEnv` has taken away. */
function correctHint({ scope, shape }: Key, root: Key, definition: Definition): void {
  const rules = shape.rules?.filter(isRequiredRule) ?? [];
  if (!rules.length || !noEnvDepth(root.shape, samplePath(scope))) return;
  const name = isConcrete(scope) ? variableForKey(definition, root.shape, scope) : undefined;
  if (name === supplyingVariable({ definition }, samplePath(scope))) return;
  for (const rule of rules)
    rule.message ??= name ? `Set ${name}.` : "Give it in a file or a source: it has @noEnv.";
}

export function checkVariableNames(root: Key, definition: Definition, issues: Issue[]): void {
  const { envPrefix } = definition;
  const keys = [...keysBelow(root)];
  for (const key of keys) {
    warnOfSystemVariable(key, root, envPrefix, issues);
    correctHint(key, root, definition);
  }
  const sample = keys.find(({ scope, fields }) => isConcrete(scope) && !fields)?.scope;
  if (!sample || !/[A-Za-z\d]$/.test(envPrefix)) return;
  const path = samplePath(sample);
  const message = `envPrefix has no _ at its end, so the variable of ${formatPath(path)} is ${variableName(envPrefix, path)}.`;
  const details = {
    file: SETTINGS_FILE,
    hint: `Write "${envPrefix}_".`,
    suggestion: `${envPrefix}_`,
  };
  issues.push(warning("joined-prefix", message, details));
}
