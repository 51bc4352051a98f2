import type { Text } from "@codemirror/state";
import type { Place } from "./api";

export interface Range {
  from: number;
  to: number;
}

/** A Snapshot is the program as a request saw it. It turns the reply's places into the editor's. */
export class Snapshot {
  readonly source: string;
  /** The editor's offset, in UTF-16 units, for each byte that starts a character. */
  private readonly offsets: number[] = [];

  constructor(readonly doc: Text) {
    this.source = doc.toString();
    let offset = this.source.startsWith("\ufeff") ? 1 : 0; // the server drops a byte order mark
    for (const character of this.source.slice(offset)) {
      const code = character.codePointAt(0) ?? 0;
      for (const first of [0, 0x80, 0x800, 0x10000]) if (code >= first) this.offsets.push(offset);
      offset += character.length;
    }
  }

  range([start, end]: Place): Range {
    return { from: this.offsets[start] ?? this.source.length, to: this.offsets[end] ?? this.source.length };
  }

  line(place: Place): number {
    return this.doc.lineAt(this.range(place).from).number;
  }

  /** The start of the text at a place. */
  excerpt(place: Place): string {
    const { from, to } = this.range(place);
    const text = this.source.slice(from, to).replace(/\s+/g, " ");
    return text.length > 160 ? `${text.slice(0, 160)}…` : text;
  }
}
