// Wires the page together: what is asked of the server, and when.
import "./page.css";
import "./editor.css";
import "./results.css";
import { type Action, Channel, fetchExamples, type Program, type Reply, type Start, unreachable } from "./api";
import { badge, button, type Child, el, fill, find } from "./dom";
import { Editor } from "./editor";
import { Library } from "./library";
import { fromFragment, isLink, toFragment } from "./link";
import type { Snapshot } from "./snapshot";
import { Stepper } from "./stepper";
import { type Tab, Tabs } from "./tabs";
import { type Commands, View } from "./views";

/** How long typing must pause before the program is verified, in milliseconds. */
const pause = 350;

const examples = await fetchExamples().catch(() => undefined);

const inputs = find<HTMLInputElement>("#inputs");
const stdin = find<HTMLTextAreaElement>("#stdin");
const ranges = find<HTMLInputElement>("#ranges");

const editor = new Editor(() => {
  library.save(program());
  textChanged(pause);
});
const stepper = new Stepper(editor);
const tabs = new Tabs(() => showSheets());

const verifying = new Channel(showActivity);
const listing = new Channel(showActivity);
/** For what the user starts with a button. */
const working = new Channel(showActivity);

let timer: number | undefined;
let verified: { snapshot: Snapshot; reply: Reply } | undefined;
/** The reply that each tab of sheets shows. */
const listed = new Map<Tab, { snapshot: Snapshot; reply: Reply }>();

const commands: Commands = {
  async step(start) {
    const { snapshot, reply } = await work("trace", start);
    if (reply?.steps && editor.shows(snapshot)) stepper.open(snapshot, reply.steps, reply.omitted ?? 0);
    else if (reply?.error) notify(reply.error);
  },
  async writeInferred() {
    const { snapshot, reply } = await work("infer");
    if (reply?.source && editor.shows(snapshot)) editor.rewrite(reply.source);
    else if (reply?.error) notify(reply.error);
  },
};

function program(): Program {
  return { source: editor.snapshot().source, inputs: inputs.value, stdin: stdin.value };
}

function notify(text: string, undo?: () => void): void {
  fill(find("#notice"), text, undo && button("Undo", undo));
}

function showActivity(): void {
  const stop = find("#stop");
  const busy = working.busy || verifying.busy || listing.busy;
  if (!busy && document.activeElement === stop) find("#run").focus();
  stop.hidden = !busy;
  document.body.classList.toggle("busy", busy);
}

/** Fills a tab. What is about an older text is dimmed, and its buttons are off. */
function present(tab: Tab, snapshot: Snapshot, children: Child[]): void {
  setStale(fill(find(`#${tab} .answer`), ...children), !editor.shows(snapshot));
}

function setStale(element: Element, stale: boolean): void {
  element.classList.toggle("stale", stale);
  for (const button of element.querySelectorAll("button")) button.disabled = stale;
}

function textChanged(delay: number): void {
  verifying.cancel();
  listing.cancel();
  stepper.close();
  for (const element of document.querySelectorAll("#editor, .answer")) setStale(element, true);
  fill(find("#status"), "verifying…");
  clearTimeout(timer);
  timer = window.setTimeout(() => Promise.all([verify(), showSheets()]), delay);
}

async function verify(): Promise<void> {
  const snapshot = editor.snapshot();
  fill(find("#status"), "verifying…");
  const reply = await verifying.ask("verify", snapshot.source);
  if (!reply) return;
  verified = { snapshot, reply };
  editor.annotate(snapshot, reply);
  setStale(find("#editor"), false);
  present("verdicts", snapshot, new View(reply, snapshot, editor, commands).items());
  const items = reply.items ?? [];
  const proved = items.filter(({ verdict }) => verdict === "proved").length;
  fill(find("#status"), badge(reply.verdict ?? "error"), items.length > 1 && `${proved} of ${items.length} items proved`);
  inputs.placeholder = reply.inputs?.join(" ") ?? "name=value";
  drawSheets("conditions");
}

/** Fetches the selected tab's sheets, unless it has those of this text. */
async function showSheets(): Promise<void> {
  const [tab, snapshot] = [tabs.selected, editor.snapshot()];
  if (tab !== "term" && tab !== "conditions" && tab !== "derivation") return;
  const known = listed.get(tab);
  if (known?.snapshot === snapshot && !known.reply.error) return;
  const reply = await listing.ask(tab, snapshot.source);
  if (!reply) return;
  listed.set(tab, { snapshot, reply });
  drawSheets(tab);
}

function drawSheets(tab: Tab): void {
  const known = listed.get(tab);
  if (!known || !editor.shows(known.snapshot)) return;
  const items = verified?.snapshot === known.snapshot ? verified.reply.items : undefined;
  present(
    tab,
    known.snapshot,
    new View(known.reply, known.snapshot, editor, commands).sheets(tab === "conditions" ? items : undefined),
  );
}

async function work(action: Action, start?: Start): Promise<{ snapshot: Snapshot; reply: Reply | undefined }> {
  const snapshot = editor.snapshot();
  return { snapshot, reply: await working.ask(action, snapshot.source, start) };
}

async function workIn(tab: Tab, action: Action, start: Start, draw: (view: View) => Child[]): Promise<void> {
  tabs.select(tab);
  stepper.close();
  const waiting = el("p.hint", "Working…");
  present(tab, editor.snapshot(), [waiting]);
  const { snapshot, reply } = await work(action, start);
  if (reply) present(tab, snapshot, draw(new View(reply, snapshot, editor, commands)));
  else waiting.textContent = "Stopped.";
}

function run(): void {
  const start = { inputs: inputs.value, stdin: stdin.value, check: find<HTMLInputElement>("#check").checked };
  workIn("output", "run", start, (view) => view.run(start));
}

function compare(): void {
  workIn("comparison", "compare", { inputs: ranges.value }, (view) => view.items());
}

function verifyNow(): void {
  clearTimeout(timer);
  tabs.select("verdicts");
  verify();
}

function stop(): void {
  if (verifying.busy) fill(find("#status"), "stopped");
  for (const channel of [working, verifying, listing]) channel.cancel();
}

async function share(): Promise<void> {
  history.replaceState(null, "", await toFragment(program()));
  try {
    await navigator.clipboard.writeText(location.href);
    notify("The link is copied. It holds the program and its inputs.");
  } catch {
    notify("The link is in the address bar. It holds the program and its inputs.");
  }
}

function open(opened: Program): void {
  working.cancel();
  editor.open(opened.source);
  [inputs.value, stdin.value, ranges.value] = [opened.inputs, opened.stdin, ""];
  for (const answer of document.querySelectorAll(".answer")) fill(answer);
  textChanged(0);
}

async function followLink(orElse: () => void): Promise<void> {
  if (!isLink(location.hash)) return orElse();
  try {
    library.openLink(await fromFragment(location.hash));
  } catch (error) {
    orElse();
    notify((error as Error).message);
  }
}

const library = new Library(examples ?? [], open, notify);

for (const [id, press] of Object.entries({ run, verify: verifyNow, compare, stop, share })) {
  find(`#${id}`).addEventListener("click", press);
}
for (const field of [inputs, stdin]) field.addEventListener("input", () => library.save(program()));
addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  if (event.ctrlKey || event.metaKey) (event.shiftKey ? verifyNow : run)();
  else if (event.target === inputs) run();
  else if (event.target === ranges) compare();
});
addEventListener("hashchange", () => followLink(() => {}));
await followLink(() => library.resume());
if (!examples) notify(unreachable);
