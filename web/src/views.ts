// How replies look in the panels.
import type { Binding, Card, Item, Place, Reply, Row, Sheet, Start } from "./api";
import { badge, button, type Child, el, graver, rove, sign, toneOf } from "./dom";
import type { Editor } from "./editor";
import type { Snapshot } from "./snapshot";

/** What the buttons in a panel can ask for. */
export interface Commands {
  step(start: Start): void;
  writeInferred(): void;
}

/** Values by name, with those marked that differ from before. */
export function bindings(values: Binding[], before = values): HTMLElement {
  const old = new Map(before.map(({ name, value }) => [name, value]));
  const pair = ({ name, value }: Binding) => el(old.get(name) === value ? "div" : "div.changed", el("dt", name), el("dd", value));
  return el("dl.bindings", ...values.map(pair));
}

/** A View draws one reply, and ties its parts to the text that was asked about. */
export class View {
  constructor(
    private readonly reply: Reply,
    private readonly snapshot: Snapshot,
    private readonly editor: Editor,
    private readonly commands: Commands,
  ) {}

  /** The verdicts of verify or compare, with what went wrong first. */
  items(): Child[] {
    const items = this.reply.items ?? [];
    const findings = items.flatMap((item) => (item.findings ?? []).map((card) => this.card(card, item.name)));
    const lines = items.map((item) => this.item(item));
    rove(lines, "ArrowUp", "ArrowDown");
    return [...this.problems(true), ...findings, this.inferences(items), items.length > 0 && el("ul.items", ...lines)];
  }

  run(start: Start): Child[] {
    const { output, steps: [end] = [] } = this.reply;
    const printed = output ? [el("h3", "Output"), el("pre.printed", output)] : [];
    if (!end) return [...this.problems(true), ...printed];
    const fields = end.parts && [{ label: "values", text: end.parts.map(({ name, value }) => `${name} = ${value}`).join(", ") }];
    return [
      this.card({ verdict: end.kind, message: end.text, at: end.at, fields, start: end.kind === "limit" ? undefined : start }),
      ...this.problems(true),
      ...printed,
      ...(end.state ? [el("h3", "State at the end"), bindings(end.state)] : []),
    ];
  }

  /** Terms or proofs. The items, if they are of the same text, give the conditions their verdicts. */
  sheets(items: Item[] = []): Child[] {
    const sheets = (this.reply.sheets ?? []).map((sheet) => this.sheet(sheet, items));
    const problems = this.problems(false);
    return sheets.length + problems.length > 0 ? [...problems, ...sheets] : [el("p.hint", "This program has none.")];
  }

  private problems(withWarnings: boolean): HTMLElement[] {
    const { error, diagnostics = [] } = this.reply;
    // A sheet that lacks an annotation must say so, whatever else it leaves out.
    const shown = diagnostics.filter(({ severity, code }) => withWarnings || severity === "error" || code === "not-inferred");
    const cards: Card[] = shown.map(({ severity, message, at }) => ({ verdict: severity, message, at }));
    if (error) {
      const [message = "", ...rest] = error.split("\n");
      cards.unshift({ verdict: "error", message, fields: rest.length > 0 ? [{ label: "", text: rest.join("\n") }] : undefined });
    }
    return cards.map((card) => this.card(card));
  }

  private card(card: Card, owner?: string): HTMLElement {
    const { at, start } = card;
    const where = at && `line ${this.snapshot.line(at)}${owner && owner !== this.snapshot.excerpt(at) ? ` in ${owner}` : ""}`;
    return el(
      `article.card.${toneOf(card.verdict)}`,
      el("p.headline", badge(card.verdict), el("span", card.message)),
      at && this.pointing(el("p.quote", el("span.where", where), el("code", this.snapshot.excerpt(at))), at),
      this.fields(card),
      start && button("Step through", () => this.commands.step(start)),
    );
  }

  private fields({ fields }: Card): Child {
    return (
      fields &&
      el("dl.fields", ...fields.flatMap(({ label, text, prose }) => [el("dt", label), el(prose ? "dd.prose" : "dd", text)]))
    );
  }

  private item(item: Item): HTMLElement {
    const line = el("li", el("code.name", item.name), badge(item.verdict), el("span.standing", item.message), this.fields(item));
    return this.pointing(line, item.at);
  }

  private inferences(items: Item[]): Child {
    const lines = items
      .flatMap((item) => item.inferred ?? [])
      .map(({ at, clauses }) =>
        this.pointing(el("p.quote", el("span.where", `line ${this.snapshot.line(at)}`), el("code", clauses.join("\n"))), at),
      );
    return (
      lines.length > 0 &&
      el(
        "article.card",
        el("p.headline", el("span.badge", "inferred"), el("span", "these clauses were found for you")),
        ...lines,
        button("Write them in", () => this.commands.writeInferred()),
      )
    );
  }

  private sheet(sheet: Sheet, items: Item[]): HTMLElement {
    const item = items.find(({ name }) => name === sheet.name);
    const title = this.pointing(el("h2", sheet.title), sheet.at);
    const stops = [title];
    const groups = (sheet.groups ?? []).flatMap((group) => {
      const rows = group.rows.map((row) => this.row(row, item));
      stops.push(...rows);
      return [group.title && el("h3", group.title), el("ul.rows", ...rows)];
    });
    rove(stops, "ArrowUp", "ArrowDown");
    return el("article.sheet", title, ...groups);
  }

  private row(row: Row, item: Item | undefined): HTMLElement {
    const assertion = (text: string | undefined) => text && el("span.assertion", `{ ${text} }`);
    const body = el(
      "div.body",
      el("code", assertion(row.pre), row.text, assertion(row.post)),
      row.note && el("span.note", row.note),
    );
    body.style.marginLeft = `${Math.min(row.indent ?? 0, 12) * 2}ch`;
    const verdicts = (item?.conditions ?? []).filter(({ kind, at }) => kind === row.kind && `${at}` === `${row.at}`);
    const verdict = verdicts.length > 0 && sign(verdicts.map((condition) => condition.verdict).reduce(graver));
    return this.pointing(el("li", el("span.label", verdict, row.label), body), row.at);
  }

  /** Makes an element light its source under the pointer or the focus, and go there on Enter or a double click. */
  private pointing(element: HTMLElement, at: Place | undefined): HTMLElement {
    if (!at) return element;
    element.classList.add("points");
    element.tabIndex = 0;
    for (const event of ["mouseenter", "focus"])
      element.addEventListener(event, () => this.editor.light("pointed", this.snapshot, at));
    for (const event of ["mouseleave", "blur"])
      element.addEventListener(event, () => this.editor.light("pointed", this.snapshot, undefined));
    element.addEventListener("dblclick", () => this.editor.goTo(this.snapshot, at));
    element.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.ctrlKey || event.metaKey) return;
      event.preventDefault(); // or the editor would take the key
      this.editor.goTo(this.snapshot, at);
    });
    return element;
  }
}
