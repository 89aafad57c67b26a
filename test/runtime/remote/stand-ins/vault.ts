import { json, serve, type Handler } from "./server.js";

/** In seconds, as Vault's roles have them. */
export interface Limits {
  ttl: number;
  maxTtl: number;
  renewable: boolean;
}

/** A token or a lease. A lease ends with its `owner`. */
interface Grant {
  start: number;
  end: number;
  limits: Limits;
  owner?: Grant;
}

const HOUR = 3600;
const secondsLeft = ({ end }: Grant) => Math.floor((end - Date.now()) / 1000);
const isLive = (grant?: Grant): grant is Grant =>
  grant !== undefined && Date.now() < grant.end && (!grant.owner || isLive(grant.owner));

/**
 * After Vault's API docs, its Go client, and the expiration manager of its fork OpenBao: KV 2 at
 * `secret/`, KV 1 at `old/`, leased credentials at `database/`, and logins by AppRole and Kubernetes.
 */
export async function vaultStandIn() {
  /** The JSON text of each secret, by namespace, mount and path; null once it is deleted. */
  const secrets = new Map<string, string | null>();
  const tokens = new Map<string, Grant>();
  /** By ID, which is also the user name in the credentials. */
  const leases = new Map<string, Grant>();
  const state = {
    tokenLimits: { ttl: HOUR, maxTtl: 8 * HOUR, renewable: true },
    leaseLimits: { ttl: HOUR, maxTtl: 4 * HOUR, renewable: true },
    /** The paths that the tokens' policy forbids. */
    forbidden: [] as string[],
    /** How many requests came with a token that was over. */
    lateUses: 0,
    /** When a login came with wrong credentials. Five, each within 15 minutes of the last, lock a role. */
    wrongLogins: [] as number[],
  };

  const renew = (grant: Grant) => {
    const { ttl, maxTtl, renewable } = grant.limits;
    grant.end = Math.min(Date.now() + ttl * 1000, grant.start + maxTtl * 1000);
    return { lease_duration: secondsLeft(grant), renewable };
  };
  const logIn = () => {
    const token = { start: Date.now(), end: 0, limits: state.tokenLimits };
    const client_token = `hvs.${tokens.size + 1}`;
    tokens.set(client_token, token);
    return { client_token, ...renew(token) };
  };

  const readKv: Handler = ({ url, headers }, response) => {
    const [, , mount = "", ...steps] = decodeURIComponent(url.pathname).split("/");
    if (mount !== "secret" && mount !== "old") {
      return json(response, 404, { errors: [`no handler for route "${mount}"`] });
    }
    if (mount === "secret" && steps.shift() !== "data") {
      return json(response, 404, {
        data: null,
        warnings: ["Invalid path for a versioned K/V secrets engine."],
      });
    }
    const data = secrets.get([headers["x-vault-namespace"] ?? [], mount, steps].flat().join("/"));
    if (data === undefined) return json(response, 404, { errors: [] });
    const inner =
      mount === "old" ? data : `{"data": ${data ?? "null"}, "metadata": {"version": 1}}`;
    // KV 1 gives a duration as a hint when to read again. It has no lease.
    const lease = `"lease_id": "", "lease_duration": ${mount === "old" ? 2764800 : 0}`;
    return response
      .writeHead(data ? 200 : 404)
      .end(`{"request_id": "${server.calls.length}", ${lease}, "data": ${inner ?? "null"}}`);
  };

  const server = await serve((call, response) => {
    const path = call.url.pathname.replace("/v1/", "");
    const input = JSON.parse(call.body || "{}");
    const refuse = (code: number, error: string) => json(response, code, { errors: [error] });
    if (/^auth\/.*\/login$/.test(path)) {
      if ((input.secret_id ?? input.jwt) === server.credential)
        return json(response, 200, { auth: logIn() });
      state.wrongLogins.push(Date.now());
      return input.jwt
        ? refuse(403, "permission denied")
        : refuse(400, "invalid role or secret ID");
    }

    const text = String(call.headers["x-vault-token"]);
    const token = tokens.get(text);
    if (tokens.has(text) && !isLive(token)) state.lateUses++;
    if ((text !== server.credential && !isLive(token)) || state.forbidden.includes(path))
      return refuse(403, "permission denied");
    if (token && path === "auth/token/renew-self")
      return json(response, 200, { auth: renew(token) });
    if (token && path === "auth/token/lookup-self") {
      const ttl = secondsLeft(token);
      return json(response, 200, { data: { ttl, renewable: token.limits.renewable } });
    }
    if (path.startsWith("sys/leases/")) {
      const lease = leases.get(input.lease_id);
      if (!isLive(lease)) return refuse(400, "invalid lease");
      return json(
        response,
        200,
        path.endsWith("renew") ? renew(lease) : { data: { ttl: secondsLeft(lease) } },
      );
    }
    if (path.startsWith("database/")) {
      if (!path.startsWith("database/creds/")) return refuse(404, "unsupported path");
      const lease = {
        start: Date.now(),
        end: 0,
        limits: state.leaseLimits,
        ...(token && { owner: token }),
      };
      const id = `user-${leases.size + 1}`;
      leases.set(id, lease);
      const data = { username: id, password: `password of ${id}` };
      return json(response, 200, { lease_id: id, ...renew(lease), data });
    }
    return readKv(call, response);
  });

  const endAll = (grants: Map<string, Grant>) => grants.forEach((grant) => (grant.end = 0));
  return {
    server,
    secrets,
    state,
    tokens,
    leases,
    logIn,
    /** Whether the database would let this user in now. */
    isValid: (username: unknown) => isLive(leases.get(String(username))),
    revokeTokens: () => endAll(tokens),
    revokeLeases: () => endAll(leases),
    set: (path: string, data: object) => void secrets.set(path, JSON.stringify(data)),
  };
}
