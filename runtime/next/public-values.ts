// How a Next.js server hands the values of its public outputs to a page.

import type { Table } from "../core/internal.js";
import type { TypeNote } from "../history/exact-json.js";

/** The server's reply, as JSON. Each public output is under its name in confold.json. */
export interface PublicValues {
  confold: Record<string, { environment: string; values: Table; types: TypeNote[] }>;
}
