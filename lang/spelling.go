package lang

import (
	"strings"
	"sync"
)

// spellings lists each reserved word and symbol: first the form that the
// grammar uses, then the others. "=", "≡", "≢" and "mod" stand alone, since what
// they mean depends on where they are. Symbols are looked up after textfile.PlainRune.
var spellings = []string{
	"exception", "ghost", "var", "function", "proc", "lemma", "returns", "equiv", "theorem",
	"requires", "ensures", "decreases", "throws", "invariant",
	"break", "continue", "return", "elif", "for", "in ∈", "finally", "assert", "assume", "read", "print", "old",
	"skip SKIP", "if IF", "then THEN", "else ELSE", "while WHILE", "do DO", "throw THROW", "try TRY", "catch CATCH",
	"end END fi FI od OD endif ENDIF endwhile ENDWHILE",
	"true TRUE True ⊤", "false FALSE False ⊥", "forall ∀", "exists ∃",

	"==", "=", "≡", "!= <> ≠", "≢", "<", "<= ≤ ⩽ ≦", ">", ">= ≥ ⩾ ≧",
	`&& and ∧ /\`, `|| or ∨ \/`, "! not ¬",
	"==> => -> ⇒ → ⟹ ⟶", "<==> <=> <-> ⇔ ↔ ⟺ ⟷",
	"+", "-", "* × · ⋅ ∗ ∙", "/ div ÷ ∕", "%", "mod", "^",
	":= ≔ ∶=", ":", ":: ∷", "..", ",", ";", "(", ")", "[", "]", "{", "}",
	"===", "==~", "~==", "~~", "∘ ◦", "⟨ 〈", "⟩ 〉", "|", "@",
}

// longestSymbol is the length in bytes of the longest spelling that is not a word.
const longestSymbol = 4

// canonical maps each spelling to the form that the grammar uses.
var canonical = sync.OnceValue(func() map[string]string {
	forms := make(map[string]string, 2*len(spellings))
	for _, line := range spellings {
		same := strings.Fields(line)
		for _, spelling := range same {
			forms[spelling] = same[0]
		}
	}
	return forms
})

// closes lists the constructs that each special spelling of end may close.
var closes = map[string][]string{
	"fi": {"if"}, "endif": {"if"},
	"od": {"while", "for"}, "endwhile": {"while", "for"},
}
