import type { CommandSpec, OptionSpec } from "../command.js";

// Every command's arguments, options and help. Each command's code is in the file of its name, and
// is imported only when it runs. program.ts adds `--dir` and `--json` to all of them.

const STRICTNESS = [
  { flags: "--strict", summary: "turn warnings into errors, but for the kinds that upgrades add" },
  { flags: "--pedantic", summary: "turn every warning into an error" },
];

const ENV = {
  flags: "--env <name>",
  summary: "the environment; by default, the one that the app would select",
};

const ENV_TO_EDIT = {
  flags: "--env <name>",
  summary: "the environment whose file to edit; by default, the one that the app would select",
};

const CHECK = { flags: "--check", summary: "write nothing, and fail if the file is out of date" };

/** The options of the commands that read the app's code. */
const APP = [
  {
    flags: "--project <path>",
    summary: "the app's folder or tsconfig; by default, the package that holds the config folder",
  },
  outOption("the generated file, if generate is run with --out"),
];

function formatOption(choices: string[], summary: string): OptionSpec {
  return { flags: "--format <format>", summary, choices };
}

function outOption(summary: string): OptionSpec {
  return { flags: "--out <file>", summary };
}

/** In the order in which `confold --help` lists them. */
export const COMMANDS: CommandSpec[] = [
  {
    usage: "init [dir]",
    summary: "start a config folder, or add what an existing one lacks",
    examples: ["confold init --format toml"],
    options: [formatOption(["yaml", "toml", "json"], "of the starter files; yaml by default")],
    load: () => import("./init.js"),
  },
  {
    usage: "migrate [dir]",
    summary: "switch an app from node-config: its folder, scripts and imports",
    examples: ["confold migrate --dry-run --verify", "confold migrate"],
    options: [
      { flags: "--dry-run", summary: "list the changes, and make none" },
      { flags: "--verify", summary: "switch only if every environment equals node-config's" },
    ],
    load: () => import("./migrate.js"),
  },
  {
    usage: "generate [dir]",
    summary: "check every environment, and write the typed code",
    examples: [
      "confold generate",
      "confold generate --out src/config.gen.ts --watch",
      "confold generate --public --only prod --out web/config.gen.ts",
    ],
    options: [
      outOption("the file to write: .ts, or .js, .mjs or .cjs with declarations"),
      { flags: "--only <environment>", summary: "hold this environment's values alone" },
      { flags: "--public", summary: "hold only the @public keys, for a browser" },
      { flags: "--plain", summary: "hold constants and no runtime; it needs --only" },
      { flags: "--watch", summary: "generate again at every change" },
      { flags: "--check", summary: "write nothing, and fail if an output is out of date" },
      ...STRICTNESS,
    ],
    load: () => import("./generate.js"),
  },
  {
    usage: "check [dir]",
    summary: "check every environment, and list what each needs at deploy",
    examples: ["confold check", "APP_ENV=prod confold check --deploy && node server.js"],
    options: [
      { flags: "--deploy", summary: "also load one environment with the present variables" },
      {
        flags: "--secret-files",
        summary: "with --deploy, read NAME_FILE variables as secretFiles() does",
      },
      ENV,
      formatOption(["text", "github"], "github prints workflow annotations"),
      ...STRICTNESS,
    ],
    load: () => import("./check.js"),
  },
  {
    usage: "print",
    summary: "print an environment's values, with secrets masked",
    examples: ["confold print --env prod --sources"],
    options: [
      ENV,
      { flags: "--file <file>", summary: "print one file with its imports instead" },
      formatOption(["yaml", "json", "toml", "env"], "yaml by default"),
      { flags: "--sources", summary: "say where each value comes from" },
      { flags: "--reveal", summary: "show secrets" },
    ],
    load: () => import("./print.js"),
  },
  {
    usage: "explain <key>",
    summary: "show a key's value, type, rules, variables and origin",
    examples: ["confold explain server.port --env prod"],
    options: [ENV],
    load: () => import("./explain.js"),
  },
  {
    usage: "diff [from] [to]",
    summary: "compare two environments, or all of them with a git revision",
    examples: ["confold diff stage prod", "confold diff --base origin/main --format markdown"],
    options: [
      { flags: "--base <revision>", summary: "show what has changed since this git revision" },
      formatOption(["text", "markdown"], "markdown suits a pull request"),
    ],
    load: () => import("./diff.js"),
  },
  {
    usage: "set <key> <value>",
    summary: "check a value, and write it to an environment's own file or another",
    examples: [
      "confold set server.port 8443 --env prod",
      "confold set log.level info --file base.yaml",
    ],
    options: [
      ENV_TO_EDIT,
      { flags: "--file <file>", summary: "write this file instead, and create it if need be" },
    ],
    takesValue: true,
    load: () => import("./set.js"),
  },
  {
    usage: "encrypt [key]",
    summary: "encrypt standard input with age, and write it to a key or print it",
    examples: ["confold encrypt database.password --env prod --recipient age1… < password.txt"],
    options: [
      ENV_TO_EDIT,
      { flags: "--recipient <keys...>", summary: "the public keys that may decrypt it" },
      {
        flags: "--recipients-file <file>",
        summary: "a public key on each line; by default, age-recipients.txt in the config folder",
      },
    ],
    // The secret belongs on standard input, but may be given as an argument by mistake.
    takesValue: true,
    load: () => import("./encrypt.js"),
  },
  {
    usage: "docs [dir]",
    summary: "write a Markdown reference of every key, or a .env.example",
    examples: ["confold docs", "confold docs --format env --check"],
    options: [
      formatOption(["markdown", "env"], "markdown by default"),
      outOption(
        "the file, or - to print; CONFIG.md in the config folder, or the app's .env.example",
      ),
      CHECK,
    ],
    load: () => import("./docs.js"),
  },
  {
    usage: "schema [dir]",
    summary: "write a JSON Schema of the config files, for editors",
    examples: ["confold schema", "confold schema --resolved --env prod --out -"],
    options: [
      { flags: "--resolved", summary: "describe a whole loaded config, not one file" },
      { flags: "--env <name>", summary: "add the rules that hold in this environment alone" },
      outOption("the file, or - to print; config.schema.json in the config folder by default"),
      CHECK,
    ],
    load: () => import("./schema.js"),
  },
  {
    usage: "usage [dir]",
    summary: "list where the app reads each key, and the keys that it never reads",
    examples: ["confold usage", "confold usage --check"],
    options: [...APP, { flags: "--check", summary: "fail if a key is never read" }],
    load: () => import("./usage.js"),
  },
  {
    usage: "rename <old> <new>",
    summary: "rename a key or table in the config files and the app, and generate again",
    examples: ["confold rename db.poolSize db.maxConnections --keep-alias --dry-run"],
    options: [
      { flags: "--dry-run", summary: "show the diff, and change nothing" },
      { flags: "--keep-alias", summary: "add @alias, so that the old variables go on working" },
      ...APP,
    ],
    load: () => import("./rename.js"),
  },
  {
    usage: "lsp",
    summary: "run the language server, for editors",
    examples: ["confold lsp --stdio"],
    options: [
      { flags: "--stdio", summary: "talk over standard input and output, as it does by default" },
      { flags: "--clientProcessId <id>", summary: "end when this process does" },
    ],
    load: () => import("./lsp.js"),
  },
];
