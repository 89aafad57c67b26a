import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { AWS_VARIABLES, awsStandIn } from "../runtime/remote/stand-ins/aws.js";
import { consulStandIn } from "../runtime/remote/stand-ins/consul.js";
import { etcdStandIn } from "../runtime/remote/stand-ins/etcd.js";
import { kubernetesStandIn } from "../runtime/remote/stand-ins/kubernetes.js";
import { hang, json, serve, status, TOKEN } from "../runtime/remote/stand-ins/server.js";
import { chain, ROOT, sandbox, writeFiles } from "../support/sandbox.js";

const IMPORTS = `
  import { watch } from "confold/node";
  import { awsSecrets } from "confold/sources/aws-secrets";
  import { awsSsm } from "confold/sources/aws-ssm";
  import { consul } from "confold/sources/consul";
  import { etcd } from "confold/sources/etcd";
  import { http } from "confold/sources/http";
  import { kubernetes } from "confold/sources/kubernetes";
  import { withMetrics } from "confold/prometheus";
  import { withTracing } from "confold/otel";
  import { definition, loadAsync } from "./config.gen.mjs";`;

const run = promisify(execFile);

/** An app that has `peers` installed itself. */
async function project(peers: string[] = []) {
  const { root, generate } = sandbox(chain("port: 1"));
  await generate({ out: path.join(root, "config.gen.mjs") });
  for (const name of peers) {
    const [from, to] = [
      path.join(ROOT, "node_modules", name),
      path.join(root, "node_modules", name),
    ];
    fs.symlinkSync(from, to, "junction");
  }
  const node = async (script: string, variables = {}) => {
    writeFiles(root, { "app.mjs": IMPORTS + script });
    const env = { APP_ENV: "prod", ...AWS_VARIABLES, ...variables };
    return run(process.execPath, ["app.mjs"], { cwd: root, env, timeout: 60_000 });
  };
  return { root, node };
}

test("after close, no stream, request, retry or timer keeps the process alive", async () => {
  const { root, node } = await project();
  const [aws, cluster, kv, kube] = [
    await awsStandIn(),
    await etcdStandIn(),
    await consulStandIn(),
    await kubernetesStandIn(),
  ];
  aws.secrets.set("app", "{}");
  kube.set("shop/configmaps/app", { PORT: "2" });
  writeFiles(root, { kubeconfig: kube.kubeconfig });
  const [frozen, busy] = [await serve(hang), await serve(status(429, { "retry-after": "200" }))];
  for (const { next } of [frozen, busy]) next.push((_, response) => json(response, 200, {}));

  const output = await node(
    `const slow = { interval: 600000, timeout: 600000, optional: true };
    const aws = ${JSON.stringify(aws.access)};
    const sources = [
      http({ ...slow, url: "${frozen.address}", interval: 10 }),
      http({ ...slow, url: "${busy.address}", interval: 10 }),
      etcd({ ...slow, endpoints: "${cluster.server.address}", prefix: "/app", username: "app", password: "${TOKEN}" }),
      consul({ ...slow, address: "${kv.server.address}", prefix: "app", token: "${TOKEN}" }),
      awsSsm({ ...slow, ...aws, path: "/app" }),
      awsSecrets({ ...slow, ...aws, secretId: "app" }),
      kubernetes({ ...slow, configMap: "app" }),
    ];
    const live = await watch(definition, withMetrics(withTracing({ sources })));
    console.log(live.current.get("port"));
    setTimeout(live.close, 500);`,
    { KUBECONFIG: path.join(root, "kubeconfig") },
  );
  expect(output).toMatchObject({ stdout: "2\n", stderr: "" });
  expect([frozen.calls.length, busy.calls.length]).toEqual([2, 2]);
});

test("over the workers of a cluster, the gauges give the worst of them", async () => {
  const { node } = await project(["prom-client"]);
  // Only the first worker is refused: first a change, and then by the store.
  const replies = [{ port: 2 }, { port: "no number" }];
  const server = await serve((call, response) => {
    const body = call.url.pathname === "/1" ? replies.shift() : { port: 2 };
    return body ? json(response, 200, body) : status(503)(call, response);
  });
  const { stdout } = await node(`
    import cluster from "node:cluster";
    import { once } from "node:events";
    import { AggregatorRegistry } from "prom-client";
    const registry = new AggregatorRegistry();
    if (cluster.isPrimary) {
      const workers = [cluster.fork(), cluster.fork(), cluster.fork()];
      await Promise.all(workers.map((worker) => once(worker, "message")));
      console.log(await registry.clusterMetrics());
      for (const worker of workers) worker.kill();
    } else {
      const { id } = cluster.worker;
      const sources = [http({ url: "${server.address}/" + id, interval: 200, retries: 0 })];
      const onError = ({ message }) => message.includes("503") && process.send("ready");
      await watch(definition, withMetrics({ sources, onError }));
      if (id !== 1) process.send("ready");
    }`);
  expect(stdout).toContain('\nconfold_source_down{source="http"} 1\n');
  expect(stdout).toContain("\nconfold_change_refused 1\n");
  const lastSuccess = Number(/^confold_last_success_timestamp_seconds (.*)/m.exec(stdout)?.[1]);
  expect(lastSuccess).toBeGreaterThan(performance.timeOrigin / 1000);
  expect(lastSuccess).toBeLessThan(Date.now() / 1000);
});

test("a missing peer gives its install command, also for an optional source", async () => {
  const { root, node } = await project();
  const installed = path.join(root, "node_modules/confold");
  fs.unlinkSync(installed);
  for (const name of ["dist", "package.json"]) {
    fs.cpSync(path.join(ROOT, name), path.join(installed, name), { recursive: true });
  }
  const { dependencies } = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8"));
  for (const name of Object.keys(dependencies)) {
    const link = path.join(root, "node_modules", name);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(path.join(ROOT, "node_modules", name), link, "junction");
  }
  const { access } = await awsStandIn();
  const { stdout } = await node(`
    const aws = { ...${JSON.stringify(access)}, optional: true };
    const sources = [awsSsm({ ...aws, path: "/a" }), awsSecrets({ ...aws, secretId: "a" }), kubernetes({ secret: "a" })];
    for (const work of [() => loadAsync({ sources }), () => withMetrics({}), () => withTracing({})]) {
      await Promise.resolve().then(work).catch((error) => console.log(error.message));
    }`);
  expect(stdout.match(/(?<=Run: npm install ).*/g)).toEqual([
    "@aws-sdk/client-ssm",
    "@aws-sdk/client-secrets-manager",
    "@kubernetes/client-node",
    "prom-client",
    "@opentelemetry/api",
  ]);
});

test("the official clients and a watch's options fit the declared types", async () => {
  const { root } = await project([
    "@aws-sdk",
    "@kubernetes",
    "@opentelemetry",
    "@types",
    "https-proxy-agent",
    "prom-client",
  ]);
  writeFiles(root, {
    "typed.ts": `${IMPORTS}
      import { SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
      import { SSMClient } from "@aws-sdk/client-ssm";
      import type { KubeConfig } from "@kubernetes/client-node";
      import * as api from "@opentelemetry/api";
      import { vault } from "confold/sources/vault";
      import { HttpsProxyAgent } from "https-proxy-agent";
      import * as client from "prom-client";
      declare const [ssm, manager, kubeConfig]: [SSMClient, SecretsManagerClient, KubeConfig];
      const sources = [awsSsm({ client: ssm }), kubernetes({ secret: "a", kubeConfig })];
      await loadAsync(withMetrics({ environment: "prod", secrets: awsSecrets({ client: manager }) }, { client, registry: new client.Registry() }));
      await watch(definition, withMetrics(withTracing({ sources, onChange: (config) => config.get("port").toFixed() }, { api })));
      vault({ address: "", agent: new HttpsProxyAgent(""), tls: async () => ({ ca: "" }), login: { method: "kubernetes", role: "a" } });
      // @ts-expect-error
      vault({ address: "", tls: () => "text" });
      // @ts-expect-error
      await loadAsync(withTracing({ environment: "none" }));`,
  });
  const flags =
    "--noEmit --strict --exactOptionalPropertyTypes --skipLibCheck --module nodenext --types node typed.ts";
  const tsc = path.join(ROOT, "node_modules/typescript/bin/tsc");
  const { stdout } = await run(process.execPath, [tsc, ...flags.split(" ")], { cwd: root }).catch(
    (error: unknown) => error as { stdout: string },
  );
  expect(stdout).toBe("");
});
