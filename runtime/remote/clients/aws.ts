import { ConfigError } from "../../core/internal.js";
import { isTransientStatus, kindOf, misuse, StoreFailure } from "../policy/failure.js";
import type { Policy } from "../policy/options.js";
import { readBytes } from "../transport/body.js";

/** A client of the AWS SDK, described here so that the types need no peer. */
interface AwsClient {
  send(command: never, options: { abortSignal: AbortSignal }): Promise<unknown>;
}

interface AwsCredentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
}

/** Either a client, or settings for a new one. The SDK finds those that are left out. */
export interface AwsAccess {
  client?: AwsClient | undefined;
  region?: string | undefined;
  endpoint?: string | undefined;
  credentials?: AwsCredentials | (() => Promise<AwsCredentials>) | undefined;
}

interface Command {
  middlewareStack: {
    add(middleware: never, options: { step: "deserialize"; priority: "low" }): void;
  };
}

type Handler = (input: unknown) => Promise<{ response: { body?: unknown } }>;

interface Service<Sdk> {
  load(): Promise<Sdk>;
  createClient(sdk: Sdk, settings: object): AwsClient;
  /** The IAM actions that it needs. */
  actions: string;
}

/** Gives undefined if what the command names does not exist. */
type Call<Sdk> = <Output>(
  place: string,
  command: (sdk: Sdk) => Command,
  signal: AbortSignal,
) => Promise<Output | undefined>;

export function awsCaller<Sdk>(
  service: Service<Sdk>,
  access: AwsAccess,
  policy: Policy,
): Call<Sdk> {
  const { region, endpoint, credentials } = access;
  let { client } = access;
  if (client && (region ?? endpoint ?? credentials)) {
    throw misuse(policy.name, "Give either client, or region, endpoint and credentials.");
  }
  const settings = Object.entries({ region, endpoint, credentials }).filter(
    ([, value]) => value !== undefined,
  );

  return async <Output>(place: string, create: (sdk: Sdk) => Command, abortSignal: AbortSignal) => {
    const sdk = await service.load();
    const command = create(sdk);
    // Runs between the connection and the SDK's parser, which would take a reply of any size.
    const bound =
      (next: Handler): Handler =>
      async (input) => {
        const result = await next(input);
        const { body } = result.response;
        if (body && typeof body === "object" && Symbol.asyncIterator in body) {
          result.response.body = await readBytes(
            body as AsyncIterable<Uint8Array>,
            policy.maxBytes,
            place,
          );
        }
        return result;
      };
    command.middlewareStack.add(bound as never, { step: "deserialize", priority: "low" });
    try {
      // Retries are the policy's.
      client ??= service.createClient(sdk, { ...Object.fromEntries(settings), maxAttempts: 1 });
      return (await client.send(command as never, { abortSignal })) as Output;
    } catch (thrown) {
      if (
        /^(ParameterNotFound|ParameterVersionNotFound|ResourceNotFoundException)$/.test(
          kindOf(thrown),
        )
      )
        return undefined;
      throw thrown instanceof ConfigError ? thrown : toFailure(thrown, place, service.actions);
    }
  };
}

/** Only the error's name is passed on: the message of a signature error quotes the session token. */
function toFailure(thrown: unknown, place: string, actions: string): StoreFailure {
  const { $metadata, message = "" } = thrown as {
    $metadata?: { httpStatusCode?: number };
    message?: string;
  };
  const status = $metadata?.httpStatusCode ?? 0;
  const kind = message.includes("Region is missing") ? "MissingRegion" : kindOf(thrown);
  const hints: [RegExp, string][] = [
    [/MissingRegion/, "Pass the region option, or set AWS_REGION."],
    [
      /AccessDenied|Decryption|InvalidKeyId/,
      `The role needs ${actions}, and kms:Decrypt for a key of your own.`,
    ],
    [/Credentials|Signature|UnrecognizedClient|ExpiredToken/, "Check the AWS credentials."],
    [/InvalidRequest/, "It may be scheduled for deletion."],
  ];
  // Throttling comes as a 400. With no refusal at all, the connection or the login failed.
  const mayPass =
    status < 400 || isTransientStatus(status) || /Throttl|TooManyRequests|InternalServ/.test(kind);
  return new StoreFailure(
    `Reading ${place} failed (${kind}${status >= 400 ? `, status ${status}` : ""}).`,
    {
      hint: hints.find(([sign]) => sign.test(kind))?.[1],
      transient: mayPass && kind !== "MissingRegion",
    },
  );
}
