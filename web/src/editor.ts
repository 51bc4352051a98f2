// The editor, and what replies draw on it: verdicts, underlines, inferred clauses and lights.
import { defaultKeymap, history, historyKeymap, insertNewlineKeepIndent } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension, RangeSet, type RangeValue, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  GutterMarker,
  gutter,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  WidgetType,
} from "@codemirror/view";
import type { Place, Reply } from "./api";
import { el, find, graver, sign } from "./dom";
import { language } from "./language";
import { Snapshot } from "./snapshot";

/** A layer is a set of ranges that is replaced whole, and that follows edits unless it is fleeting. */
function layer<T extends RangeValue>(fleeting: boolean) {
  const replace = StateEffect.define<RangeSet<T>>();
  const field = StateField.define<RangeSet<T>>({
    create: () => RangeSet.empty,
    update: (ranges, change) =>
      change.effects.find((effect) => effect.is(replace))?.value ??
      (fleeting && change.docChanged ? RangeSet.empty : ranges.map(change.changes)),
  });
  return { field, replace };
}

const verdicts = layer<GutterMarker>(false);
const inferred = layer<Decoration>(false);
const lights = { pointed: layer<Decoration>(true), current: layer<Decoration>(true) };

class VerdictMarker extends GutterMarker {
  constructor(private readonly verdict: string) {
    super();
  }
  override eq(other: VerdictMarker): boolean {
    return other.verdict === this.verdict;
  }
  override toDOM(): Node {
    return sign(this.verdict);
  }
}

class InferredClauses extends WidgetType {
  constructor(private readonly clauses: string[]) {
    super();
  }
  override toDOM(): HTMLElement {
    return el("span.inferred", `inferred: ${this.clauses.join("  ")}`);
  }
}

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;
  private latest: Snapshot | undefined;

  constructor(onEdit: () => void) {
    this.extensions = [
      lineNumbers(),
      highlightActiveLineGutter(),
      highlightSpecialChars(),
      history(),
      bracketMatching(),
      language,
      // Tab is left to the browser, so that it leaves the editor, and Ctrl+Enter to the page.
      keymap.of([
        { key: "Mod-Enter", run: () => true },
        { key: "Enter", run: insertNewlineKeepIndent },
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      verdicts.field,
      gutter({ class: "verdict-gutter", markers: (view) => view.state.field(verdicts.field) }),
      [inferred, lights.current, lights.pointed].map(({ field }) => [field, EditorView.decorations.from(field)]),
      EditorView.lineWrapping,
      EditorView.cspNonce.of(find("#app").nonce ?? ""),
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      EditorView.updateListener.of((update) => update.docChanged && onEdit()),
    ];
    this.view = new EditorView({ parent: find("#editor"), extensions: this.extensions });
  }

  snapshot(): Snapshot {
    const { doc } = this.view.state;
    if (this.latest?.doc !== doc) this.latest = new Snapshot(doc);
    return this.latest;
  }

  shows(snapshot: Snapshot): boolean {
    return snapshot.doc === this.view.state.doc;
  }

  /** Starts afresh, with no history. It does not count as an edit. */
  open(source: string): void {
    this.view.setState(EditorState.create({ doc: source, extensions: this.extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
  }

  /** Replaces the text by an edit that can be undone. */
  rewrite(source: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: source } });
    this.view.focus();
  }

  /** Lights a place up, or nothing. A place in an older text is never lit. */
  light(which: keyof typeof lights, snapshot: Snapshot, place: Place | undefined): void {
    const { replace } = lights[which];
    if (!place || !this.shows(snapshot)) {
      this.view.dispatch({ effects: replace.of(Decoration.none) });
      return;
    }
    const { from, to } = snapshot.range(place);
    const line = snapshot.doc.lineAt(from);
    const end = which === "current" ? Math.min(to, line.to) : to;
    const marks = [Decoration.line({ class: `${which}-line` }).range(line.from)];
    if (end > from) marks.push(Decoration.mark({ class: which }).range(from, end));
    this.view.dispatch({ effects: [replace.of(Decoration.set(marks, true)), EditorView.scrollIntoView(from, { yMargin: 80 })] });
  }

  goTo(snapshot: Snapshot, place: Place): void {
    if (!this.shows(snapshot)) return;
    this.view.dispatch({ selection: { anchor: snapshot.range(place).from }, scrollIntoView: true });
    this.view.focus();
  }

  /** Draws the reply to verify. A line takes the gravest verdict of all that start on it. */
  annotate(snapshot: Snapshot, reply: Reply): void {
    const byLine = new Map<number, string>();
    const mark = (at: Place, verdict: string) =>
      byLine.set(snapshot.line(at), graver(byLine.get(snapshot.line(at)) ?? verdict, verdict));
    const underlines: Diagnostic[] = [];
    const clauses = [];
    for (const { at, severity, message } of reply.diagnostics ?? []) {
      underlines.push({ ...snapshot.range(at), severity, message });
      if (severity === "error") mark(at, severity);
    }
    for (const item of reply.items ?? []) {
      // A valid condition may rest on one that is not, so only a proved item gets ticks.
      const conditions = (item.conditions ?? []).filter(({ verdict }) => verdict !== "proved" || item.verdict === "proved");
      for (const { at, verdict } of [item, ...conditions, ...(item.findings ?? [])]) mark(at ?? [0, 0], verdict);
      for (const { at, verdict, message } of item.findings ?? []) {
        if (at) underlines.push({ ...snapshot.range(at), severity: verdict === "refuted" ? "error" : "warning", message });
      }
      for (const found of item.inferred ?? []) {
        const widget = new InferredClauses(found.clauses);
        clauses.push(Decoration.widget({ widget, side: 1 }).range(snapshot.doc.line(snapshot.line(found.at)).to));
      }
    }
    const markers = [...byLine].map(([line, verdict]) => new VerdictMarker(verdict).range(snapshot.doc.line(line).from));
    this.view.dispatch(setDiagnostics(this.view.state, underlines), {
      effects: [verdicts.replace.of(RangeSet.of(markers, true)), inferred.replace.of(Decoration.set(clauses, true))],
    });
  }
}
