import { isDeepStrictEqual } from "node:util";
import { own } from "../../core/internal.js";
import { trimSlashes } from "../shared/address.js";
import { readTokenFile, resolveToken, SERVICE_ACCOUNT_TOKEN } from "../shared/credentials.js";
import type { Credential } from "../shared/credentials.js";
import { unexpectedReply, usageError, type StoreFailure } from "../shared/failure.js";
import { optionalText, requiredText } from "../shared/policy.js";
import type { VaultApi } from "./api.js";
import { Lifetime } from "./lifetime.js";

// The ways to log in to Vault. `session.ts` decides when.

interface AppRoleLogin {
  method: "approle";
  roleId: Credential;
  /** May be left out for a role with `bind_secret_id` off. */
  secretId?: Credential | undefined;
  /** Where the method is mounted below `auth/`; `approle` by default. */
  mount?: string | undefined;
}

interface KubernetesLogin {
  method: "kubernetes";
  role: string;
  /** By default, the token of the pod's service account, read at each login. */
  jwt?: Credential | undefined;
  /** Where the method is mounted below `auth/`; `kubernetes` by default. */
  mount?: string | undefined;
}

/** A method with its credentials, or a function that logs in by any other and gives the token. */
export type VaultLogin = AppRoleLogin | KubernetesLogin | (() => string | PromiseLike<string>);

export interface VaultToken {
  /** Undefined behind a Vault Agent or Proxy that adds its own. */
  text: string | undefined;
  /** Undefined for the `token` option, which is the app's to keep alive. */
  lifetime?: Lifetime;
}

export type LoginToken = Required<VaultToken>;

export type LogIn = (signal: AbortSignal) => Promise<LoginToken>;

/** What differs between the methods. */
interface Method {
  /** The body of the login request, with the current credentials. */
  body(): Promise<object>;
  /** What to check if Vault refuses it. */
  hint: string;
  /** True if Vault locks the role out after five wrong logins, and with it every other process. */
  hasLockout?: boolean;
}

/** Vault forgets a role's wrong logins after 15 minutes without one. */
const LOCKOUT_PAUSE_MS = 16 * 60_000;
/** How long a token that a login function gave too late is kept for the next try. */
const SPARE_TOKEN_MS = 60_000;

/** Checks the `login` option of the source named `source`. */
export function toLogIn(source: string, login: VaultLogin, api: VaultApi): LogIn {
  if (typeof login === "function") return logInByFunction(login, api);
  const method = toMethod(source, login);
  const mount = optionalText(source, "login.mount", login.mount) ?? login.method;
  const url = api.url(`auth/${trimSlashes(mount).replace(/^auth\//, "")}/login`);
  /** The last credentials that Vault called wrong, and until when they are not sent again. */
  let wrong: { body: object; failure: StoreFailure; until: number } | undefined;

  return async (signal) => {
    const body = await method.body();
    if (!isDeepStrictEqual(body, wrong?.body)) wrong = undefined;
    if (wrong && Date.now() < wrong.until) throw wrong.failure;
    const reply = await api.send({ url, body, signal }, undefined);
    if (reply.status !== 200) {
      const failure = reply.failure(method.hint);
      // They get one quick second try, since a new secret ID may not have reached every node yet.
      if (method.hasLockout && reply.status === 400)
        wrong = { body, failure, until: wrong ? Date.now() + LOCKOUT_PAUSE_MS : 0 };
      throw failure;
    }
    wrong = undefined;
    const { auth } = reply.json;
    const text = own(auth, "client_token");
    if (typeof text !== "string" || !text) throw unexpectedReply(reply.place, "Vault's login");
    const lifetime = new Lifetime(
      reply.sentAt,
      own(auth, "lease_duration"),
      own(auth, "renewable"),
    );
    return { text, lifetime };
  };
}

function toMethod(source: string, login: AppRoleLogin | KubernetesLogin): Method {
  const checkCredential = (option: string, given: Credential | undefined): void => {
    if (typeof given !== "function") requiredText(source, `login.${option}`, given);
  };
  switch (login.method) {
    case "approle": {
      const { roleId, secretId } = login;
      checkCredential("roleId", roleId);
      if (secretId !== undefined) checkCredential("secretId", secretId);
      return {
        body: async () => ({
          role_id: await resolveToken("roleId", roleId),
          secret_id: await resolveToken("secretId", secretId),
        }),
        hint: "Check the login's roleId, secretId and mount. A secret ID can expire, or be used up.",
        hasLockout: true,
      };
    }
    case "kubernetes": {
      const { jwt } = login;
      const role = requiredText(source, "login.role", login.role);
      if (jwt !== undefined) checkCredential("jwt", jwt);
      const readPodToken = (): Promise<string> =>
        readTokenFile(SERVICE_ACCOUNT_TOKEN, "Outside a pod, give the login a jwt.");
      return {
        body: async () => ({ role, jwt: await (jwt ? resolveToken("jwt", jwt) : readPodToken()) }),
        hint: "Check the login's role and mount, and that the role is bound to this service account.",
      };
    }
    default: {
      const message = 'The option login.method must be "approle" or "kubernetes".';
      throw usageError(source, message, "For another method, pass a function that gives a token.");
    }
  }
}

/** A function gives only the token, so Vault is asked how long that lasts. */
function logInByFunction(login: Credential, api: VaultApi): LogIn {
  const url = api.url("auth/token/lookup-self");
  /** A token whose try ran out of time. Without it, a slow function would log in again and again. */
  let spare: { text: string | undefined; until: number } | undefined;

  return async (signal) => {
    if (!spare || Date.now() > spare.until)
      spare = { text: await resolveToken("login", login), until: Date.now() + SPARE_TOKEN_MS };
    const { text } = spare;
    const reply = await api.send({ url, signal }, text);
    const { data } = reply.json;
    // A token that may not look itself up has no known end, and is kept until it is refused.
    if (reply.status !== 200 && reply.status !== 403) throw reply.failure();
    if (reply.status === 200 && typeof own(data, "ttl") !== "number")
      throw unexpectedReply(reply.place, "Vault");
    spare = undefined;
    return { text, lifetime: new Lifetime(reply.sentAt, own(data, "ttl"), own(data, "renewable")) };
  };
}
