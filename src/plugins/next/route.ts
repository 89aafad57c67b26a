// The one route that the plugin adds to an app. It gives pages the public values. Next.js loads every
// route when a production server starts, so this is also where the config is checked.

import { existsSync, rmSync } from "node:fs";
import path from "node:path";
import { MARKER, outputName, toOutput } from "../../../generator/emit/output-file.js";
import type { OutputPlan } from "../../../generator/emit/output-file.js";
import { stringLiteral } from "../../../generator/emit/typescript/syntax.js";
import { generatedText } from "../../../generator/output/plan.js";
import { writeOutputs } from "../../../generator/output/write.js";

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

/** Where the route goes. Next.js looks in `src` only if the project's own folder has no router. */
export function findRoute(project: string, pageExtensions: readonly string[]): Route {
  const find = (name: string): string | undefined =>
    [path.join(project, name), path.join(project, "src", name)].find(existsSync);
  const [app, pages] = [find("app"), find("pages")];
  const preferred = existsSync(path.join(project, "tsconfig.json")) ? "ts" : "js";
  const extension =
    pageExtensions.find((each) => each.endsWith(preferred)) ??
    pageExtensions.find((each) => /[jt]sx?$/.test(each)) ??
    preferred;
  if (pages && !app) {
    const folder = path.join(pages, "api", ROUTE_NAME);
    const file = path.join(folder, `index.${extension}`);
    return { folder, file, url: `/api/${ROUTE_NAME}`, router: "pages" };
  }
  const folder = path.join(app ?? path.join(project, "app"), ROUTE_NAME);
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

export interface RouteContents {
  /** The config folder. */
  dir: string;
  plans: readonly OutputPlan[];
  checkAtStart: boolean;
}

function routeCode(route: Route, { dir, plans, checkAtStart }: RouteContents): string {
  const outputs = plans
    .filter((plan) => !plan.plain)
    .map((plan, index) => ({ ...plan, variable: `output${index}` }));
  const imports = outputs.map(({ variable, file }) => {
    return `import * as ${variable} from ${stringLiteral(outputName(route.folder, file))};`;
  });
  const publicOutputs = outputs
    .filter((output) => output.public)
    .map(({ variable, file }) => `${stringLiteral(outputName(dir, file))}: ${variable}`);
  const checked = checkAtStart ? outputs.map(({ variable }) => variable) : [];
  return `// ${MARKER}. Do not edit: withConfold writes this route at each start.
/* eslint-disable */
// @ts-nocheck
import { loadOrExit, publicValues } from "confold/next/server";
${imports.join("\n")}

loadOrExit([${checked.join(", ")}]);

const publicOutputs = { ${publicOutputs.join(", ")} };

${HANDLERS[route.router]}
`;
}

export async function writeRoute(route: Route, contents: RouteContents): Promise<void> {
  const ignoreAll = `# ${MARKER}.\n*\n`;
  await writeOutputs([
    toOutput(contents.dir, route.file, routeCode(route, contents)),
    toOutput(contents.dir, path.join(route.folder, ".gitignore"), ignoreAll),
  ]);
}

/** For a static export, which fails on a route that needs a server. */
export function removeRoute({ file }: Route): void {
  if (generatedText(file) !== undefined) rmSync(file);
}
