import path from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { kubernetes } from "../../../runtime/remote/kubernetes.js";
import { failure, sandbox, writeFiles } from "../../support/sandbox.js";
import { app } from "./app.js";
import { kubernetesStandIn } from "./stand-ins/kubernetes.js";
import { TOKEN } from "./stand-ins/server.js";

afterEach(() => void vi.unstubAllEnvs());

/** Two clusters, and a load that tells by its port which of them was read. */
async function start() {
  const [dev, prod, { load }, { root }] = [
    await kubernetesStandIn(),
    await kubernetesStandIn(),
    await app(),
    sandbox(),
  ];
  dev.set("shop/configmaps/app", { SERVER_PORT: "1" });
  prod.set("shop/configmaps/app", { SERVER_PORT: "2" });
  const file = (name: "dev" | "prod", user = `token: ${TOKEN}`, current: string = name) => `
current-context: "${current}"
contexts: [{ name: ${name}, context: { cluster: ${name}, user: me, namespace: shop } }]
clusters:
  - name: ${name}
    cluster: { server: "${{ dev, prod }[name].server.address}", insecure-skip-tls-verify: true }
users: [{ name: me, user: { ${user} } }]`;
  const read = async (list: string[], files: Record<string, string | Uint8Array>) => {
    writeFiles(root, files);
    vi.stubEnv(
      "KUBECONFIG",
      list.map((name) => name && path.join(root, name)).join(path.delimiter),
    );
    return (await load(kubernetes({ configMap: "app", retries: 0 }))).get("server.port");
  };
  return { file, read };
}

test("the first file to set the context, or a name, wins", async () => {
  const { file, read } = await start();
  expect(
    await read(["dev", "prod"], { dev: file("dev"), prod: file("prod", "token: wrong") }),
  ).toBe(1);
  expect(
    await read(["prod", "dev"], { dev: file("dev", "token: wrong"), prod: file("prod") }),
  ).toBe(2);
  expect(await read(["dev", "prod"], { dev: file("dev", undefined, ""), prod: file("prod") })).toBe(
    2,
  );
  expect(
    await read(["own", "dev", "prod"], {
      own: "current-context: dev",
      dev: file("dev", undefined, "prod"),
    }),
  ).toBe(1);
});

test("files that are missing or empty are passed over", async () => {
  const { file, read } = await start();
  expect(await read(["none", "", "empty", "prod"], { empty: "", prod: file("prod") })).toBe(2);
  expect((await failure(() => read(["none"], {}))).message).toContain(
    "None of the files in KUBECONFIG exists.",
  );
});

test("a first file in UTF-16 is read, and one that holds no table is not passed over", async () => {
  const { file, read } = await start();
  const dev = Buffer.from(`\ufeff${file("dev")}`, "utf16le");
  expect(await read(["dev", "prod"], { dev, prod: file("prod") })).toBe(1);
  const { message } = await failure(() => read(["dev", "prod"], { dev: "YXBpVmVyc2lvbg==" }));
  expect(message).toContain("it holds no table");
});

test("a broken file is named, and not quoted", async () => {
  const { file, read } = await start();
  const { message } = await failure(() =>
    read(["dev", "bad"], { dev: file("dev"), bad: `token: [${TOKEN}` }),
  );
  expect(message).toMatch(/The kubeconfig .*bad could not be read/);
  expect(message).not.toContain(TOKEN);
});

test("a tokenFile is relative to its own file, and wins over a token if it can be read", async () => {
  const { file, read } = await start();
  const list = ["first", "a/dev"];
  const files = { first: "{}", "a/token": `${TOKEN}\n` };
  expect(
    await read(list, { ...files, "a/dev": file("dev", "tokenFile: token, token: wrong") }),
  ).toBe(1);
  expect(await read(list, { "a/dev": file("dev", `tokenFile: none, token: ${TOKEN}`) })).toBe(1);
  const { message } = await failure(() => read(list, { "a/dev": file("dev", "tokenFile: none") }));
  expect(message).toContain("none could not be read (ENOENT)");
});

test("a login command is relative to its own file", async () => {
  const { file, read } = await start();
  const reply = JSON.stringify({ status: { token: TOKEN } });
  const command = path.relative(path.join(sandbox().root, "a"), process.execPath);
  const exec = JSON.stringify({ command, args: ["-p", JSON.stringify(reply)] });
  expect(await read(["a/dev"], { "a/dev": file("dev", `exec: ${exec}`) })).toBe(1);
});
