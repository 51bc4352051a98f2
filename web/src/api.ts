// The server's requests and replies, as in cmd/impexc/internal/playground/protocol.go.

/** A range of the source, in bytes of UTF-8. */
export type Place = [start: number, end: number];

export type Action = "verify" | "compare" | "infer" | "run" | "trace" | "term" | "conditions" | "derivation";

export interface Start {
  inputs?: string;
  stdin?: string;
  check?: boolean;
  proc?: string;
  choices?: string[];
}

export interface Reply {
  error?: string;
  diagnostics?: { severity: "error" | "warning"; code: string; message: string; at: Place }[];
  inputs?: string[];
  verdict?: string;
  items?: Item[];
  sheets?: Sheet[];
  source?: string;
  output?: string;
  steps?: Step[];
  omitted?: number;
}

export interface Card {
  verdict: string;
  message: string;
  at?: Place;
  fields?: { label: string; text: string; prose?: boolean }[];
  start?: Start;
}

export interface Item extends Card {
  name: string;
  findings?: Card[];
  conditions?: { kind: string; verdict: string; at: Place }[];
  inferred?: { clauses: string[]; at: Place }[];
}

export interface Sheet {
  name: string;
  title: string;
  at?: Place;
  groups?: { title?: string; rows: Row[] }[];
}

export interface Row {
  label?: string;
  indent?: number;
  pre?: string;
  text: string;
  post?: string;
  note?: string;
  kind?: string;
  at?: Place;
}

export interface Binding {
  name: string;
  value: string;
}

export interface Step {
  kind: string;
  text: string;
  at?: Place;
  routine: string;
  depth: number;
  state?: Binding[];
  exception?: string;
  parts?: Binding[];
}

/** What a link, a draft or an example holds. */
export interface Program {
  source: string;
  inputs: string;
  stdin: string;
}

export interface Example extends Program {
  group: string;
  path: string;
  title: string;
}

export const unreachable = "The server does not answer. Is impexc serve still running?";

export async function fetchExamples(): Promise<Example[]> {
  return (await fetch("api/examples")).json();
}

/** A Channel has one request under way at most: a new one cancels the last. */
export class Channel {
  private current: AbortController | undefined;

  constructor(private readonly onChange: () => void) {}

  get busy(): boolean {
    return this.current !== undefined;
  }

  cancel(): void {
    this.current?.abort();
    this.current = undefined;
    this.onChange();
  }

  /** Resolves to undefined if the request is cancelled. */
  async ask(action: Action, source: string, start: Start = {}): Promise<Reply | undefined> {
    this.current?.abort();
    const mine = new AbortController();
    this.current = mine;
    this.onChange();
    const reply: Reply = await fetch("api/work", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ action, source, start }),
      signal: mine.signal,
    })
      .then((response) => response.json())
      .catch(() => ({ error: unreachable }));
    if (mine.signal.aborted) return undefined;
    this.current = undefined;
    this.onChange();
    return reply;
  }
}
