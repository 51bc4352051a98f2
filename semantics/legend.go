package semantics

import "strings"

// failures names what each partial operator throws in code.
var failures = map[string]string{
	"div": "DivByZero", "mod": "DivByZero",
	"index": "IndexOutOfRange", "store": "IndexOutOfRange", "array": "IndexOutOfRange",
}

// A legendEntry defines a form by an equation, a remark, or both.
type legendEntry struct {
	key, equation, remark string
	needs                 []string // the keys of the forms that it mentions
}

// legend is in the order of printing. An entry needs only later ones.
var legend = []legendEntry{
	{"finally", "finally(f, g) = [id | throw(T)] ∘ pi1 ∘ ⟨id, g ∘ forget⟩ ∘ try(inl ∘ f, T, inr)",
		"with a try and a case for each T that f may throw", []string{"try", "throw"}},
	{"handle", "handle(f, catch(T, g), catch(R, h)) = [[id | g] | h] ∘ try(inl ∘ try(inl ∘ f, T, inr), R, inr)",
		"", []string{"try"}},
	{"try", "try(f, T, g) = down([id | g ∘ untag(T)] ∘ inl ∘ f)", "", nil},
	{"elements", "update(a[_]) = update(a) ∘ store! ∘ ⟨lookup(a) ∘ forget, id⟩",
		"from the indices and the values; with several targets, all store! come first", []string{"store"}},
	{"updates", "update(x, y) = update(y) ∘ pi1 ∘ ⟨pi2, update(x) ∘ pi1⟩", "", nil},
	partialEntry("div"), partialEntry("mod"), partialEntry("index"), partialEntry("store"), partialEntry("array"),
	{"read", "read = [id | throw(EndOfInput)] ∘ read?", "", []string{"throw", "attempt"}},
	{"throw", "throw(T) = empty ∘ tag(T)", "", nil},
	{"attempt", "op?", "gives its result on the left, and its failure on the right", nil},
	{"loop", "loop(b, c) = [loop(b, c) ∘ c | id] ∘ b", "the least solution", nil},
	{"and", "and(p, q) = [q | const(false)] ∘ p", "", nil},
	{"or", "or(p, q) = [const(true) | q] ∘ p", "", nil},
	{"implies", "implies(p, q) = [q | const(true)] ∘ p", "", nil},
	{"chain", "chain(a, lt, b, le, c) = [le ∘ ⟨id, c ∘ forget⟩ | const(false)] ∘ lt? ∘ ⟨id, b ∘ forget⟩ ∘ a",
		"lt? keeps its right operand if it holds", nil},
	{"annotation", "{P}", "the term of the annotation P, from unit", nil},
}

func partialEntry(name string) legendEntry {
	equation := name + "! = [id | throw(" + failures[name] + ")] ∘ " + name + "?"
	return legendEntry{key: name, equation: equation, needs: []string{"throw", "attempt"}}
}

// legendKey returns the key of the entry that explains t, if there is one.
func legendKey(t *Term) string {
	switch {
	case t.Kind == Loop:
		return "loop"
	case t.Kind == Assert, t.Kind == Assume:
		return "annotation"
	case t.Kind != Derived:
		return ""
	case strings.Contains(t.Name, "["):
		return "elements"
	case strings.HasPrefix(t.Name, "update("):
		return "updates"
	}
	return t.Name
}

// legendOf returns the lines that define the forms in used, which it extends.
func legendOf(used map[string]bool) []*line {
	var lines []*line
	for _, entry := range legend {
		if !used[entry.key] {
			continue
		}
		for _, key := range entry.needs {
			used[key] = true
		}
		var s speller
		s.symbols(entry.equation)
		if entry.remark != "" {
			s.symbols(" ")
			s.depth++
			s.words("("+entry.remark+")", nameToken)
		}
		lines = append(lines, &line{tokens: s.tokens})
	}
	return lines
}
