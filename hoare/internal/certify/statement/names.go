package statement

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/lang"
)

// String returns a Coq string literal for s. Different strings get different
// literals, and a name stands as it is. Backslash escapes, which mean nothing to
// Coq, keep the literal on one line, and harmless in a comment and to coqdep,
// which takes no notice of quotes.
func String(s string) string {
	var out strings.Builder
	for _, r := range s {
		switch {
		case r == '"':
			out.WriteString(`""`)
		case r == '\\' || !unicode.IsPrint(r):
			out.WriteString(strings.Trim(fmt.Sprintf("%+q", r), "'"))
		default:
			out.WriteRune(r)
		}
	}
	return `"` + punctuation.Replace(out.String()) + `"`
}

var punctuation = strings.NewReplacer("(*", `(\x2a`, "*)", `\x2a)`, ". ", `.\x20`)

// ProcName returns the name of q in the program's tree.
func ProcName(p *lang.Program, q *lang.Proc) string {
	if q.Kind == lang.MainProgram && slices.ContainsFunc(p.Procs, func(other *lang.Proc) bool { return other.Name == q.Name }) {
		return "main program"
	}
	return q.Name
}

// Identifiers hands out Coq identifiers, each once.
type Identifiers map[string]bool

var short = regexp.MustCompile(`^[A-Za-z][0-9_']*$`)

// New returns an identifier that recalls name, which must start with a word that makes it harmless.
func (taken Identifiers) New(name string) string { return taken.unique(ascii(name), "") }

// harmless returns an identifier that recalls any name. It is one letter with an
// index, or it ends in a prime, so it is no keyword and no word that a statement uses.
func (taken Identifiers) harmless(name string) string {
	stem := ascii(name)
	if stem == "" || !unicode.IsLetter(rune(stem[0])) {
		stem = "x" + stem
	}
	if short.MatchString(stem) {
		return taken.unique(stem, "")
	}
	return taken.unique(stem, "'")
}

func (taken Identifiers) unique(stem, ending string) string {
	identifier := stem + ending
	for n := 2; taken[identifier]; n++ {
		identifier = fmt.Sprintf("%s_%d%s", stem, n, ending)
	}
	taken[identifier] = true
	return identifier
}

func ascii(name string) string {
	var out strings.Builder
	for _, r := range name {
		switch {
		case r > unicode.MaxASCII:
			fmt.Fprintf(&out, "u%04x", r)
		case unicode.IsLetter(r) || unicode.IsDigit(r) || r == '\'':
			out.WriteRune(r)
		default:
			out.WriteByte('_')
		}
	}
	return out.String()
}

// A scope has the identifiers of the whole program, or of one routine too.
type scope struct {
	taken       Identifiers
	of          map[any]string // by *lang.Var, *lang.Exception, *lang.Function or *lang.Proc
	namesakes   map[string]int // how many variables have had a scope and a name
	definitions []string
}

// inner returns the scope of a routine. To read as the source does, its variables
// may hide the globals that it does not mention, and quantifiers share theirs.
func (s *scope) inner(routine lang.Node, vars []*lang.Var) *scope {
	outer := s
	s = &scope{taken: maps.Clone(s.taken), of: maps.Clone(s.of), namesakes: maps.Clone(s.namesakes)}
	mentioned, sharing := uses(routine)
	for thing, identifier := range outer.of {
		if v, isGlobal := thing.(*lang.Var); isGlobal && !mentioned[v] {
			delete(s.taken, identifier)
		}
	}
	for _, v := range vars {
		if first := sharing[v]; first != nil {
			s.of[v] = s.variable(first)
		}
		s.variable(v)
	}
	return s
}

// uses returns the variables that a routine mentions. For that of a quantifier, it
// also returns the first one of the same name and type, unless that could capture.
func uses(routine lang.Node) (mentioned map[*lang.Var]bool, sharing map[*lang.Var]*lang.Var) {
	mentioned, sharing = map[*lang.Var]bool{}, map[*lang.Var]*lang.Var{}
	first, enclosing := map[string]*lang.Var{}, map[string]int{}
	var visit func(lang.Node) bool
	visit = func(n lang.Node) bool {
		switch n := n.(type) {
		case *lang.Ref:
			mentioned[n.Var] = true
		case *lang.Target:
			mentioned[n.Var] = true
		case *lang.Quantifier:
			key := n.Var.Name + " " + n.Var.Type.String()
			if _, seen := sharing[n.Var]; seen || enclosing[key] > 0 {
				sharing[n.Var] = nil
			} else {
				first[key] = cmp.Or(first[key], n.Var)
				sharing[n.Var] = first[key]
			}
			if n.Lo != nil {
				lang.Inspect(n.Lo, visit)
				lang.Inspect(n.Hi, visit)
			}
			enclosing[key]++
			lang.Inspect(n.Body, visit)
			enclosing[key]--
			return false
		}
		return true
	}
	lang.Inspect(routine, visit)
	return mentioned, sharing
}

func (s *scope) define(thing any, name, value string) {
	s.of[thing] = s.taken.harmless(name)
	s.definitions = append(s.definitions, fmt.Sprintf("Definition %s := %s.", s.of[thing], value))
}

// variable returns the identifier of v, which it defines at its first mention.
func (s *scope) variable(v *lang.Var) string {
	if s.of[v] == "" {
		name, key := v.Name, scopeOf(v)+" "+v.Name
		if s.namesakes[key]++; s.namesakes[key] > 1 {
			name = fmt.Sprintf("%s#%d", name, s.namesakes[key])
		}
		s.define(v, name, fmt.Sprintf("Var %s %s %s", Type(v.Type), scopeOf(v), String(name)))
	}
	return s.of[v]
}

func scopeOf(v *lang.Var) string {
	switch v.Kind {
	case lang.GlobalVar, lang.StateVar:
		return "Global"
	case lang.BoundVar:
		return "Bound"
	default:
		return "Local"
	}
}

// Type returns the Coq type of a tuple, in parentheses if it needs them as an argument.
func Type(parts ...lang.Type) string {
	switch {
	case len(parts) == 0:
		return "Unit"
	case len(parts) > 1:
		return "(Pair " + Type(parts[0]) + " " + Type(parts[1:]...) + ")"
	}
	return gallina.Code(parts[0])
}

func typeOf(vars []*lang.Var) string {
	return Type(lists.Map(vars, func(v *lang.Var) lang.Type { return v.Type })...)
}
