import { isBase, stemOf } from "../../generator/discover/names.js";

// The files that `confold init` writes to an empty config folder.

export type StarterFormat = "yaml" | "toml" | "json";

const yaml = {
  "base.yaml": `server:
  # Port the HTTP server listens on.
  # @format port
  port: 3000
  timeout: 30s # @type duration

database:
  host: localhost
  # Only local environments may keep a secret in a file. Others set APP_DATABASE_PASSWORD.
  password: "" # @secret

logLevel: info # @enum debug info warn error
`,
  "dev.yaml": `pp_imports: [base.yaml]

database:
  password: dev-only

logLevel: debug
`,
  "stage.yaml": `pp_imports: [base.yaml]

database:
  host: db.stage.internal
`,
  "prod.yaml": `pp_imports: [base.yaml]

database:
  host: db.internal

logLevel: warn
`,
};

const toml = {
  "base.toml": `logLevel = "info" # @enum debug info warn error

[server]
# Port the HTTP server listens on.
# @format port
port = 3000
timeout = "30s" # @type duration

[database]
host = "localhost"
# Only local environments may keep a secret in a file. Others set APP_DATABASE_PASSWORD.
password = "" # @secret
`,
  "dev.toml": `pp_imports = ["base.toml"]
logLevel = "debug"

[database]
password = "dev-only"
`,
  "stage.toml": `pp_imports = ["base.toml"]

[database]
host = "db.stage.internal"
`,
  "prod.toml": `pp_imports = ["base.toml"]
logLevel = "warn"

[database]
host = "db.internal"
`,
};

const json = {
  "base.json": `{
  "server": {
    // Port the HTTP server listens on.
    // @format port
    "port": 3000,
    "timeout": "30s" // @type duration
  },
  "database": {
    "host": "localhost",
    // Only local environments may keep a secret in a file. Others set APP_DATABASE_PASSWORD.
    "password": "" // @secret
  },
  "logLevel": "info" // @enum debug info warn error
}
`,
  "dev.json": `{
  "pp_imports": ["base.json"],
  "database": { "password": "dev-only" },
  "logLevel": "debug"
}
`,
  "stage.json": `{
  "pp_imports": ["base.json"],
  "database": { "host": "db.stage.internal" }
}
`,
  "prod.json": `{
  "pp_imports": ["base.json"],
  "database": { "host": "db.internal" },
  "logLevel": "warn"
}
`,
};

/** The config of the same small service in each format: file name -> content. */
const STARTERS: Record<StarterFormat, Record<string, string>> = { yaml, toml, json };

const API_URLS: Record<string, string> = {
  base: "http://localhost:4000",
  stage: "https://api.stage.example.com",
  prod: "https://api.example.com",
};

/** A starter file with `api.url` added. The base file tags it. */
function withPublicKey(format: StarterFormat, text: string, url: string, isBase: boolean): string {
  const comment = (start: string): string =>
    isBase ? `${start} A browser may read this key.\n${start} @public\n` : "";
  if (format === "yaml") return `${text}\napi:\n${comment("  #")}  url: ${url}\n`;
  if (format === "toml") return `${text}\n[api]\n${comment("#")}url = "${url}"\n`;
  const api = `  "api": {\n${comment("    //")}    "url": "${url}"\n  },\n`;
  return text.replace('  "database"', `${api}  "database"`);
}

/** The starter files, by name. A project with client code also gets a key for a browser. */
export function starterFiles(
  format: StarterFormat,
  hasClientCode: boolean,
): Record<string, string> {
  const files = Object.entries(STARTERS[format]).map(([name, text]): [string, string] => {
    const url = hasClientCode && API_URLS[stemOf(name)];
    return [name, url ? withPublicKey(format, text, url, isBase(name)) : text];
  });
  return Object.fromEntries(files);
}
