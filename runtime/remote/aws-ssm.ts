import type * as Sdk from "@aws-sdk/client-ssm";
import type { Source } from "../core/internal.js";
import { missingPeer } from "../missing-peer.js";
import { trimSlashes } from "./shared/address.js";
import { awsCaller, type AwsAccess, type AwsService, type Command } from "./shared/aws.js";
import { entryText } from "./shared/entries.js";
import { replyTooLarge, unexpectedReply } from "./shared/failure.js";
import { optionalText, toPolicy, type RemoteOptions } from "./shared/policy.js";
import { remoteSource } from "./shared/remote-source.js";
import type { Entry, Store, StoreState } from "./shared/store.js";

export interface AwsSsmOptions extends RemoteOptions, AwsAccess {
  /** Each parameter below it is one value. Without it, only placeholders are served. */
  path?: string | undefined;
}

const SSM: AwsService<typeof Sdk> = {
  load: () =>
    import("@aws-sdk/client-ssm").catch(() => {
      throw missingPeer("@aws-sdk/client-ssm", "confold/sources/aws-ssm");
    }),
  createClient: (sdk, settings) => new sdk.SSMClient(settings),
  actions: "ssm:GetParametersByPath or ssm:GetParameter",
};

/** The characters that AWS allows in a parameter's name or ARN. */
const PARAMETER_NAME = /^[\w./:-]+$/;

/**
 * Reads the parameters below a path in AWS Systems Manager. It also serves `${secret:below/path}`
 * and `${secret:/full/name}`.
 */
export function awsSsm(options: AwsSsmOptions): Source {
  const policy = toPolicy("aws-ssm", options);
  const { prepare, call } = awsCaller(SSM, options, policy);

  /** The entry is named by what follows `prefix` in the parameter's name. */
  function toEntry({ Name = "", Value = "", Type }: Sdk.Parameter, prefix = ""): Entry {
    const name = Name.startsWith(prefix) ? Name.slice(prefix.length) : Name;
    return { name, value: Value, place: `${policy.name}:${Name}`, secret: Type === "SecureString" };
  }

  /** All the parameters below a path, which AWS gives in pages of at most ten. */
  function pathStore(path: string): Store {
    const Path = `/${trimSlashes(path)}`;
    const prefix = Path === "/" ? Path : `${Path}/`;
    const place = `${policy.name}:${prefix}`;
    const read: Store["read"] = async (retry) => {
      const entries: Entry[] = [];
      const usedTokens = new Set<string>();
      let size = 0;
      let NextToken: string | undefined;
      // Each page is retried alone. A page may be empty and still have a successor.
      do {
        const input = { Path, Recursive: true, WithDecryption: true, NextToken };
        const command = (sdk: typeof Sdk): Command => new sdk.GetParametersByPathCommand(input);
        const page = await retry(async (signal) => {
          const result = await call<Sdk.GetParametersByPathResult>(place, command, signal);
          // A token that comes a second time would make the pages go round for ever.
          if (result?.Parameters && !usedTokens.has(result.NextToken ?? "")) return result;
          throw unexpectedReply(place, "AWS SSM");
        });
        for (const parameter of page.Parameters ?? []) entries.push(toEntry(parameter, prefix));
        size += Buffer.byteLength(JSON.stringify(page));
        if (size > policy.maxBytes) throw replyTooLarge(place, policy.maxBytes);
        NextToken = page.NextToken;
        if (NextToken) usedTokens.add(NextToken);
      } while (NextToken);
      // AWS promises no order, and a watcher must not take a new order for a change.
      return { content: entries.sort((a, b) => (a.name < b.name ? -1 : 1)) };
    };
    return { place, isPrefix: true, prepare, read };
  }

  /** One parameter, for a placeholder. Its entry has the name that was asked for, even an ARN. */
  function parameterStore(name: string): Store {
    const place = `${policy.name}:${name}`;
    const input = { Name: name, WithDecryption: true };
    const command = (sdk: typeof Sdk): Command => new sdk.GetParameterCommand(input);
    const get = async (signal: AbortSignal): Promise<StoreState> => {
      const result = await call<Sdk.GetParameterResult>(place, command, signal);
      if (!result) return { content: undefined };
      if (!result.Parameter) throw unexpectedReply(place, "AWS SSM");
      return { content: [{ ...toEntry(result.Parameter), name }] };
    };
    return { place, prepare, read: (retry) => retry(get) };
  }

  const path = optionalText(policy.name, "path", options.path);
  const main = path ? pathStore(path) : undefined;
  return remoteSource(policy, main, async (name, read) => {
    // AWS would answer such a name with an error, and it is probably meant for another store.
    if (!PARAMETER_NAME.test(name)) return undefined;
    const isFullName = name.startsWith("/") || name.startsWith("arn:");
    return entryText(await read(main && !isFullName ? main : parameterStore(name)), name);
  });
}
