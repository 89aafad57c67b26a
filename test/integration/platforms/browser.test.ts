import { beforeAll, expect, onTestFinished, test } from "vitest";
import { openPage } from "../../support/browser.js";
import { example, importInstalled, installPlatforms, MODES } from "./example.js";

beforeAll(installPlatforms);

/** Names, values and docs from the example's private keys. */
const DISTINCT = [
  ...[
    "database",
    "poolSize",
    "maxBody",
    "rateLimits",
    "tracing",
    "sampleRate",
    "dev-only",
    // The runtime has this word too, among the alternatives of a pattern for URL schemes.
    "postgres(?!\\|)",
  ],
  ...["\\.internal", "0\\.0\\.0\\.0", "127\\.0\\.0\\.1", "Address to bind", "1048576", "30000"],
];
/** The runtime's own text has these words too, so they count only in quotes, or as a layer's key. */
const PLAIN = [
  "PORT",
  "server",
  "host",
  "port",
  "timeout",
  "password",
  "log",
  "level",
  "localhost",
  "orders",
];
const PRIVATE = new RegExp(
  [
    ...DISTINCT,
    `(?<=["\`])(${PLAIN.join("|")})(?=\\\\*["\`])`,
    `(?<=(\\n|\\\\n) *)(${PLAIN.join("|")})(?=:)`,
  ].join("|"),
  "g",
);

async function buildPage(mode: (typeof MODES)[number], options: object) {
  const app = await example(mode, options);
  app.write({
    "index.html": '<!doctype html><output></output><script type="module" src="./page.ts"></script>',
    "page.ts": `import { keys, load } from "./config.gen.js";
      const config = load({ environment: "prod" });
      document.querySelector("output")!.textContent = JSON.stringify([config.get(keys.web.baseUrl), config.values]);`,
  });
  const vite = await importInstalled("vite");
  const config = { root: app.dir, configFile: false, logLevel: "warn", build: { sourcemap: true } };
  const { output } = await vite.build(config);
  const served = output.map(({ fileName }) => app.read(`dist/${fileName as string}`)).join("\n");
  return {
    served,
    preview: () => vite.preview({ ...config, preview: { host: "127.0.0.1", port: 0 } }),
  };
}

test.each(MODES)("a Vite page gets the public keys, and nothing else (%s)", async (mode) => {
  const { served, preview } = await buildPage(mode, { public: true });
  expect(served.match(PRIVATE)).toBeNull();

  const server = await preview();
  onTestFinished(() => server.close());
  const { default: playwright } = await importInstalled("playwright-core");
  const { page, errors } = await openPage(playwright);
  await page.goto(server.resolvedUrls.local[0]);
  expect(errors).toEqual([]);
  const baseUrl = "https://orders.example.com";
  expect(JSON.parse(await page.textContent("output"))).toEqual([
    baseUrl,
    { web: { baseUrl, features: ["checkout"] } },
  ]);
});

test("without --public, the same search finds every private word", async () => {
  const { served } = await buildPage("package", {});
  expect(new Set(served.match(PRIVATE)).size).toBe(DISTINCT.length + PLAIN.length);
});
