// Helpers that build the page. Strings always become text, never markup.

export type Child = Node | string | false | undefined;

/** Makes an element from a selector such as "p.hint". */
export function el(selector: string, ...children: Child[]): HTMLElement {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag || "div");
  element.classList.add(...classes);
  return fill(element, ...children);
}

export function fill<E extends Element>(element: E, ...children: Child[]): E {
  element.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
  return element;
}

export function button(text: string, press: () => void): HTMLElement {
  const element = el("button", text);
  element.addEventListener("click", press);
  return element;
}

export function find<E extends HTMLElement = HTMLElement>(selector: string): E {
  const element = document.querySelector<E>(selector);
  if (!element) throw new Error(`the page has no ${selector}`);
  return element;
}

export type Tone = "good" | "open" | "bad";

/** The colour of a verdict or an outcome. A word that is not known is never good. */
export function toneOf(word: string): Tone {
  if (["proved", "normal", "agree"].includes(word)) return "good";
  return ["refuted", "exception", "violation", "disagree", "error"].includes(word) ? "bad" : "open";
}

export const signs: Record<Tone, string> = { good: "✓", open: "?", bad: "✗" };

export function graver(a: string, b: string): string {
  const order: Tone[] = ["good", "open", "bad"];
  return order.indexOf(toneOf(b)) > order.indexOf(toneOf(a)) ? b : a;
}

export function badge(word: string): HTMLElement {
  return el(`span.badge.${toneOf(word)}`, word);
}

/** A verdict as one character. */
export function sign(word: string): HTMLElement {
  const element = el(`span.sign.${toneOf(word)}`, signs[toneOf(word)]);
  element.role = "img";
  element.title = element.ariaLabel = word;
  return element;
}

/** Makes a list one stop for Tab, with two arrow keys, Home and End to move within it. */
export function rove(members: HTMLElement[], back: string, forward: string): void {
  let stop = members[0];
  members.forEach((member, i) => {
    member.tabIndex = member === stop ? 0 : -1;
    member.addEventListener("focus", () => {
      if (stop) stop.tabIndex = -1;
      stop = member;
      stop.tabIndex = 0;
    });
    member.addEventListener("keydown", (event) => {
      const next = members[{ [back]: i - 1, [forward]: i + 1, Home: 0, End: members.length - 1 }[event.key] ?? -1];
      if (!next) return;
      event.preventDefault();
      next.focus();
    });
  });
}
