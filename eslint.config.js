import js from "@eslint/js";
import { createTypeScriptImportResolver } from "eslint-import-resolver-typescript";
import { importX } from "eslint-plugin-import-x";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

const source = ["src/**/*.ts", "generator/**/*.ts", "runtime/**/*.ts"];

/** Zones that let each folder of `parent` import only the ones listed before it. */
function inOrder(parent, folders) {
  return folders.slice(0, -1).map((folder, index) => ({
    target: `${parent}/${folder}`,
    from: folders.slice(index + 1).map((later) => `${parent}/${later}`),
    message: `The order is ${folders.join(" -> ")}, and no folder imports a later one.`,
  }));
}

const RUNTIME_ORDER = [
  ...["core", "cel", "age", "formats", "disk", "layers", "node-config", "sources"],
  ...["remote", "reload", "history", "save", "telemetry", "next"],
];
const STAGES = ["tags", "discover", "keys", "infer", "check", "model", "narrow", "emit", "output"];

export default defineConfig(
  { ignores: ["dist", "test/fixtures", "**/node_modules"] },
  js.configs.recommended,
  {
    files: ["**/*.js", "**/*.mjs"],
    languageOptions: { globals: { console: "readonly", process: "readonly", URL: "readonly" } },
  },
  {
    files: ["**/*.ts"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/no-invalid-void-type": ["error", { allowAsThisParameter: true }],
      // Config tables are keyed by users' names, so removing a computed key is routine.
      "@typescript-eslint/no-dynamic-delete": "off",
    },
  },
  {
    files: source,
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
      "import-x/resolver-next": [createTypeScriptImportResolver()],
    },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "max-lines": ["error", 400],
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      "import-x/no-restricted-paths": [
        "error",
        {
          zones: [
            ...inOrder(".", ["runtime", "generator", "src"]),
            ...inOrder("./runtime", RUNTIME_ORDER),
            ...inOrder("./generator", STAGES),
            { target: "./runtime/core", from: "./runtime", except: ["./core"] },
            {
              target: ["./src", "./generator", "./runtime/*.ts", "./runtime/!(core)/**"],
              from: "./runtime/core",
              except: ["./internal.ts"],
              message: "Import the core through runtime/core/internal.ts.",
            },
          ],
        },
      ],
    },
  },
  {
    files: source,
    // The two exceptions write scratch files: a cache, and a copy of a git revision.
    ignores: ["runtime/disk/*", "generator/output/last-run.ts", "src/inspect/git-folder.ts"],
    rules: {
      "no-restricted-imports": [
        "error",
        ...["node:fs", "node:fs/promises"].map((name) => ({
          name,
          importNames: ["default", "writeFile", "writeFileSync", "rename", "renameSync", "watch"],
          message: "Write and watch files through runtime/disk.",
        })),
      ],
    },
  },
  {
    files: source,
    ignores: [
      "generator/model/*",
      // They narrow the real values, to embed them or to compare them with those embedded.
      "generator/output/{write-model,outdated,bundled}.ts",
      // --reveal asks for them.
      "src/cli/commands/print.ts",
      // These compare or rewrite what the files hold, and their issues name only keys.
      "src/rename/verify.ts",
      "src/rename/tags.ts",
    ],
    rules: {
      "no-restricted-properties": [
        "error",
        { property: "unredacted", message: "Emitters and tools see only the redacted model." },
      ],
    },
  },
  {
    // A `tls` function has an overload of its own, so that the released option types stay as they are.
    files: ["runtime/remote/{http,etcd,consul,vault}.ts"],
    rules: { "@typescript-eslint/unified-signatures": "off" },
  },
  {
    files: ["runtime/core/**/*.ts"],
    rules: {
      "no-eval": "error",
      "no-restricted-imports": [
        "error",
        {
          patterns: [{ regex: "^[^.]", message: "The core has no dependencies, node: included." }],
        },
      ],
    },
  },
  {
    // Tests import modules that are generated while they run, which have no static types.
    files: ["test/**/*.ts"],
    rules: {
      "@typescript-eslint/no-unsafe-argument": "off",
      "@typescript-eslint/no-unsafe-assignment": "off",
      "@typescript-eslint/no-unsafe-call": "off",
      "@typescript-eslint/no-unsafe-member-access": "off",
      "@typescript-eslint/no-unsafe-return": "off",
    },
  },
  {
    files: ["test/**/*.ts"],
    ignores: ["**/*.isolated.test.ts"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...["stubEnv", "stubGlobal", "useFakeTimers", "mock"].map((property) => ({
          object: "vi",
          property,
          message: "Test files share a process. Name this one *.isolated.test.ts.",
        })),
      ],
    },
  },
);
