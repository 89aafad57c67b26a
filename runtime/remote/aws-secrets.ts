import type * as Sdk from "@aws-sdk/client-secrets-manager";
import { configError, shapeAt, type Source } from "../core/internal.js";
import { missingPeer } from "../missing-peer.js";
import { AccessDenied, awsCaller } from "./shared/aws.js";
import type { AwsAccess, AwsService, Command } from "./shared/aws.js";
import { entryText, fieldEntries, parseTable, splitField } from "./shared/entries.js";
import { unexpectedReply } from "./shared/failure.js";
import { optionalText, toPolicy, type RemoteOptions } from "./shared/policy.js";
import { remoteSource } from "./shared/remote-source.js";
import type { Content, Entry, Store, StoreState } from "./shared/store.js";

export interface AwsSecretsOptions extends Omit<RemoteOptions, "secret">, AwsAccess {
  /** The name or ARN of the secret that sets keys. Without it, only placeholders are served. */
  secretId?: string | undefined;
  /** The staging label of the version to read; `AWSCURRENT` by default. */
  versionStage?: string | undefined;
}

const SECRETS_MANAGER: AwsService<typeof Sdk> = {
  load: () =>
    import("@aws-sdk/client-secrets-manager").catch(() => {
      throw missingPeer("@aws-sdk/client-secrets-manager", "confold/sources/aws-secrets");
    }),
  createClient: (sdk, settings) => new sdk.SecretsManagerClient(settings),
  actions: "secretsmanager:GetSecretValue",
};

/** An ARN, or a name made of the characters that AWS allows. */
const SECRET_ID = /^(arn:.+|[\w/+=.@!-]+)$/;

/** The fields of a secret that is a JSON object. `content` holds it as one entry with no name. */
async function fieldsOf(content: Content | undefined): Promise<Entry[] | undefined> {
  const [whole] = Array.isArray(content) ? content : [];
  const text = entryText(content, "");
  if (!whole || !text?.trimStart().startsWith("{")) return undefined;
  const table = await parseTable(text, whole.place);
  return table && fieldEntries(table, whole.place);
}

/**
 * The store for a name that may be meant for another store. A role that is limited to its own
 * secrets is denied every other name, so here a denial means "not found", until it has been read.
 */
function asGuess(store: Store): Store {
  const read: Store["read"] = (retry, previous) =>
    store.read(retry, previous).catch((thrown: unknown) => {
      if (thrown instanceof AccessDenied && !previous?.content) return { content: undefined };
      throw thrown;
    });
  return { ...store, id: `${store.place}?`, read };
}

/**
 * Reads a secret in AWS Secrets Manager. It also serves `${secret:field}` from that secret, and
 * `${secret:id}` and `${secret:id#field}` from any other.
 */
export function awsSecrets(options: AwsSecretsOptions): Source {
  const policy = toPolicy("aws-secrets", { ...options, secret: true });
  const { prepare, call } = awsCaller(SECRETS_MANAGER, options, policy);

  function secretStore(SecretId: string): Store {
    const place = `${policy.name}:${SecretId}`;
    // The default stage is sent too: a policy with a condition on it denies a request without one.
    const input = { SecretId, VersionStage: options.versionStage ?? "AWSCURRENT" };
    const command = (sdk: typeof Sdk): Command => new sdk.GetSecretValueCommand(input);
    const get = async (signal: AbortSignal): Promise<StoreState> => {
      const result = await call<Sdk.GetSecretValueResponse>(place, command, signal);
      if (!result) return { content: undefined };
      const value = result.SecretString ?? result.SecretBinary;
      if (value === undefined) throw unexpectedReply(place, "AWS Secrets Manager");
      return { content: [{ name: "", value, place }] };
    };
    const interpret: Store["interpret"] = async (whole, context) => {
      // If `at` names a key that is neither a table nor a map, even JSON is that key's one value.
      const target = shapeAt(context.shape(), policy.at);
      if (target && !target.fields && !target.entry) return whole;
      const fields = await fieldsOf(whole);
      if (fields) return fields;
      const hint = "If it is one value, name its key in the at option.";
      throw configError("syntax", "The secret is not a JSON object.", { file: place, hint });
    };
    const missingHint = "Check the name and the region, or mark the source optional.";
    return { place, missingHint, prepare, read: (retry) => retry(get), interpret };
  }

  const secretId = optionalText(policy.name, "secretId", options.secretId);
  const main = secretId ? secretStore(secretId) : undefined;
  return remoteSource(policy, main, async (name, read) => {
    const { path: id, field } = splitField(name);
    if (main && field === undefined) {
      const text = entryText(await fieldsOf(await read(main)), name);
      if (text !== undefined) return text;
    }
    // AWS would answer such a name with an error, and it is probably meant for another store.
    if (!SECRET_ID.test(id)) return undefined;
    const mayBeField = main && field === undefined && !id.startsWith("arn:");
    const content = await read(mayBeField ? asGuess(secretStore(id)) : secretStore(id));
    return field === undefined ? entryText(content, "") : entryText(await fieldsOf(content), field);
  });
}
