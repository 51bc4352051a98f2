package z3

import (
	"math/big"
	"strings"
)

// A Sexp is an atom or, if Atom is empty, a list.
type Sexp struct {
	Atom string // as Z3 wrote it, with the quotes of a string or the bars of a symbol
	List []Sexp
}

// IsList reports whether s is a list, which may be empty.
func (s Sexp) IsList() bool { return s.Atom == "" }

// Head returns the atom that starts the list s, or "" if there is none.
func (s Sexp) Head() string {
	if len(s.List) == 0 {
		return ""
	}
	return s.List[0].Atom
}

// Text returns an atom without its quotes or bars, and a list as it is written.
func (s Sexp) Text() string {
	last := len(s.Atom) - 1
	switch {
	case last > 0 && s.Atom[0] == '"':
		return strings.ReplaceAll(s.Atom[1:last], `""`, `"`)
	case last > 0 && s.Atom[0] == '|':
		return s.Atom[1:last]
	}
	return s.String()
}

// Int returns the value of a numeral such as 3 or a negated one such as (- 3).
func (s Sexp) Int() (*big.Int, bool) {
	negated := len(s.List) == 2 && s.Head() == "-"
	digits := s.Atom
	if negated {
		digits = s.List[1].Atom
	}
	n, ok := new(big.Int).SetString(digits, 10)
	if ok && negated {
		n.Neg(n)
	}
	return n, ok
}

// Bool returns the value of the atom true or false.
func (s Sexp) Bool() (value, ok bool) {
	return s.Atom == "true", s.Atom == "true" || s.Atom == "false"
}

// String returns s in SMT-LIB syntax.
func (s Sexp) String() string {
	var b strings.Builder
	s.write(&b)
	return b.String()
}

func (s Sexp) write(b *strings.Builder) {
	if !s.IsList() {
		b.WriteString(s.Atom)
		return
	}
	b.WriteByte('(')
	for i, element := range s.List {
		if i > 0 {
			b.WriteByte(' ')
		}
		element.write(b)
	}
	b.WriteByte(')')
}
