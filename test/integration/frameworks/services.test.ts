// The recipes that need no browser: NestJS, the test runners and a workspace.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { eventually, jsonFiles, useProjects } from "./project.js";

const { create, packed } = useProjects();

/** The settings that `nest new` writes. */
const NEST = {
  ...jsonFiles({
    "package.json": {
      scripts: {
        build: "nest build",
        start: "nest start",
        "start:dev": "nest start --watch",
        "start:prod": "node dist/main",
        test: "jest",
      },
      dependencies: { "@nestjs/common": "*", "@nestjs/core": "*" },
      jest: {
        moduleFileExtensions: ["js", "json", "ts"],
        rootDir: "src",
        testRegex: ".*\\.spec\\.ts$",
        transform: { "^.+\\.(t|j)s$": "ts-jest" },
        testEnvironment: "node",
      },
    },
    "nest-cli.json": {
      collection: "@nestjs/schematics",
      sourceRoot: "src",
      compilerOptions: { deleteOutDir: true },
    },
    "tsconfig.json": {
      compilerOptions: {
        ...{
          module: "nodenext",
          moduleResolution: "nodenext",
          target: "ES2023",
          outDir: "./dist",
          baseUrl: "./",
        },
        ...{
          esModuleInterop: true,
          isolatedModules: true,
          declaration: true,
          removeComments: true,
          sourceMap: true,
        },
        ...{
          emitDecoratorMetadata: true,
          experimentalDecorators: true,
          incremental: true,
          skipLibCheck: true,
          strictNullChecks: true,
        },
      },
    },
    "tsconfig.build.json": {
      extends: "./tsconfig.json",
      exclude: ["node_modules", "test", "dist", "**/*spec.ts"],
    },
  }),
  "src/main.ts": `import { NestFactory } from "@nestjs/core";
    import { AppModule } from "./app.module";
    void NestFactory.create(AppModule).then((app) => app.listen(process.env.PORT!, "127.0.0.1"));`,
};

test("NestJS: a Jest test overrides a value, and the build starts with the injected config", async () => {
  const app = create(NEST);
  app.follow("nestjs");
  fs.rmSync(path.join(app.root, "config"), { recursive: true });
  const server = await app.serve("npm run start:prod", {
    APP_ENV: "prod",
    APP_DATABASE_PASSWORD: "given",
  });
  expect(await (await fetch(server.url)).text()).toBe("db.internal");

  const withoutSecret = await app.start("npm run start:prod", { APP_ENV: "prod" });
  await eventually(() => expect(withoutSecret.status).toBe(1));
  expect(withoutSecret.output).toContain("APP_DATABASE_PASSWORD");
});

test.each(["jest --preset ts-jest", "vitest run --globals"])(
  "the recipe for tests passes under %s",
  (runner) => {
    const app = create(
      jsonFiles({
        "package.json": { scripts: { test: runner } },
        "tsconfig.json": {
          compilerOptions: {
            strict: true,
            target: "es2022",
            module: "commonjs",
            rootDir: "src",
            types: ["jest"],
          },
        },
      }),
    );
    app.follow("testing");
    app.edit("config/test.yaml", "db.test", "db.edited");
    expect(app.attempt("npm test").output).toContain("postgres://db.edited/shop");
  },
);

function workspace(root: object, version: string) {
  const confold = `file:${packed.tarball}`;
  const service = (name: string) => ({
    [`services/${name}/package.json`]: {
      name,
      type: "module",
      dependencies: { confold, "@acme/config": version },
    },
    [`services/${name}/tsconfig.json`]: {
      compilerOptions: { strict: true, module: "nodenext", outDir: "dist", types: [] },
    },
  });
  return create(
    jsonFiles({
      "package.json": { ...root, devDependencies: { confold } },
      ...service("orders"),
      ...service("billing"),
    }),
  );
}

test("a pnpm workspace: two services share a package's layers, and compile after a rename there", () => {
  const repo = workspace({}, "workspace:*");
  repo.follow("monorepos");
  const printed = (name: string) =>
    repo.run(
      `cd services/${name} && tsc && confold generate --check > /dev/null && node dist/main.js`,
    );
  expect(printed("orders")).toBe("2\n");
  expect(printed("billing")).toBe("5\n");
  expect(repo.read("services/billing/main.ts")).toContain("values.database.maxConnections");
  expect(fs.readdirSync(path.join(repo.root, "packages/config")).sort()).toEqual([
    "base.yaml",
    "package.json",
  ]);

  // npm lays the packages out in another way, and the generated files must not show it.
  const withNpm = workspace({ workspaces: ["packages/*", "services/*"] }, "*");
  for (const name of [
    "packages/config/package.json",
    "packages/config/base.yaml",
    "services/orders/config/dev.yaml",
  ])
    withNpm.write({ [name]: repo.read(name) });
  withNpm.run("npm install && npm exec --workspace orders confold generate");
  const output = "services/orders/config/config.gen.ts";
  expect(withNpm.read(output)).toBe(repo.read(output));
});
