import type { GetParameterResult, GetParametersByPathResult, Parameter } from "@aws-sdk/client-ssm";
import type { Source } from "../core/internal.js";
import { missingPeer } from "../missing-peer.js";
import { awsCaller, type AwsAccess } from "./clients/aws.js";
import { fieldText } from "./layers/fields.js";
import { tooLarge, unexpectedReply } from "./policy/failure.js";
import { textOption, toPolicy, type RemoteOptions } from "./policy/options.js";
import { remoteSource } from "./store/remote-source.js";
import type { Entry, Store } from "./store/store.js";
import { trimSlashes } from "./transport/address.js";

export interface AwsSsmOptions extends RemoteOptions, AwsAccess {
  /** Each parameter below it is one value. Without it, only placeholders are served. */
  path?: string | undefined;
}

/** Parameters in AWS Systems Manager. Also serves `${secret:below/path}` and `${secret:/full/name}`. */
export function awsSsm(options: AwsSsmOptions): Source {
  const policy = toPolicy("aws-ssm", options);
  const call = awsCaller(
    {
      load: () =>
        import("@aws-sdk/client-ssm").catch(() => {
          throw missingPeer("@aws-sdk/client-ssm", "confold/sources/aws-ssm");
        }),
      createClient: (sdk, settings) => new sdk.SSMClient(settings),
      actions: "ssm:GetParametersByPath or ssm:GetParameter",
    },
    options,
    policy,
  );

  const toEntry = ({ Name = "", Value = "", Type }: Parameter, name: string): Entry => ({
    name,
    value: Value,
    place: `${policy.name}:${Name}`,
    secret: Type === "SecureString",
  });

  const hierarchy = (given: string): Store => {
    const Path = `/${trimSlashes(given)}`;
    const prefix = Path === "/" ? Path : `${Path}/`;
    const place = `${policy.name}:${prefix}`;
    const read: Store["read"] = async (attempt) => {
      const entries: Entry[] = [];
      const tokens = new Set<string>();
      let size = 0;
      // Each page is retried alone. A page may be empty and still have a successor.
      for (let NextToken: string | undefined; ;) {
        const input = { Path, Recursive: true, WithDecryption: true, NextToken };
        const page = await attempt(async (signal) => {
          const result = await call<GetParametersByPathResult>(
            place,
            (sdk) => new sdk.GetParametersByPathCommand(input),
            signal,
          );
          if (!result?.Parameters || tokens.has(result.NextToken ?? ""))
            throw unexpectedReply(place, "AWS SSM");
          return result;
        });
        for (const parameter of page.Parameters ?? []) {
          const { Name = "" } = parameter;
          entries.push(
            toEntry(parameter, Name.startsWith(prefix) ? Name.slice(prefix.length) : Name),
          );
        }
        size += Buffer.byteLength(JSON.stringify(page));
        if (size > policy.maxBytes) throw tooLarge(place, policy.maxBytes);
        ({ NextToken } = page);
        if (!NextToken) return { content: entries.sort((a, b) => (a.name < b.name ? -1 : 1)) };
        tokens.add(NextToken);
      }
    };
    return { place, isPrefix: true, read };
  };

  const parameter = (Name: string): Store => {
    const place = `${policy.name}:${Name}`;
    const input = { Name, WithDecryption: true };
    const read: Store["read"] = (attempt) =>
      attempt(async (signal) => {
        const result = await call<GetParameterResult>(
          place,
          (sdk) => new sdk.GetParameterCommand(input),
          signal,
        );
        if (result && !result.Parameter) throw unexpectedReply(place, "AWS SSM");
        return { content: result?.Parameter && [toEntry(result.Parameter, Name)] };
      });
    return { place, read };
  };

  const main =
    options.path === undefined
      ? undefined
      : hierarchy(textOption(policy.name, "path", options.path));
  return remoteSource(policy, main, async (name, open) => {
    // AWS would refuse such a name, which is meant for another store.
    if (!/^[\w./:-]+$/.test(name)) return undefined;
    const isBelowPath = main && !/^(\/|arn:)/.test(name);
    return fieldText(await open(isBelowPath ? main : parameter(name)), name);
  });
}
