// Connects the protocol's messages to the workspace and to each feature.
//
import path from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import {
  CodeActionKind,
  DidChangeWatchedFilesNotification,
  TextDocuments,
  TextDocumentSyncKind,
  type CodeAction,
  type CodeActionParams,
  type Connection,
  type InitializeParams,
  type InitializeResult,
  type TextDocumentPositionParams,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { isList, own } from "../../runtime/core/internal.js";
import { fileGlobs } from "../../runtime/formats/table.js";
import { packageVersion } from "../version.js";
import { completion } from "./completion.js";
import type { Cursor } from "./cursor.js";
import { definition } from "./definition.js";
import { findingsOf, type Finding } from "./diagnostics.js";
import { hover } from "./hover.js";
import type { ServerOptions } from "./index.js";
import { fileOf, Workspace } from "./workspace.js";

const CAPABILITIES: InitializeResult["capabilities"] = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  definitionProvider: true,
  completionProvider: { triggerCharacters: ["@", '"', ".", "/", "["] },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
};

/** The folders that the tool or the editor's `initializationOptions` name, as absolute paths. */
function listedFolders(params: InitializeParams, given: readonly string[]): string[] {
  const option = own(params.initializationOptions, "folders");
  const names = [...given, ...(isList(option) ? option : [])].filter(
    (name) => typeof name === "string",
  );
  const roots = params.workspaceFolders?.flatMap(({ uri }) => fileOf(uri) ?? []) ?? [];
  return (roots.length ? roots : ["."]).flatMap((root) =>
    names.map((name) => path.resolve(root, name)),
  );
}

export class Server {
  private readonly connection: Connection;
  private readonly options: ServerOptions;
  private readonly name: string;
  private readonly workspace: Workspace;
  private findings = new Map<string, Finding[]>();
  /** Settles once every change so far has been checked and published. */
  private settled = Promise.resolve();
  private isQueued = false;

  constructor(connection: Connection, options: ServerOptions) {
    this.connection = connection;
    this.options = options;
    this.name = options.name ?? "confold";
    this.workspace = new Workspace(options.formats);
  }

  listen(): void {
    const { connection, workspace, name } = this;
    const { version = packageVersion(), folders = [], formats } = this.options;
    let canWatch = false;
    connection.onInitialize((params) => {
      workspace.listed = listedFolders(params, folders);
      canWatch = !!params.capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration;
      return { capabilities: CAPABILITIES, serverInfo: { name, version } };
    });
    connection.onInitialized(() => {
      const watchers = fileGlobs(formats).map((globPattern) => ({ globPattern }));
      if (canWatch)
        connection.client
          .register(DidChangeWatchedFilesNotification.type, { watchers })
          .catch(this.log);
    });
    connection.onDidChangeWatchedFiles(({ changes }) => {
      workspace.findFolders();
      for (const { uri } of changes) this.change(uri, (file) => workspace.touch(file));
    });

    const documents = new TextDocuments(TextDocument);
    const onText = ({ document }: { document: TextDocument }): void =>
      this.change(document.uri, (file) => workspace.set(file, document));
    documents.onDidChangeContent(onText);
    documents.onDidSave(onText);
    documents.onDidClose(({ document }) =>
      this.change(document.uri, (file) => workspace.set(file, undefined)),
    );

    connection.onHover((params) => this.answer(params, hover));
    connection.onCompletion((params) => this.answer(params, completion));
    connection.onDefinition((params) => this.answer(params, (at) => definition(at, workspace)));
    connection.onCodeAction((params) => this.quickFixes(params));
    documents.listen(connection);
    connection.listen();
  }

  private readonly log = (thrown: unknown): void =>
    this.connection.console.error(`${this.name}: ${String(thrown)}`);

  /** Edits that arrive during a check share the next one, so fast typing builds no backlog. */
  private change(uri: string, apply: (file: string) => void): void {
    const file = fileOf(uri);
    if (!file) return;
    apply(file);
    if (this.isQueued) return;
    this.isQueued = true;
    this.settled = this.settled.then(() => this.publish()).catch(this.log);
  }

  private async publish(): Promise<void> {
    // Let waiting edits in first. The connection hands over one at each turn of the event loop.
    for (let turn = 0; turn < 20; turn++) await nextTurn();
    this.isQueued = false;
    await this.workspace.refresh();
    const before = this.findings;
    this.findings = findingsOf(this.workspace, this.name);
    // An open file always gets an answer, so that an editor can tell a clean one from an unchecked
    // one.
    const open = this.workspace.openFiles
      .filter((file) => this.workspace.folderOf(file))
      .map((file) => this.workspace.document(file).uri);
    for (const uri of new Set([...before.keys(), ...this.findings.keys(), ...open])) {
      const diagnostics = (this.findings.get(uri) ?? []).map(({ diagnostic }) => diagnostic);
      await this.connection.sendDiagnostics({ uri, diagnostics });
    }
  }

  private async answer<T>(
    { textDocument, position }: TextDocumentPositionParams,
    feature: (cursor: Cursor) => T | undefined,
  ): Promise<T | null> {
    await this.settled;
    const file = fileOf(textDocument.uri);
    const folder = file === undefined ? file : this.workspace.folderOf(file);
    if (!file || !folder?.model) return null;
    const document = this.workspace.document(file);
    const offset = document.offsetAt(position);
    return feature({ folder, model: folder.model, file, document, offset }) ?? null;
  }

  private async quickFixes({
    textDocument: { uri },
    range,
  }: CodeActionParams): Promise<CodeAction[]> {
    await this.settled;
    return (this.findings.get(uri) ?? []).flatMap(({ diagnostic, fix }) => {
      const { line } = diagnostic.range.start;
      if (fix === undefined || line < range.start.line || line > range.end.line) return [];
      return {
        title: `Change to ${fix}`,
        kind: CodeActionKind.QuickFix,
        diagnostics: [diagnostic],
        isPreferred: true,
        edit: { changes: { [uri]: [{ range: diagnostic.range, newText: fix }] } },
      };
    });
  }
}
