import { afterEach, expect, test, vi } from "vitest";
import { build, failure } from "../../support/sandbox.js";

const FILES = { "dev.yaml": "a: 1", "prod.yaml": "a: 2" };
const NOTHING = { APP_ENV: "" };

function openPage(url: string, mark = "document") {
  vi.stubGlobal(mark, {});
  vi.stubGlobal("location", new URL(url));
}

afterEach(() => vi.unstubAllGlobals());

test.each(["http://localhost:5173", "http://shop.localhost", "http://127.0.0.1", "http://[::1]"])(
  "a page at %s gets dev, with a warning that only pedantic fails on",
  async (url) => {
    const { load } = await build(FILES);
    openPage(url);
    const config = load(NOTHING, { strict: true });
    expect(config.environment).toBe("dev");
    expect(config.warnings).toMatchObject([{ code: "assumed-environment", severity: "warning" }]);
    expect(() => load(NOTHING, { pedantic: true })).toThrow("Nothing selects an environment");
  },
);

test.each([
  ["https://shop.test", "document"],
  ["https://localhost.shop.test", "document"],
  ["file:///app/index.html", "document"],
  ["https://shop.test/worker.js", "importScripts"],
])("a page at %s does not get dev", async (url, mark) => {
  const { load } = await build(FILES);
  openPage(url, mark);
  expect((await failure(() => load(NOTHING))).issues).toMatchObject([
    { code: "unknown-environment", hint: expect.stringContaining("load({ environment })") },
  ]);
});

test("a page loads quietly if it selects, has one environment, or is a test runner's", async () => {
  const [several, one] = [await build(FILES), await build({ "dev.yaml": "a: 1" })];
  openPage("https://shop.test");
  expect(several.load(NOTHING, { environment: "prod" }).warnings).toEqual([]);
  expect(several.load({ ...NOTHING, NODE_ENV: "test" }).warnings).toEqual([]);
  expect(one.load(NOTHING).warnings).toEqual([]);
});
