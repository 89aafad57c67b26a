import { EventEmitter, once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

interface Call {
  url: URL;
  headers: http.IncomingHttpHeaders;
  body: string;
}

export type Handler = (call: Call, response: http.ServerResponse) => unknown;

export const base64 = (value: string | Uint8Array) => Buffer.from(value).toString("base64");

export function json(response: http.ServerResponse, status: number, body: unknown, headers = {}) {
  response.writeHead(status, { "content-type": "application/json", ...headers });
  return response.end(JSON.stringify(body));
}

/** A loopback server that goes when the test ends. Its faults answer before `handler` does. */
export async function serve(handler: Handler) {
  const events = new EventEmitter().setMaxListeners(0);
  const server = http.createServer((request, response) => {
    void text(request).then((body) => {
      const call = {
        url: new URL(request.url ?? "", self.address),
        headers: request.headers,
        body,
      };
      self.calls.push(call);
      (self.next.shift() ?? self.always ?? handler)(call, response);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  const self = {
    address: `http://127.0.0.1:${port}`,
    calls: [] as Call[],
    /** The credential that a stand-in takes, and why it refuses any other. */
    credential: TOKEN,
    refusal: "revoked" as "revoked" | "expired",
    connections: 0,
    /** One for each of the next requests. */
    next: [] as Handler[],
    always: undefined as Handler | undefined,
    changed: () => events.emit("change"),
    /** Calls `listener` at each change, for as long as the response is open. */
    whileOpen(response: http.ServerResponse, listener: () => void) {
      const guarded = () => response.writableEnded || listener();
      events.on("change", guarded);
      return response.on("close", () => events.off("change", guarded));
    },
    /** How many requests wait for a change. */
    waiting: () => events.listenerCount("change"),
    drop: () => server.closeAllConnections(),
    stop() {
      server.close();
      server.closeAllConnections();
    },
    start: () => once(server.listen(port, "127.0.0.1"), "listening"),
  };
  server.on("connection", () => self.connections++);
  onTestFinished(() => self.stop());
  return self;
}

export const TOKEN = "dummy-credential-1f3a";

/** A refusal that quotes the request, credentials and all, as some servers and proxies do. */
export const status =
  (code: number, headers = {}): Handler =>
  (call, response) =>
    json(response, code, { message: JSON.stringify(call) }, headers);

export const hang: Handler = () => undefined;

export const cutShort: Handler = (_, response) => {
  response.writeHead(200, { "content-length": 500, "x-consul-index": 1 });
  response.write('{"server": {"port": 1}}', () => response.destroy());
};

export const endless: Handler = (_, response) => {
  response.writeHead(200, { "x-consul-index": 1 });
  response.write(" ".repeat(100_000));
};
