// What a name says about a file or an environment, for the rules that the build and a load share.

/** Hidden files other than `.env*`, package manifests, lock files, tsconfig and JSON Schemas. */
export const OTHER_TOOLS_FILE =
  /(^|\/)(\.(?!env)[^/]*|package(-lock)?\.json|pnpm-[^/]*\.yaml|[jt]sconfig[^/]*\.json|([^/]*\.)?schema\.json)$/;

/** Hidden folders and installed packages are never searched for config files. */
export function isSkippedFolder(name: string): boolean {
  return name.startsWith(".") || name === "node_modules";
}

/**
 * True for a name such as `default` or `app`. A folder's only file gives it to its environment,
 * but it does not say where the app runs.
 */
export function isGenericName(environment: string): boolean {
  return /^(defaults?|base|common|main|config|settings|app|application)$/i.test(environment);
}
