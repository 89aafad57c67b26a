import { ConfigError } from "../../core/internal.js";
import { errorKind, findHint, isTransientStatus, StoreFailure, usageError } from "./failure.js";
import type { Hints } from "./failure.js";
import type { Policy } from "./policy.js";
import { readBody } from "./reply.js";
import { withoutUndefined } from "./request.js";

// Calls the AWS SDK under the shared policy, for the SSM and Secrets Manager sources. The SDK is an
// optional peer, so the few parts of it that the public types need are described here.

/** A client of the AWS SDK, such as an `SSMClient`. */
interface AwsClient {
  send(command: never, options: { abortSignal: AbortSignal }): Promise<unknown>;
}

interface AwsCredentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
}

/** Either a client, or settings for a new one. The SDK finds the settings that are left out. */
export interface AwsAccess {
  client?: AwsClient | undefined;
  region?: string | undefined;
  endpoint?: string | undefined;
  credentials?: AwsCredentials | (() => Promise<AwsCredentials>) | undefined;
}

/** A command of the AWS SDK, such as a `GetParameterCommand`. */
export interface Command {
  middlewareStack: {
    add(middleware: never, options: { step: "deserialize"; priority: "low" }): void;
  };
}

/** One step of the SDK's middleware. */
type Handler = (input: unknown) => Promise<{ response: { body?: unknown } }>;

/** One AWS service, whose SDK package has the type `Sdk`. */
export interface AwsService<Sdk> {
  load(): Promise<Sdk>;
  createClient(sdk: Sdk, settings: object): AwsClient;
  /** The IAM actions that the source needs, for the hint when access is denied. */
  actions: string;
}

/** Sends one command. It gives undefined if the parameter or secret at `place` does not exist. */
type Call<Sdk> = <Output>(
  place: string,
  createCommand: (sdk: Sdk) => Command,
  signal: AbortSignal,
) => Promise<Output | undefined>;

const NOT_FOUND = ["ParameterNotFound", "ParameterVersionNotFound", "ResourceNotFoundException"];

/** Checks the access options now. The SDK is loaded, and its client made, at the first call. */
export function awsCaller<Sdk>(
  service: AwsService<Sdk>,
  { client, region, endpoint, credentials }: AwsAccess,
  policy: Policy,
): Call<Sdk> {
  if (client && (region ?? endpoint ?? credentials))
    throw usageError(policy.name, "Give either client, or region, endpoint and credentials.");
  // The SDK makes one attempt, because the policy does the retries.
  const settings = withoutUndefined({ region, endpoint, credentials, maxAttempts: 1 });

  return async <Output>(place: string, create: (sdk: Sdk) => Command, abortSignal: AbortSignal) => {
    const sdk = await service.load();
    const command = create(sdk);
    limitReplySize(command, policy.maxBytes, place);
    try {
      client ??= service.createClient(sdk, settings);
      return (await client.send(command as never, { abortSignal })) as Output;
    } catch (thrown) {
      if (NOT_FOUND.includes(errorKind(thrown))) return undefined;
      throw thrown instanceof ConfigError ? thrown : toFailure(thrown, place, service.actions);
    }
  };
}

/** Adds a step between the connection and the SDK's parser, which takes a reply of any size. */
function limitReplySize(command: Command, maxBytes: number, place: string): void {
  const middleware = (next: Handler) => async (input: unknown) => {
    const result = await next(input);
    const { body } = result.response;
    if (body && typeof body === "object" && Symbol.asyncIterator in body)
      result.response.body = await readBody(body as AsyncIterable<Uint8Array>, maxBytes, place);
    return result;
  };
  command.middlewareStack.add(middleware as never, { step: "deserialize", priority: "low" });
}

/** Passes on only the error's name: the message of a signature error quotes the session token. */
function toFailure(thrown: unknown, place: string, actions: string): StoreFailure {
  const sdkError = thrown as { $metadata?: { httpStatusCode?: number }; message?: string };
  const status = sdkError.$metadata?.httpStatusCode ?? 0;
  const kind = sdkError.message?.includes("Region is missing")
    ? "MissingRegion"
    : errorKind(thrown);
  const accessHint = `The role needs ${actions}, and kms:Decrypt for a key of your own.`;
  const hints: Hints = [
    [/MissingRegion/, "Pass the region option, or set AWS_REGION."],
    [/AccessDenied|Decryption|InvalidKeyId/, accessHint],
    [/Credentials|Signature|UnrecognizedClient|ExpiredToken/, "Check the AWS credentials."],
    [/InvalidRequest/, "It may be scheduled for deletion."],
  ];
  // Without an error status, the connection or the search for credentials failed, which may pass.
  const hasErrorStatus = status >= 400;
  // AWS reports throttling with status 400, so only the error's name tells it from a refusal.
  const isBusy = isTransientStatus(status) || /Throttl|TooManyRequests|InternalServ/.test(kind);
  const transient = (!hasErrorStatus || isBusy) && kind !== "MissingRegion";
  const cause = hasErrorStatus ? `${kind}, status ${status}` : kind;
  const hint = findHint(hints, kind);
  return new StoreFailure(`Reading ${place} failed (${cause}).`, { hint, transient });
}
