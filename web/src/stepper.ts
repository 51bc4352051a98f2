// Steps through a recorded run, forwards and back.
import type { Step } from "./api";
import { badge, button, el, fill, find } from "./dom";
import type { Editor } from "./editor";
import type { Snapshot } from "./snapshot";
import { bindings } from "./views";

export class Stepper {
  private readonly dock = find("#stepper");
  private readonly slider = Object.assign(document.createElement("input"), { type: "range", ariaLabel: "Step" });
  private readonly counter = el("span.counter");
  private readonly moment = el("div.moment");
  private run: { snapshot: Snapshot; steps: Step[]; omitted: number; opener: Element | null } | undefined;

  constructor(private readonly editor: Editor) {
    const move = (text: string, label: string, by: number) =>
      Object.assign(
        button(text, () => this.show(this.slider.valueAsNumber + by)),
        { ariaLabel: label, title: label },
      );
    const close = Object.assign(
      button("✕", () => this.close()),
      { ariaLabel: "Close the steps", className: "quiet" },
    );
    const moves = [
      move("«", "First step", -Infinity),
      move("‹ Back", "Back", -1),
      move("Forward ›", "Forward", 1),
      move("»", "Last step", Infinity),
    ];
    fill(this.dock, el("div.controls", ...moves, this.slider, this.counter, close), this.moment);
    this.moment.ariaLive = "polite";
    this.slider.addEventListener("input", () => this.show(this.slider.valueAsNumber));
    this.dock.addEventListener("keydown", (event) => event.key === "Escape" && this.close());
  }

  open(snapshot: Snapshot, steps: Step[], omitted: number): void {
    this.run = { snapshot, steps, omitted, opener: document.activeElement };
    this.slider.max = `${steps.length - 1}`;
    this.dock.hidden = false;
    this.show(0);
    this.slider.focus();
  }

  close(): void {
    if (!this.run) return;
    const { snapshot, opener } = this.run;
    if (opener instanceof HTMLElement && this.dock.contains(document.activeElement)) opener.focus();
    if (this.editor.shows(snapshot)) this.editor.light("current", snapshot, undefined);
    this.run = undefined;
    this.dock.hidden = true;
  }

  private show(wanted: number): void {
    if (!this.run) return;
    const { snapshot, steps, omitted } = this.run;
    const index = Math.max(0, Math.min(wanted, steps.length - 1));
    const step = steps[index];
    if (!step) return;
    const before = steps.slice(0, index).findLast(({ depth }) => depth <= step.depth);
    const where = step.at ? `line ${snapshot.line(step.at)} in ${step.routine}` : step.routine;
    this.slider.valueAsNumber = index;
    this.counter.textContent = `${index === 0 ? 0 : index + omitted} of ${steps.length - 1 + omitted}`;
    this.slider.ariaValueText = this.counter.textContent;
    fill(
      this.moment,
      el("p.event", index === steps.length - 1 && badge(step.kind), el("span.where", where), el("code", step.text)),
      index <= 1 && omitted > 0 && el("p.hint", `This run is long, so steps 1 to ${omitted} are left out.`),
      step.exception && el("p.in-flight", step.kind === "catch" ? "caught " : "in flight ", el("code", step.exception)),
      step.parts && el("div.parts", el("h3", "Values"), bindings(step.parts)),
      step.state &&
        el("div.state", el("h3", "State"), bindings(step.state, before?.depth === step.depth ? before.state : undefined)),
    );
    this.editor.light("current", snapshot, step.at);
  }
}
