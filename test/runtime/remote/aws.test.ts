import { SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import { SSMClient } from "@aws-sdk/client-ssm";
import { expect, test } from "vitest";
import { awsSecrets } from "../../../runtime/remote/aws-secrets.js";
import { awsSsm } from "../../../runtime/remote/aws-ssm.js";
import { failure } from "../../support/sandbox.js";
import { app } from "./app.js";
import { awsError, awsStandIn } from "./stand-ins/aws.js";
import { json, TOKEN } from "./stand-ins/server.js";

const start = async (base?: string) => ({ ...(await awsStandIn()), ...(await app(base)) });

test("SSM is read page by page, and only a throttled page is repeated", async () => {
  const { load, access, parameters, server, handler } = await start();
  for (let index = 0; index < 25; index++) parameters.set(`/app/limits/n${index}`, [String(index)]);
  server.next.push(handler, awsError("ThrottlingException"), (_, response) =>
    json(response, 200, { Parameters: [], NextToken: "010" }),
  );
  const config = await load(awsSsm({ ...access, path: "/app/" }));
  expect(config.paths("limits")).toHaveLength(26);
  expect(server.calls.map(({ body }) => JSON.parse(body).NextToken)).toEqual([
    undefined,
    "10",
    "10",
    "010",
    "20",
  ]);
  const error = await failure(() => load(awsSsm({ ...access, path: "/app", maxBytes: 1000 })));
  expect(error.issues[0]?.code).toBe("limit");
});

test("pages that never end are refused", async () => {
  const { load, access, server } = await start();
  server.always = (_, response) => json(response, 200, { Parameters: [], NextToken: "same" });
  await failure(() => load(awsSsm({ ...access, path: "/app", retries: 0 })));
  expect(server.calls).toHaveLength(2);
});

test("a SecureString alone is decrypted and masked, through the caller's client", async () => {
  const { load, access, parameters } = await start();
  parameters
    .set("/app/db/user", ["hunter2", "SecureString"])
    .set("/app/hosts", ["b,c", "StringList"]);
  const config = await load(awsSsm({ client: new SSMClient(access), path: "app" }));
  expect(config.get("db.user")).toBe("hunter2");
  expect(config.dump()).toMatchObject({ db: { user: "[secret]" }, hosts: ["b", "c"] });
});

test("SSM serves placeholders by relative and by full name", async () => {
  const { load, access, parameters } = await start(
    'a: "${secret:x/y} ${secret:/shared/z} ${secret:/none} ${secret:a#b}"',
  );
  parameters.set("/app/x/y", ["1", "SecureString"]).set("/shared/z", ["2", "SecureString"]);
  expect(
    (await load([], { secrets: [awsSsm({ ...access, path: "/app" }), () => "-"] })).get("a"),
  ).toBe("1 2 - -");
});

test.each([
  ["AccessDeniedException", "The role needs secretsmanager:GetSecretValue", 1],
  ["InvalidSignatureException", "Check the AWS credentials", 1],
  ["ResourceNotFoundException", "does not exist", 1],
  ["ThrottlingException", "ThrottlingException", 2],
])("%s is explained without the session token", async (type, words, calls) => {
  const { load, access, server } = await start();
  server.always = awsError(type);
  const { message } = await failure(() =>
    load(awsSecrets({ ...access, secretId: "app", retries: 1 })),
  );
  expect(message).toContain(words);
  expect(message).not.toContain(TOKEN);
  expect(server.calls).toHaveLength(calls);
});

test("a secret is fields, or with at one value", async () => {
  const { load, access, secrets } = await start();
  secrets.set("json", '{"user": "u", "max_conn": 7}').set("json AWSPENDING", '{"user": "next"}');
  secrets.set("plain", Buffer.from("{hunter2"));
  const client = new SecretsManagerClient(access);
  const db = async (options: object) => (await load(awsSecrets({ client, ...options }))).get("db");
  expect(await db({ secretId: "json", at: "db" })).toMatchObject({ user: "u", maxConn: 7 });
  expect(await db({ secretId: "json", at: "db", versionStage: "AWSPENDING" })).toMatchObject({
    user: "next",
  });
  expect(await db({ secretId: "json", at: "db.password" })).toMatchObject({
    password: secrets.get("json"),
  });
  expect(await db({ secretId: "plain", at: "db.password" })).toMatchObject({
    password: "{hunter2",
  });
  const { message } = await failure(() => db({ secretId: "plain" }));
  expect(message).toContain("not a JSON object");
  expect(message).not.toContain("hunter2");
});

test("placeholders name a field or a secret, and rotation is picked up", async () => {
  const { watch, access, secrets } = await start(
    'a: "${secret:own} ${secret:prod/key} ${secret:prod/db#user}"',
  );
  secrets.set("app", '{"own": 1}').set("prod/key", "2").set("prod/db", '{"user": "3"}');
  const { live, reaches } = await watch(awsSecrets({ ...access, secretId: "app", interval: 20 }));
  expect([live.current.get("a"), live.current.dump()]).toEqual(["1 2 3", { a: "[secret]" }]);
  secrets.set("prod/db", '{"user": "4"}');
  await reaches("a", "1 2 4");
});

test("a request that a wrong clock spoils is signed again, with the server's time", async () => {
  const { load, access, secrets, server, handler } = await start();
  secrets.set("app", '{"SERVER_PORT": 81}');
  const serverTime = new Date(Date.now() + 366 * 86_400_000);
  server.always = (call, response) => {
    const signedIn = Number(String(call.headers["x-amz-date"]).slice(0, 4));
    if (signedIn > new Date().getUTCFullYear()) return handler(call, response);
    return json(
      response,
      400,
      { __type: "InvalidSignatureException" },
      { date: serverTime.toUTCString() },
    );
  };
  expect((await load(awsSecrets({ ...access, secretId: "app" }))).get("server.port")).toBe(81);
  expect(server.calls).toHaveLength(2);
});

test("a name that is no field, and that the role may not read, goes to the next store", async () => {
  const { load, access, secrets, policy } = await start('a: "${secret:name}"');
  secrets.set("app", "{}").set("name", "real");
  policy.secrets = ["app"];
  const source = awsSecrets({ ...access, secretId: "app" });
  const read = async (store = source) =>
    (await load([], { secrets: [store, () => "next"] })).get("a");
  expect(await read()).toBe("next");
  expect(source.isDown?.()).toBe(false);
  // Without a secretId the name can only mean a secret.
  expect((await failure(() => read(awsSecrets(access)))).message).toContain("AccessDenied");

  policy.secrets.push("name");
  expect(await read()).toBe("real");
  policy.secrets.pop();
  expect((await failure(read)).message).toContain("AccessDenied");
});

test("a refusal by KMS is an error for any name, since the secret exists", async () => {
  const { load, access, secrets, server, handler } = await start('a: "${secret:name}"');
  secrets.set("app", "{}");
  server.next.push(handler, (_, response) =>
    json(response, 400, {
      __type: "AccessDeniedException",
      Message: "Access to KMS is not allowed",
    }),
  );
  const stores = [awsSecrets({ ...access, secretId: "app" }), () => "next"];
  expect((await failure(() => load([], { secrets: stores }))).message).toContain("kms:Decrypt");
});
