import { find, rove } from "./dom";

const names = ["verdicts", "output", "comparison", "term", "conditions", "derivation"] as const;
export type Tab = (typeof names)[number];

/** The tabs of the results. One is selected as soon as it has the focus. */
export class Tabs {
  selected: Tab = "verdicts";

  constructor(private readonly onSelect: () => void) {
    rove(
      names.map((name) => find(`#tab-${name}`)),
      "ArrowLeft",
      "ArrowRight",
    );
    for (const name of names) {
      for (const event of ["click", "focus"]) find(`#tab-${name}`).addEventListener(event, () => this.select(name));
    }
    this.draw();
  }

  select(name: Tab): void {
    if (name === this.selected) return;
    this.selected = name;
    this.draw();
    this.onSelect();
  }

  private draw(): void {
    for (const name of names) {
      const selected = name === this.selected;
      Object.assign(find(`#tab-${name}`), { ariaSelected: `${selected}`, tabIndex: selected ? 0 : -1 });
      find(`#${name}`).hidden = !selected;
    }
  }
}
