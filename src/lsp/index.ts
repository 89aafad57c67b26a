import { createConnection } from "vscode-languageserver/node";
import type { Format } from "../../runtime/formats/parse.js";
import { Server } from "./server.js";

export interface ServerOptions {
  /** What editors call the server and its diagnostics; `confold` by default. */
  name?: string | undefined;
  version?: string | undefined;
  /** Config folders, absolute or from each workspace folder, beside those that it finds itself. */
  folders?: readonly string[] | undefined;
  /** Formats of your own. */
  formats?: readonly Format[] | undefined;
  /** Standard input and output by default. */
  input?: NodeJS.ReadableStream | undefined;
  output?: NodeJS.WritableStream | undefined;
}

/** Starts the language server. It ends the process when the editor says `exit` or goes away. */
export function startServer(options: ServerOptions = {}): void {
  const { input = process.stdin, output = process.stdout } = options;
  new Server(createConnection(input, output), options).listen();
}
