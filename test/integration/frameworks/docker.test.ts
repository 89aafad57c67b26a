// No Docker engine is needed: each stage of the Dockerfile is a folder, and its steps run there.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { packInto } from "../../support/pack.js";
import { allTextIn, jsonFiles, projectAt, type Project } from "./project.js";

/** Carries out a Dockerfile whose stages all work in /app, and gives the last stage. */
function buildImage(dockerfile: string, context: Project) {
  const stages = new Map<string, Project>();
  let stage = context;
  let env: Record<string, string> = {};
  let command = "";
  for (const line of dockerfile.split("\n").filter(Boolean)) {
    const [instruction, ...args] = line.split(" ");
    const rest = args.join(" ");
    if (instruction === "FROM") {
      stage = projectAt(fs.mkdtempSync(path.join(context.root, "../stage-")));
      stages.set(`--from=${args.at(-1) ?? ""}`, stage);
      env = {};
    } else if (instruction === "COPY") {
      const from = stages.get(args[0] ?? "");
      const target = args.at(-1) ?? "";
      for (const source of args.slice(from ? 1 : 0, -1)) {
        const origin = path.join((from ?? context).root, source.replace("/app/", ""));
        fs.cpSync(origin, path.join(stage.root, target.endsWith("/") ? source : target), {
          recursive: true,
        });
      }
    } else if (instruction === "RUN") stage.run(rest, env);
    else if (instruction === "ENV") Object.assign(env, Object.fromEntries([rest.split("=")]));
    else if (instruction === "CMD") command = JSON.parse(rest).join(" ");
    else expect(["WORKDIR /app", "USER node"]).toContain(line);
  }
  return {
    root: stage.root,
    run: (more: Record<string, string>) => stage.attempt(command, { ...env, ...more }),
  };
}

test("the Dockerfile builds with no secret, and its image starts as any environment", () => {
  const top = fs.mkdtempSync(path.join(os.tmpdir(), "confold-docker-"));
  onTestFinished(() => fs.rmSync(top, { recursive: true, force: true }));
  const app = projectAt(path.join(top, "shop"));
  app.write(
    jsonFiles({
      "package.json": {
        type: "module",
        scripts: { build: "tsc" },
        dependencies: { confold: `file:${packInto(top)}` },
        devDependencies: { typescript: "5.9.3" },
      },
      "tsconfig.json": {
        compilerOptions: { strict: true, module: "nodenext", rootDir: "src", outDir: "dist" },
      },
    }),
  );
  app.run("npm install");
  app.follow("docker");

  const image = buildImage(app.read("Dockerfile"), app);
  const secret = { APP_DATABASE_PASSWORD: "given" };
  expect(image.run({ APP_ENV: "stage", ...secret }).output).toBe(
    "stage { host: 'db.stage.internal', password: '[secret]' }\n",
  );
  expect(image.run({ APP_ENV: "prod", ...secret }).output).toContain("'db.internal'");
  expect(image.run({ APP_ENV: "prod" })).toEqual({
    status: 1,
    output: expect.stringContaining("APP_DATABASE_PASSWORD"),
  });
  expect(image.run(secret)).toEqual({
    status: 1,
    output: expect.stringContaining("APP_ENV is not set"),
  });

  const others = /dev-only|db\.stage/;
  expect(allTextIn(path.join(image.root, "dist"))).toMatch(others);
  app.run("npx confold generate --only prod && npm run build --ignore-scripts");
  expect(allTextIn(path.join(app.root, "dist"))).not.toMatch(others);
});
