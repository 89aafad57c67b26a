import { usageError } from "./failure.js";

// Checks, builds and describes the URLs of stores.

/** Undefined for anything but an `http:` or `https:` URL. */
export function parseWebUrl(text: string, base?: string): URL | undefined {
  const url = URL.canParse(text, base) ? new URL(text, base) : undefined;
  return url?.protocol === "http:" || url?.protocol === "https:" ? url : undefined;
}

/** Checks an option that holds a store's address. The error leaves it out: it may hold a login. */
export function parseAddress(source: string, option: string, given: unknown): URL {
  const url = parseWebUrl(String(given));
  if (url) return url;
  const message = `The option ${option} must be a URL that starts with http:// or https://.`;
  throw usageError(source, message, "There is no default address.");
}

/** A URL for messages, without its user, password and query, which may be credentials. */
export function describeUrl({ origin, pathname }: URL): string {
  return origin + pathname;
}

/** Query parameters. One whose value is undefined is left out. */
export type Query = Record<string, string | undefined>;

/** Adds `path` to an address, which may have a path of its own, as it does behind a proxy. */
export function urlBelow(address: URL, path: string, query: Query = {}): URL {
  const steps = path.split("/");
  // A URL would resolve these, and so reach another part of the store's API.
  if (steps.includes("..") || steps.includes("."))
    throw usageError(describeUrl(address), "A path in a store cannot have . or .. as a part.");
  const url = new URL(address);
  url.pathname = [address.pathname.replace(/\/$/, ""), ...steps.map(encodeURIComponent)].join("/");
  for (const [name, value] of Object.entries(query))
    if (value !== undefined) url.searchParams.set(name, value);
  return url;
}

/** Drops leading, trailing and doubled slashes: `/shop//prod/` gives `shop/prod`. */
export function trimSlashes(path: string): string {
  return path.split("/").filter(Boolean).join("/");
}
