import { awsSecrets } from "../../../runtime/remote/aws-secrets.js";
import { awsSsm } from "../../../runtime/remote/aws-ssm.js";
import { consul } from "../../../runtime/remote/consul.js";
import { etcd } from "../../../runtime/remote/etcd.js";
import { http } from "../../../runtime/remote/http.js";
import { kubernetes, type KubernetesOptions } from "../../../runtime/remote/kubernetes.js";
import type { RemoteOptions } from "../../../runtime/remote/shared/policy.js";
import { vault } from "../../../runtime/remote/vault.js";
import { awsStandIn } from "./stand-ins/aws.js";
import { consulStandIn } from "./stand-ins/consul.js";
import { etcdStandIn } from "./stand-ins/etcd.js";
import { kubernetesStandIn } from "./stand-ins/kubernetes.js";
import { json, serve, status, TOKEN } from "./stand-ins/server.js";
import { vaultStandIn } from "./stand-ins/vault.js";

type Settings = Omit<RemoteOptions, "secret">;

const valid = () => TOKEN;

function awsCredentials(credential: () => string) {
  return () => {
    const key = credential().trim() && "dummy";
    return Promise.resolve({ accessKeyId: key, secretAccessKey: key, sessionToken: credential() });
  };
}

/** Each store, with a way to set `server.NAME` in it. `credential` gives what its source logs in with. */
export const STORES = {
  async http(credential = valid) {
    const values: Record<string, string> = {};
    const server = await serve((call, response) => {
      // A caller without a key sees none of the values.
      const key = call.headers["x-api-key"];
      if (key && key !== server.credential) return status(401)(call, response);
      return json(response, 200, key ? { server: values } : {});
    });
    const url = `${server.address.replace("//", `//user:${TOKEN}@`)}/app?signature=${TOKEN}`;
    const headers = () => ({ "x-api-key": credential().trim() });
    return {
      server,
      put: (name: string, value: string) => (values[name] = value),
      open: (settings?: Settings) => http({ url, headers, ...settings }),
    };
  },
  async etcd(credential = valid) {
    const { server, set } = await etcdStandIn();
    const access = { endpoints: [server.address], username: "app", password: credential };
    return {
      server,
      put: (name: string, value: string) => set(`/app/server/${name}`, value),
      open: (settings?: Settings) => etcd({ ...access, prefix: "/app", ...settings }),
    };
  },
  async consul(credential = valid) {
    const { server, set } = await consulStandIn();
    return {
      server,
      put: (name: string, value: string) => set(`app/server/${name}`, value),
      open: (settings?: Settings) =>
        consul({ address: server.address, token: credential, prefix: "app", ...settings }),
    };
  },
  async vault(credential = valid) {
    const { server, set } = await vaultStandIn();
    return {
      server,
      put: (name: string, value: string) => set("secret/app", { server: { [name]: value } }),
      open: (settings?: Settings) =>
        vault({ address: server.address, token: credential, path: "app", ...settings }),
    };
  },
  /** Its credential is in a kubeconfig, which `kubeConfig: undefined` leaves to `KUBECONFIG`. */
  async kubernetes() {
    const { server, set, kubeConfig, kubeconfig } = await kubernetesStandIn();
    return {
      server,
      kubeconfig,
      put: (name: string, value: string) =>
        set("shop/configmaps/app", { [`server.${name}`]: value }),
      open: (settings?: Settings & Pick<KubernetesOptions, "kubeConfig">) =>
        kubernetes({ kubeConfig, configMap: "app", ...settings }),
    };
  },
  async "aws-ssm"(credential = valid) {
    const { server, parameters, access } = await awsStandIn();
    const credentials = awsCredentials(credential);
    return {
      server,
      put: (name: string, value: string) => parameters.set(`/app/server/${name}`, [value]),
      open: (settings?: Settings) => awsSsm({ ...access, credentials, path: "/app", ...settings }),
    };
  },
  async "aws-secrets"(credential = valid) {
    const { server, secrets, access } = await awsStandIn();
    const credentials = awsCredentials(credential);
    return {
      server,
      put: (name: string, value: string) =>
        secrets.set("app", JSON.stringify({ [`server_${name}`]: value })),
      open: (settings?: Settings) =>
        awsSecrets({ ...access, credentials, secretId: "app", ...settings }),
    };
  },
};

export const STORE_NAMES = Object.keys(STORES) as (keyof typeof STORES)[];
