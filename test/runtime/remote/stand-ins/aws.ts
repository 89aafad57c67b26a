import { base64, json, serve, TOKEN, type Handler } from "./server.js";

/** Keeps the SDK from this machine's settings and from any metadata service. */
export const AWS_VARIABLES = {
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_CONFIG_FILE: "/dev/null",
  AWS_SHARED_CREDENTIALS_FILE: "/dev/null",
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
};

/** Everything that a client needs to talk to `endpoint` and to nothing else. */
export function awsAccess(endpoint: string) {
  const credentials = { accessKeyId: "dummy", secretAccessKey: "dummy", sessionToken: TOKEN };
  return { endpoint, region: "us-east-1", credentials };
}

export const awsError =
  (type: string): Handler =>
  (call, response) =>
    json(response, 400, { __type: type, message: JSON.stringify(call.headers) });

/** SSM and Secrets Manager, after the API models in their SDK clients. */
export async function awsStandIn() {
  const parameters = new Map<string, [value: string, type?: string]>();
  /** By id, or by `id stage` for a stage that is not the current one. */
  const secrets = new Map<string, string | Uint8Array>();
  const policy: { secrets?: string[] } = {};
  const handler: Handler = (call, response) => {
    if (call.headers["x-amz-security-token"] !== server.credential) {
      const type =
        server.refusal === "expired" ? "ExpiredTokenException" : "UnrecognizedClientException";
      return awsError(type)(call, response);
    }
    const input = JSON.parse(call.body);
    const describe = (Name: string) => {
      const [value, Type = "String"] = parameters.get(Name) ?? [];
      return {
        Name,
        Type,
        Value: Type === "SecureString" && !input.WithDecryption ? "ciphertext" : value,
      };
    };
    const action = String(call.headers["x-amz-target"]);
    if (action === "AmazonSSM.GetParametersByPath") {
      const prefix = `${input.Path}/`.replace("//", "/");
      const names = [...parameters.keys()].filter(
        (name) =>
          name.startsWith(prefix) && (input.Recursive || !name.includes("/", prefix.length)),
      );
      const start = Number(input.NextToken ?? 0);
      const NextToken = start + 10 < names.length ? String(start + 10) : undefined;
      return json(response, 200, {
        Parameters: names.slice(start, start + 10).map(describe),
        NextToken,
      });
    }
    if (action === "AmazonSSM.GetParameter") {
      if (!parameters.has(input.Name)) return awsError("ParameterNotFound")(call, response);
      return json(response, 200, { Parameter: describe(input.Name) });
    }
    // The role's policy has a condition on the stage, as in AWS's examples, and may list the secrets.
    if (!input.VersionStage || !(policy.secrets?.includes(input.SecretId) ?? true))
      return awsError("AccessDeniedException")(call, response);
    const stage = input.VersionStage === "AWSCURRENT" ? "" : ` ${input.VersionStage}`;
    const value = secrets.get(String(input.SecretId) + stage);
    if (value === undefined) return awsError("ResourceNotFoundException")(call, response);
    return json(
      response,
      200,
      typeof value === "string" ? { SecretString: value } : { SecretBinary: base64(value) },
    );
  };
  const server = await serve(handler);
  return { server, handler, parameters, secrets, policy, access: awsAccess(server.address) };
}
