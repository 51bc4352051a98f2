package kernel

import (
	"math/bits"
	"slices"

	"github.com/impexc/impexc/semantics/internal/term"
)

// Conditions is a set of side conditions on a decoration.
type Conditions uint8

// The side conditions.
const (
	StateFree Conditions = 1 << iota
	NoModifier
	ExceptionFree
	NoCatcher
	Ending // and it breaks no annotation
	Deterministic
	Silent

	// Droppable is what a term must be for its result to be thrown away.
	Droppable = ExceptionFree | Ending | Silent
	// Repeatable is what a term must be to give the same when it is run again.
	Repeatable = NoModifier | NoCatcher | Deterministic
)

var wordings = [...]string{
	"is pure for state", "is no modifier", "is pure for exceptions", "is no catcher",
	"always ends", "is deterministic", "does no input or output",
}

// Holds reports whether t meets all of c.
func (c Conditions) Holds(t term.Term) bool {
	e := t.Effects()
	return (c&StateFree == 0 || e.State == 0) &&
		(c&NoModifier == 0 || e.State < 2) &&
		(c&ExceptionFree == 0 || e.Exceptions == 0) &&
		(c&NoCatcher == 0 || e.Exceptions < 2) &&
		(c&Ending == 0 || !e.MayNotEnd && !e.MayFail) &&
		(c&Deterministic == 0 || !e.NonDeterministic) &&
		(c&Silent == 0 || !e.InputOutput)
}

// require returns an error for the first of c that one of terms breaks.
func (c Conditions) require(who string, terms ...term.Term) error {
	for ; c != 0; c &= c - 1 {
		one := c & -c
		i := slices.IndexFunc(terms, func(t term.Term) bool { return !one.Holds(t) })
		if i < 0 {
			continue
		}
		t, wording := culprit(terms[i], one.Holds), wordings[bits.TrailingZeros8(uint8(one))]
		if one == Ending && !t.Effects().MayNotEnd {
			return term.Errorf("%s needs a term that %s, but %v may break an annotation", who, wording, t)
		}
		return term.Errorf("%s needs a term that %s, but %v is %v", who, wording, t, t.Effects())
	}
	return nil
}

// culprit returns a smallest subterm that is to blame for t failing a test.
func culprit(t term.Term, passes func(term.Term) bool) term.Term {
	for _, part := range t.Parts() {
		if !passes(part) {
			return culprit(part, passes)
		}
	}
	return t
}
