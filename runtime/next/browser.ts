// The entry point of `confold/next/browser`, which only the plugin's own code imports. In a page, a
// public output holds types and no values, and asks the server for those of its environment.

import { configError, own, type LoadOptions, type Source } from "../core/internal.js";
import { restoreTypes } from "../history/exact-json.js";
import type { PublicValues } from "./public-values.js";

type Served = PublicValues["confold"][string];

async function ask(url: string, output: string): Promise<Served | undefined> {
  try {
    // A redirect would lead to a login page.
    const response = await fetch(url, { redirect: "manual" });
    return own(((await response.json()) as PublicValues).confold, output) as Served | undefined;
  } catch {
    return undefined;
  }
}

/**
 * Asks at each address in turn, and gives a function that adds the answer to a load's options. A
 * failure waits for that load, so that the parts of the page that read no config still run.
 */
export async function fetchValues(
  urls: readonly string[],
  output: string,
): Promise<(options?: LoadOptions) => LoadOptions> {
  let served: Served | undefined;
  for (const url of urls) served ??= await ask(url, output);
  if (served) restoreTypes(served.values, served.types);

  return (options = {}) => {
    if (!served) {
      const hint = "Let that path through any middleware or proxy, and see the server's log.";
      const message = `The server did not give the public values at ${urls[0] ?? ""}.`;
      throw configError("source-failed", message, { hint });
    }
    const { environment, values } = served;
    if ((options.environment ?? environment) !== environment) {
      const message = `This page has only the values of ${environment}, which its server runs in.`;
      throw configError("unknown-environment", message, { hint: "Drop the environment option." });
    }
    const server: Source = { name: "server", kind: "chain", read: () => values };
    return { ...options, environment, sources: [server, ...(options.sources ?? [])] };
  };
}
