import type { GetSecretValueResponse } from "@aws-sdk/client-secrets-manager";
import { configError, shapeAt, type Source } from "../core/internal.js";
import { missingPeer } from "../missing-peer.js";
import { awsCaller, type AwsAccess } from "./clients/aws.js";
import { fieldEntries, fieldText, parseTable, splitField } from "./layers/fields.js";
import { unexpectedReply } from "./policy/failure.js";
import { textOption, toPolicy, type RemoteOptions } from "./policy/options.js";
import { remoteSource } from "./store/remote-source.js";
import type { Content, Entry, Store } from "./store/store.js";

export interface AwsSecretsOptions extends Omit<RemoteOptions, "secret">, AwsAccess {
  /** The name or ARN of the secret that sets keys. Without it, only placeholders are served. */
  secretId?: string | undefined;
  /** `AWSCURRENT` by default. */
  versionStage?: string | undefined;
}

/** The fields of a secret that is a JSON object. */
async function fieldsOf(content: Content | undefined): Promise<Entry[] | undefined> {
  const [whole] = Array.isArray(content) ? content : [];
  const text = fieldText(content, "");
  const table = text?.trimStart().startsWith("{") ? await parseTable(text) : undefined;
  return whole && table && fieldEntries(table, whole.place);
}

/** A secret in AWS Secrets Manager. Also serves `${secret:field}`, `${secret:id}` and `${secret:id#field}`. */
export function awsSecrets(options: AwsSecretsOptions): Source {
  const policy = toPolicy("aws-secrets", { ...options, secret: true });
  const call = awsCaller(
    {
      load: () =>
        import("@aws-sdk/client-secrets-manager").catch(() => {
          throw missingPeer("@aws-sdk/client-secrets-manager", "confold/sources/aws-secrets");
        }),
      createClient: (sdk, settings) => new sdk.SecretsManagerClient(settings),
      actions: "secretsmanager:GetSecretValue",
    },
    options,
    policy,
  );

  const secretAt = (SecretId: string): Store => {
    const place = `${policy.name}:${SecretId}`;
    const input = { SecretId, VersionStage: options.versionStage };
    const read: Store["read"] = (attempt) =>
      attempt(async (signal) => {
        const result = await call<GetSecretValueResponse>(
          place,
          (sdk) => new sdk.GetSecretValueCommand(input),
          signal,
        );
        if (!result) return { content: undefined };
        const value = result.SecretString ?? result.SecretBinary;
        if (value === undefined) throw unexpectedReply(place, "AWS Secrets Manager");
        return { content: [{ name: "", value, place }] };
      });
    const interpret: Store["interpret"] = async (whole, context) => {
      // For a key that takes text, even JSON is one value.
      const target = shapeAt(context.shape(), policy.at);
      if (target && !target.fields && !target.entry) return whole;
      const fields = await fieldsOf(whole);
      if (fields) return fields;
      const hint = "If it is one value, name its key in the at option.";
      throw configError("syntax", "The secret is not a JSON object.", { file: place, hint });
    };
    const missingHint = "Check the name and the region, or mark the source optional.";
    return { place, missingHint, read, interpret };
  };

  const { secretId } = options;
  const main =
    secretId === undefined ? undefined : secretAt(textOption(policy.name, "secretId", secretId));
  return remoteSource(policy, main, async (name, open) => {
    const [id, field] = splitField(name);
    const own =
      main && field === undefined ? fieldText(await fieldsOf(await open(main)), name) : undefined;
    // AWS would refuse a name with other characters, which is meant for another store.
    if (own !== undefined || !/^(arn:.+|[\w/+=.@!-]+)$/.test(id)) return own;
    const content = await open(secretAt(id));
    return field === undefined ? fieldText(content, "") : fieldText(await fieldsOf(content), field);
  });
}
