import js from "@eslint/js";
import { createTypeScriptImportResolver } from "eslint-import-resolver-typescript";
import { importX } from "eslint-plugin-import-x";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

const source = ["src/**/*.ts", "generator/**/*.ts", "runtime/**/*.ts"];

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
            { target: "./generator", from: "./src" },
            { target: "./runtime", from: ["./src", "./generator"] },
            { target: "./runtime/core", from: "./runtime", except: ["./core"] },
          ],
        },
      ],
    },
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
