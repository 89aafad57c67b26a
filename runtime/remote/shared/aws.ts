import { ConfigError } from "../../core/internal.js";
import { isBlank, resolveCredential } from "./credentials.js";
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

export interface AwsCaller<Sdk> {
  /** Loads the SDK, for `Store.prepare`. */
  prepare(this: void): Promise<unknown>;
  /** Sends one command. It gives undefined if the parameter or secret at `place` does not exist. */
  call<Output>(
    this: void,
    place: string,
    createCommand: (sdk: Sdk) => Command,
    signal: AbortSignal,
  ): Promise<Output | undefined>;
}

/** No policy lets the role read this name. AWS says so whether or not the name exists. */
export class AccessDenied extends StoreFailure {}

/** The fields that we read of the SDK's errors. */
interface SdkError {
  message?: string;
  $metadata?: { httpStatusCode?: number; clockSkewCorrected?: boolean };
}

const NOT_FOUND = ["ParameterNotFound", "ParameterVersionNotFound", "ResourceNotFoundException"];
const BAD_CREDENTIALS = /Credentials|Signature|UnrecognizedClient|ExpiredToken/;

/** Checks the access options now. The SDK is loaded, and its client made, at the first call. */
export function awsCaller<Sdk>(
  service: AwsService<Sdk>,
  { client, region, endpoint, credentials }: AwsAccess,
  policy: Policy,
): AwsCaller<Sdk> {
  if (client && (region ?? endpoint ?? credentials))
    throw usageError(policy.name, "Give either client, or region, endpoint and credentials.");
  const settings = withoutUndefined({
    region,
    endpoint,
    credentials: typeof credentials === "function" ? checked(credentials) : credentials,
    // The SDK makes one attempt, because the policy does the retries.
    maxAttempts: 1,
  });
  let ownClient: AwsClient | undefined;

  async function call<Output>(
    place: string,
    createCommand: (sdk: Sdk) => Command,
    abortSignal: AbortSignal,
  ): Promise<Output | undefined> {
    const sdk = await service.load();
    const command = createCommand(sdk);
    limitReplySize(command, policy.maxBytes, place);
    try {
      const sender = client ?? (ownClient ??= service.createClient(sdk, settings));
      return (await sender.send(command as never, { abortSignal })) as Output;
    } catch (thrown) {
      if (thrown instanceof ConfigError || thrown instanceof StoreFailure) throw thrown;
      const kind = errorKind(thrown);
      if (NOT_FOUND.includes(kind)) return undefined;
      // A client keeps credentials that name no expiry for good, so only a new one looks again.
      if (BAD_CREDENTIALS.test(kind) && !isClockSkew(thrown as SdkError)) ownClient = undefined;
      throw toFailure(thrown as SdkError, place, service.actions);
    }
  }

  return { prepare: () => service.load(), call };
}

/** A `credentials` function that fails where the given one comes back empty. */
function checked(credentials: () => Promise<AwsCredentials>): () => Promise<AwsCredentials> {
  const hasBlankKey = ({ accessKeyId, secretAccessKey }: AwsCredentials): boolean =>
    isBlank(accessKeyId) || isBlank(secretAccessKey);
  // The SDK passes its provider the client's settings, such as the region.
  return (...settings) =>
    resolveCredential("credentials", () => credentials(...settings), hasBlankKey);
}

/** True if the machine's clock is wrong. The client has noted by how much, for its next request. */
function isClockSkew({ $metadata, message = "" }: SdkError): boolean {
  return $metadata?.clockSkewCorrected === true || message.startsWith("Signature expired");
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
function toFailure(sdkError: SdkError, place: string, actions: string): StoreFailure {
  const status = sdkError.$metadata?.httpStatusCode ?? 0;
  const kind = sdkError.message?.includes("Region is missing")
    ? "MissingRegion"
    : errorKind(sdkError);
  const accessHint = `The role needs ${actions}, and kms:Decrypt for a key of your own.`;
  const hints: Hints = [
    [/MissingRegion/, "Pass the region option, or set AWS_REGION."],
    [/AccessDenied|Decryption|InvalidKeyId/, accessHint],
    [BAD_CREDENTIALS, "Check the AWS credentials."],
    [/InvalidRequest/, "It may be scheduled for deletion."],
  ];
  // Without an error status, the connection or the search for credentials failed, which may pass.
  const hasErrorStatus = status >= 400;
  // AWS reports throttling with status 400, so only the error's name tells it from a refusal.
  const throttled = status === 429 || /Throttl|TooManyRequests/.test(kind);
  const isBusy = throttled || isTransientStatus(status) || kind.includes("InternalServ");
  const maySignAnew = isClockSkew(sdkError) || kind.includes("ExpiredToken");
  const transient = (!hasErrorStatus || isBusy || maySignAnew) && kind !== "MissingRegion";
  const cause = hasErrorStatus ? `${kind}, status ${status}` : kind;
  const message = `Reading ${place} failed (${cause}).`;
  const hint = isClockSkew(sdkError) ? "Check this machine's clock." : findHint(hints, kind);
  // A refusal by KMS has the same name, but shows that the secret exists.
  const isDenied =
    kind.includes("AccessDenied") && !transient && !/\bKMS\b/i.test(sdkError.message ?? "");
  if (isDenied) return new AccessDenied(message, { hint });
  return new StoreFailure(message, { hint, transient, throttled });
}
