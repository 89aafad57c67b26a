// The one route that the plugin adds to an app. It gives pages the public values.

import { rmSync } from "node:fs";
import path from "node:path";
import { MARKER, outputName, toOutput } from "../../../generator/emit/output-file.js";
import type { OutputPlan } from "../../../generator/emit/output-file.js";
import { stringLiteral } from "../../../generator/emit/typescript/syntax.js";
import { generatedText } from "../../../generator/output/plan.js";
import { writeOutputs } from "../../../generator/output/write.js";
import type { Layout } from "./layout.js";

/** Middleware for languages and logins mostly leaves a path with an extension alone. */
export const ROUTE_NAME = "confold-public.json";

export interface Route {
  /** The folder that holds it and nothing else. */
  folder: string;
  file: string;
  /** Its address, below any `basePath`. */
  url: string;
  router: "app" | "pages";
}

/** Where the route goes. */
export function findRoute({ routers: { app, pages }, root, extension }: Layout): Route {
  if (pages && !app) {
    const folder = path.join(pages, "api", ROUTE_NAME);
    const file = path.join(folder, `index.${extension}`);
    return { folder, file, url: `/api/${ROUTE_NAME}`, router: "pages" };
  }
  const folder = path.join(app ?? path.join(root, "app"), ROUTE_NAME);
  const file = path.join(folder, `route.${extension}`);
  return { folder, file, url: `/${ROUTE_NAME}`, router: "app" };
}

const HANDLERS = {
  app: `export function GET(request) {
  // Reading the request keeps Next.js from prerendering this route.
  request.headers.get("accept");
  return Response.json(publicValues(publicOutputs), { headers: { "cache-control": "no-store" } });
}`,
  pages: `export default function handler(request, response) {
  response.setHeader("cache-control", "no-store").json(publicValues(publicOutputs));
}`,
};

function routeCode(route: Route, dir: string, plans: readonly OutputPlan[]): string {
  const imports = plans.map(({ file }, index) => {
    return `import * as output${index} from ${stringLiteral(outputName(route.folder, file))};`;
  });
  const members = plans.map(
    ({ file }, index) => `${stringLiteral(outputName(dir, file))}: output${index}`,
  );
  return `// ${MARKER}. Do not edit: withConfold writes this route at each start.
/* eslint-disable */
// @ts-nocheck
import { publicValues } from "confold/next/server";
${imports.join("\n")}

const publicOutputs = { ${members.join(", ")} };

${HANDLERS[route.router]}
`;
}

/** `plans` are the outputs to serve. With none the route is removed, as a static export needs. */
export async function writeRoute(
  route: Route,
  dir: string,
  plans: readonly OutputPlan[],
): Promise<void> {
  if (!plans.length) {
    if (generatedText(route.file) !== undefined) rmSync(route.file);
    return;
  }
  await writeOutputs([
    toOutput(dir, route.file, routeCode(route, dir, plans)),
    toOutput(dir, path.join(route.folder, ".gitignore"), `# ${MARKER}.\n*\n`),
  ]);
}
