import { spawn } from "node:child_process";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-jsonrpc/node";
import type { CompletionItem, Diagnostic, TextEdit } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";

export const BIN = fileURLToPath(new URL("../../../dist/src/cli/bin.js", import.meta.url));

/** An editor at the other end of a real server process. Files are named from `root`; `‸` marks the cursor. */
export async function startEditor(root: string, argv = [BIN, "lsp", "--stdio"], options?: object) {
  const child = spawn(process.execPath, argv, { cwd: root, stdio: ["pipe", "pipe", "inherit"] });
  const exited = new Promise((resolve) => child.on("exit", resolve));
  const connection = createMessageConnection(child.stdout, child.stdin);
  const published = new Map<string, Diagnostic[]>();
  const texts = new Map<string, string>();
  const logs: string[] = [];
  let version = 0;
  connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) => {
    published.set(uri, diagnostics);
  });
  connection.onNotification("window/logMessage", ({ message }) => void logs.push(message));
  const watched = new Promise<string[]>((resolve) => {
    connection.onRequest("client/registerCapability", ({ registrations }) => {
      const watchers: { globPattern: string }[] = registrations[0].registerOptions.watchers;
      resolve(watchers.map(({ globPattern }) => globPattern));
    });
  });
  connection.listen();
  const uriOf = (file: string) => pathToFileURL(path.join(root, file)).href;
  const documentOf = (file: string) => TextDocument.create("", "", 0, texts.get(file) ?? "");
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- each request has its own answer
  const request = (method: string, params: object) => connection.sendRequest<any>(method, params);
  const initialized = await request("initialize", {
    processId: process.pid,
    workspaceFolders: [{ uri: uriOf("."), name: "app" }],
    capabilities: { workspace: { didChangeWatchedFiles: { dynamicRegistration: true } } },
    initializationOptions: options,
  });
  await connection.sendNotification("initialized", {});

  /** Opens the file or replaces its text, and saves nothing. */
  async function type(file: string, marked: string) {
    const text = marked.replace("‸", "");
    const textDocument = { uri: uriOf(file), version: ++version };
    await (texts.has(file)
      ? connection.sendNotification("textDocument/didChange", {
          textDocument,
          contentChanges: [{ text }],
        })
      : connection.sendNotification("textDocument/didOpen", {
          textDocument: { ...textDocument, languageId: "", text },
        }));
    texts.set(file, text);
    return {
      textDocument,
      position: documentOf(file).positionAt(Math.max(0, marked.indexOf("‸"))),
    };
  }

  /** The server answers a request only after it has published what came before. */
  const fixes = (file: string) =>
    request("textDocument/codeAction", {
      textDocument: { uri: uriOf(file) },
      range: { start: { line: 0, character: 0 }, end: { line: 1e6, character: 0 } },
      context: { diagnostics: [] },
    });
  const apply = (file: string, edits: TextEdit[]) =>
    TextDocument.applyEdits(documentOf(file), edits);

  return {
    initialized,
    logs,
    /** The globs that the server asks the editor to watch. */
    watched,
    type,
    uriOf,
    notify: (method: string, params: object) => connection.sendNotification(method, params),
    async close(file: string) {
      texts.delete(file);
      await connection.sendNotification("textDocument/didClose", {
        textDocument: { uri: uriOf(file) },
      });
    },
    async diagnostics(file: string) {
      await fixes(file);
      return published.get(uriOf(file));
    },
    async hover(file: string, marked: string): Promise<string | undefined> {
      return (await request("textDocument/hover", await type(file, marked)))?.contents.value;
    },
    /** Each label, with the text that choosing it leaves. */
    async complete(file: string, marked: string) {
      const items: CompletionItem[] =
        (await request("textDocument/completion", await type(file, marked))) ?? [];
      return Object.fromEntries(
        items.map(({ label, textEdit }) => [label, apply(file, [textEdit as TextEdit])]),
      );
    },
    async definition(file: string, marked: string): Promise<string[]> {
      const found = await request("textDocument/definition", await type(file, marked));
      return found.map(
        ({ uri, range }: { uri: string; range: Diagnostic["range"] }) =>
          `${path.posix.relative(uriOf("."), uri)}:${range.start.line + 1}:${range.start.character + 1}`,
      );
    },
    /** The text after every quick fix. */
    async fix(file: string, text: string) {
      await type(file, text);
      const actions: { edit: { changes: Record<string, TextEdit[]> } }[] = await fixes(file);
      return apply(
        file,
        actions.flatMap(({ edit }) => edit.changes[uriOf(file)] ?? []),
      );
    },
    async stop() {
      await connection.sendRequest("shutdown");
      await connection.sendNotification("exit");
      const code = await exited;
      connection.dispose();
      return code;
    },
  };
}
