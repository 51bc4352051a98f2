// Starts `impexc lsp` for IMP_EXC files, and again when its settings change.

import { type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;
// Starts and stops take turns, so that there is never a second server.
let turn: Promise<void> = Promise.resolve();

async function stop(): Promise<void> {
  const running = client;
  client = undefined;
  // A server that has already died cannot be asked to stop.
  await running?.dispose().catch(() => undefined);
}

async function restart(): Promise<void> {
  await stop();
  const settings = workspace.getConfiguration("impexc");
  const command = settings.get<string>("path") || "impexc";
  const args = ["lsp", ...settings.get<string[]>("arguments", [])];
  client = new LanguageClient(
    "impexc",
    "IMP_EXC",
    { command, args },
    {
      documentSelector: [
        { language: "imp", scheme: "file" },
        { language: "imp", scheme: "untitled" },
      ],
    },
  );
  try {
    await client.start();
  } catch {
    void window.showErrorMessage(`Cannot start "${command} lsp". Install impexc, or set impexc.path.`);
  }
}

export function activate(context: ExtensionContext): Promise<void> {
  context.subscriptions.push(
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("impexc")) {
        turn = turn.then(restart);
      }
    }),
  );
  turn = turn.then(restart);
  return turn;
}

export function deactivate(): Promise<void> {
  return turn.then(stop);
}
