import { expect, test } from "vitest";
import { etcd } from "../../../runtime/remote/etcd.js";
import { failure } from "../../support/sandbox.js";
import { app, eventually } from "./app.js";
import { etcdStandIn } from "./stand-ins/etcd.js";
import { hang, json, serve, status, TOKEN } from "./stand-ins/server.js";

const access = { prefix: "/app", username: "app", password: TOKEN, retries: 0, interval: 600_000 };

test("every member is tried, and the one that answers is kept", async () => {
  const { load } = await app();
  const [{ server, set }, down, frozen] = [
    await etcdStandIn(),
    await serve(status(503)),
    await serve(hang),
  ];
  set("/app/server/port", "81");
  const source = etcd({
    ...access,
    endpoints: [down, frozen, server].map((each) => each.address).join(),
    timeout: 500,
  });
  for (let round = 0; round < 4; round++) expect((await load(source)).get("server.port")).toBe(81);
  expect(Math.max(down.calls.length, frozen.calls.length)).toBeLessThanOrEqual(1);
});

test("a watch on compacted history reads again, and is no error", async () => {
  const { server, set, state } = await etcdStandIn();
  const { reaches, errors } = await (
    await app()
  ).watch(etcd({ ...access, endpoints: server.address }));
  await eventually(server.waiting).toBe(1);
  server.next.push((_, response) => {
    response.end(JSON.stringify({ header: { revision: "2" } }));
    set("/app/server/port", "82");
    state.compacted = ++state.revision;
  });
  set("/app/server/port", "81");
  await reaches("server.port", 82);
  expect(errors).toEqual([]);
});

test("a learner's refusal goes to the next member, and a wrong password to none", async () => {
  const { load } = await app();
  const [{ server, set }, other] = [await etcdStandIn(), await etcdStandIn()];
  set("/app/server/port", "81");
  const endpoints = [server.address, other.server.address];
  await failure(() => load(etcd({ ...access, endpoints, password: "wrong" })));
  expect(server.calls.length + other.server.calls.length).toBe(1);

  other.server.always = (_, response) =>
    json(response, 400, { code: 9, message: "etcdserver: rpc not supported for learner" });
  for (let round = 0; round < 20; round++)
    expect((await load(etcd({ ...access, endpoints }))).get("server.port")).toBe(81);
});
