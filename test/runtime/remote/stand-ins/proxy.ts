import { once } from "node:events";
import http from "node:http";
import net from "node:net";
import { pipeline } from "node:stream";
import { HttpsProxyAgent } from "https-proxy-agent";
import { onTestFinished } from "vitest";

/** A proxy that tunnels to ports on loopback, and an agent that uses it. */
export async function proxy() {
  const tunnels: string[] = [];
  const server = http.createServer().on("connect", ({ url = "" }, client) => {
    tunnels.push(url);
    const target = net.connect(Number(url.split(":").at(-1)), "127.0.0.1");
    client.write("HTTP/1.1 200 OK\r\n\r\n");
    pipeline(client, target, client, () => client.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const { port } = server.address() as net.AddressInfo;
  return { tunnels, agent: new HttpsProxyAgent(`http://127.0.0.1:${port}`) };
}
