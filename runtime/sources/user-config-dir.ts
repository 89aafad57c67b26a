import { homedir } from "node:os";
import { posix, win32 } from "node:path";

// This serves `files()`, but stays apart so that an app can bundle it without the parsers.

interface Machine {
  platform: string;
  env: Readonly<Record<string, string | undefined>>;
  home: string;
}

/** `userConfigDir` for any machine, so that each platform's rule can be tested on every other. */
export function configDirOn({ platform, env, home }: Machine, app: string): string {
  if (platform === "win32")
    return win32.join(env["APPDATA"] || win32.join(home, "AppData", "Roaming"), app);
  // The XDG specification says to ignore a relative path.
  const xdgHome = env["XDG_CONFIG_HOME"] ?? "";
  if (posix.isAbsolute(xdgHome)) return posix.join(xdgHome, app);
  const belowHome = platform === "darwin" ? "Library/Application Support" : ".config";
  return posix.join(home, belowHome, app);
}

/** The user's own config folder for `app`, such as `~/.config/shop`. It may not exist. */
export function userConfigDir(app: string): string {
  return configDirOn({ platform: process.platform, env: process.env, home: homedir() }, app);
}
