// Links that carry a program. Their format is in docs/playground.md. People keep
// links, so version 1 must always open: a new format takes a new tag.
import type { Program } from "./api";

const maxInflated = 4 << 20;

export function isLink(fragment: string): boolean {
  return /^#v\d+=/.test(fragment);
}

export async function toFragment({ source, inputs, stdin }: Program): Promise<string> {
  const packed = new Blob([JSON.stringify({ source, inputs, stdin })]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `#v1=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Rejects with a message for the user. */
export async function fromFragment(fragment: string): Promise<Program> {
  if (!fragment.startsWith("#v1=")) throw new Error("This link needs a newer impexc.");
  try {
    const base64 = fragment.slice("#v1=".length).replaceAll("-", "+").replaceAll("_", "/");
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const text = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(capped());
    return asProgram(await new Response(text).json());
  } catch {
    throw new Error("This link is damaged, cut short or too large.");
  }
}

function capped(): TransformStream<Uint8Array, Uint8Array> {
  let size = 0;
  return new TransformStream({
    transform(chunk, output) {
      size += chunk.length;
      if (size > maxInflated) throw new RangeError("too large");
      output.enqueue(chunk);
    },
  });
}

/** Checks stored JSON, and ignores the fields that it does not know. */
export function asProgram({ source, inputs = "", stdin = "" }: Record<string, unknown>): Program {
  if (typeof source !== "string" || typeof inputs !== "string" || typeof stdin !== "string") throw new TypeError("not a program");
  return { source, inputs, stdin };
}
