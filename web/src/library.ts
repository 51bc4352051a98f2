// The menu of examples and drafts. Editing an example or a link starts a new
// draft, and opening something never writes to one, so no draft is overwritten.
import type { Example, Program } from "./api";
import { fill, find } from "./dom";
import { asProgram } from "./link";

const draftPrefix = "impexc.draft.";
const lastOpened = "impexc.opened";

interface Entry extends Program {
  key: string;
  group: string;
  title: string;
}

/** Storage may be switched off or full, and may hold anything. */
function attempt<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

function drafts(): Entry[] {
  const keys = (attempt(() => Object.keys(localStorage)) ?? []).filter((key) => key.startsWith(draftPrefix));
  const read = (key: string): Entry => {
    const stored = JSON.parse(localStorage.getItem(key) ?? "");
    return { ...asProgram(stored), key, group: "Your drafts", title: `${stored.title}` };
  };
  return keys
    .sort()
    .reverse()
    .flatMap((key) => attempt(() => read(key)) ?? []);
}

export class Library {
  private readonly menu = find<HTMLSelectElement>("#menu");
  private readonly examples: Entry[];
  private current: Entry = { key: "new", group: "New", title: "empty program", source: "", inputs: "", stdin: "" };
  /** The current draft as this tab last saw it in storage. */
  private stored: string | null | undefined;

  constructor(
    examples: Example[],
    private readonly onOpen: (program: Program) => void,
    private readonly notify: (text: string, undo?: () => void) => void,
  ) {
    this.examples = [...examples.map((example) => ({ ...example, key: example.path })), this.current];
    this.menu.addEventListener("change", () => this.open(this.named(this.menu.value)));
    find("#next").addEventListener("click", () => this.open(this.nextLesson()));
    find("#discard").addEventListener("click", () => this.discard());
    addEventListener("storage", () => this.draw());
  }

  /** Opens what this tab had open, else what any had last, else the first lesson. */
  resume(): void {
    this.open(
      this.named(attempt(() => sessionStorage.getItem(lastOpened) ?? localStorage.getItem(lastOpened))) ?? this.examples[0],
    );
  }

  openLink(program: Program): void {
    this.open({ ...program, key: "link", group: "Link", title: "shared program" });
  }

  save(program: Program): void {
    let { key, title } = this.current;
    // A draft that another tab has changed is that tab's now.
    if (!key.startsWith(draftPrefix) || attempt(() => localStorage.getItem(key)) !== this.stored) {
      key = `${draftPrefix}${Date.now()}.${crypto.randomUUID()}`;
      title = `${title.split(" · ")[0]} · ${new Date().toLocaleString([], { dateStyle: "medium", timeStyle: "short" })}`;
    }
    const isNew = key !== this.current.key;
    this.current = { ...program, key, title, group: "Your drafts" };
    try {
      localStorage.setItem(key, JSON.stringify({ ...program, title }));
    } catch {
      this.notify("This browser cannot store your draft. Copy a link to keep it.");
    }
    this.stored = attempt(() => localStorage.getItem(key));
    if (isNew) this.draw();
    this.remember();
  }

  private named(key: string | null | undefined): Entry | undefined {
    return this.entries().find((entry) => entry.key === key);
  }

  private entries(): Entry[] {
    const all = [...this.examples, ...drafts()];
    return all.some(({ key }) => key === this.current.key) ? all : [...all, this.current];
  }

  /** A draft of a lesson has the lesson's title at the start of its own. */
  private nextLesson(): Entry | undefined {
    const course = this.examples.filter(({ group }) => group === "Course");
    const index = course.findIndex(({ title }) => title === this.current.title.split(" · ")[0]);
    return index < 0 ? undefined : course[index + 1];
  }

  private open(entry: Entry | undefined): void {
    if (!entry) return;
    const kept = drafts();
    const { key, source } = this.current;
    const unsaved = key.startsWith(draftPrefix) && kept.find((draft) => draft.key === key)?.source !== source;
    if (unsaved && !confirm("Your draft is not stored in this browser. Leave it?")) {
      this.draw();
      return;
    }
    const left = kept.some((draft) => draft.key === key || entry.key === "link");
    this.notify(left && entry.key !== key ? "Your draft is kept in the menu, under Your drafts." : "");
    this.show(entry);
  }

  private show(entry: Entry): void {
    this.current = entry;
    this.stored = attempt(() => localStorage.getItem(entry.key));
    this.draw();
    if (entry.key !== "link") this.remember();
    this.onOpen(entry);
  }

  private discard(): void {
    const draft = this.current;
    attempt(() => localStorage.removeItem(draft.key));
    this.show(this.examples.find(({ title }) => draft.title.startsWith(`${title} · `)) ?? this.examples[0] ?? draft);
    this.menu.focus();
    this.notify("The draft is discarded.", () => {
      this.show(draft);
      this.save({ source: draft.source, inputs: draft.inputs, stdin: draft.stdin });
      this.notify("");
    });
  }

  /** Notes what a reload should open, which is no longer a link in the address. */
  private remember(): void {
    attempt(() => {
      for (const storage of [sessionStorage, localStorage]) storage.setItem(lastOpened, this.current.key);
    });
    if (location.hash) history.replaceState(null, "", location.pathname);
  }

  private draw(): void {
    const groups = new Map<string, HTMLOptGroupElement>();
    for (const { group, title, key } of this.entries()) {
      if (!groups.has(group)) groups.set(group, Object.assign(document.createElement("optgroup"), { label: group }));
      groups.get(group)?.append(new Option(title, key));
    }
    fill(this.menu, ...groups.values()).value = this.current.key;
    find("#next").hidden = !this.nextLesson();
    find("#discard").hidden = !this.current.key.startsWith(draftPrefix);
  }
}
