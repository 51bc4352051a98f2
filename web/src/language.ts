// Highlighting for IMP_EXC. The server's parser alone decides what a program means.
import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const words = {
  keyword: `exception var function proc returns break continue return if then elif else while for in do end skip throw try catch
    finally read print and or not div mod fi od endif endwhile SKIP IF THEN ELSE WHILE DO END FI OD ENDIF ENDWHILE THROW TRY CATCH`,
  annotation: "requires ensures decreases throws invariant assert assume ghost lemma equiv theorem forall exists old ∀ ∃",
  number: "true false True False TRUE FALSE",
  typeName: "int bool cmd",
};
const styles = new Map(Object.entries(words).flatMap(([style, list]) => list.split(/\s+/).map((word) => [word, style])));

/** These are ordinary names, except after the first theorem or equiv. */
const contextual = new Set(["given", "proof", "by", "observe"]);

interface State {
  inComment: boolean;
  inLaws: boolean;
  previous: string;
}

function token(stream: StringStream, state: State): string | null {
  if (state.inComment || stream.match("/*")) {
    state.inComment = !stream.match(/^.*?\*\//);
    if (state.inComment) stream.skipToEnd();
    return "comment";
  }
  if (stream.eatSpace()) return null;
  if (stream.match(/^\/\/.*/)) return "comment";
  if (stream.match(/^"(?:[^"\\]|\\.)*"?/)) return "string";
  if (stream.match(/^\d+/)) return "number";
  if (!stream.match(/^(?:[\p{L}_][\p{L}\p{N}_']*|[∀∃])/u)) return /[{}]/.test(stream.next() ?? "") ? "annotation" : null;

  const [word, previous] = [stream.current(), state.previous];
  state.previous = word;
  state.inLaws ||= word === "theorem" || word === "equiv";
  if (state.inLaws && contextual.has(word)) return "annotation";
  if (styles.has(word)) return styles.get(word) ?? null;
  if (/^(exception|throws?|catch)$/i.test(previous)) return "typeName";
  return stream.peek() === "(" || previous === "theorem" || previous === "equiv" ? "labelName" : null;
}

export const language = [
  StreamLanguage.define<State>({
    token,
    startState: () => ({ inComment: false, inLaws: false, previous: "" }),
    languageData: { commentTokens: { line: "//" } },
  }),
  syntaxHighlighting(
    HighlightStyle.define(
      (["keyword", "annotation", "number", "string", "comment", "typeName", "labelName"] as const).map((name) => ({
        tag: tags[name],
        class: `syntax-${name}`,
      })),
    ),
  ),
];
