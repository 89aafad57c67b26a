import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { toDefinition } from "../../../generator/model/definition.js";
import { load, type LoadedConfig } from "../../../runtime/core/index.js";
import { fetchValues } from "../../../runtime/next/browser.js";
import { publicValues } from "../../../runtime/next/server.js";
import { build, chain, failure } from "../../support/sandbox.js";

const BASE = `wait: 30s # @type duration
day: 2024-02-29 # @type date
big: 9007199254740993
most: .inf
text: $\${KEPT}
nothing: null
# @merge append
hosts: [a]
`;

async function serve() {
  const app = await build(chain(BASE, "hosts: [b]"));
  const config = app.load({ APP_WAIT: "1m" }) as LoadedConfig;
  const server = http.createServer(({ url }, response) => {
    if (url === "/values")
      response.end(
        JSON.stringify(
          publicValues({ "web.ts": { definition: app.definition, shared: () => config } }),
        ),
      );
    else response.end(url === "/other" ? "null" : "<html>Log in</html>");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const inPage = async (paths: string[], options = {}) => {
    const withServed = await fetchValues(
      paths.map((each) => origin + each),
      "web.ts",
    );
    return load(
      toDefinition(app.model.unredacted, { embed: false }),
      withServed({ env: {}, ...options }),
    );
  };
  return { config, inPage };
}

test("a page gets exactly the server's values, from the first address that has them", async () => {
  const { config, inPage } = await serve();
  const { environment, values } = await inPage(["/login", "/other", "/values"]);
  expect(environment).toBe("prod");
  expect(values).toEqual(config.values);
  expect(values).toMatchObject({
    wait: 60_000,
    big: 9007199254740993n,
    text: "${KEPT}",
    hosts: ["a", "b"],
  });
});

test("with no reply, or when asked for another environment, the load fails", async () => {
  const { inPage } = await serve();
  expect((await failure(() => inPage(["/login"]))).message).toContain("Let that path through");
  expect((await failure(() => inPage(["/values"], { environment: "dev" }))).message).toContain(
    "only the values of prod",
  );
});

test("a public output that was given the whole config still serves only its own keys", async () => {
  const base =
    'api:\n  url: a # @public\n  key: "" # @secret\nhost: b\n# @public\nflags: { x: true }';
  const app = await build(chain(base));
  const { definition } = await app.importGenerated({ public: true });
  const shared = () => app.load({ APP_API_KEY: "hidden" }) as LoadedConfig;
  const { confold } = publicValues({ web: { definition, shared } });
  expect(confold["web"]?.values).toEqual({ api: { url: "a" }, flags: { x: true } });
});
