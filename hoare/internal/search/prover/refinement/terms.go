package refinement

import (
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
)

// A polarity says which truth values of a formula can help to satisfy the facts.
type polarity uint8

const (
	none polarity = iota
	positive
	negative
	both
)

func (p polarity) flipped() polarity { return p&positive<<1 | p&negative>>1 }

func polarityOf(truth bool) polarity {
	if truth {
		return positive
	}
	return negative
}

// maxTerms stops the following of reads through long chains of writes.
const maxTerms = 200_000

// A node is what the engine knows of a closed term in play.
type node struct {
	serial     int // its place in engine.terms
	generation int
	polarity   polarity
	expanded   polarity      // the truth values for which it has a witness or an unfolding
	lemmas     []lemma.Lemma // those that it owns
	repaired   bool
	quantifier *quantifier
}

// opaque reports whether the value of t must be read from the solver's model.
func opaque(t *f.Term) bool {
	switch t.Op {
	case f.OpSymbol, f.OpLen, f.OpGet, f.OpApply, f.OpForall, f.OpExists, f.OpArray, f.OpSet, f.OpFill, f.OpAppend:
		return true
	}
	return smtlib.Uninterpreted(t)
}

// register puts t and its parts in play.
func (e *engine) register(t *f.Term, sign polarity, generation int) {
	if t.Sort != f.BoolSort && sign != none {
		sign = both
	}
	n := e.nodes[t]
	if n == nil {
		n = &node{serial: len(e.terms), generation: generation}
		e.nodes[t], e.terms, e.unsettled = n, append(e.terms, t), append(e.unsettled, t)
	} else if n.polarity|sign == n.polarity && n.generation <= generation {
		return
	}
	n.polarity |= sign
	n.generation = min(n.generation, generation)
	parts := t.Args
	if t.IsQuantifier() {
		parts = parts[2:]
		if lo, hi, ok := t.Bounds(); ok && len(parts) == 0 {
			e.register(lo, none, generation)
			e.register(hi, none, generation)
		}
	}
	for i, part := range parts {
		e.register(part, partPolarity(t, i, sign), generation)
	}
}

func partPolarity(t *f.Term, i int, sign polarity) polarity {
	switch {
	case t.Op == f.OpNot || t.Op == f.OpImplies && i == 0:
		return sign.flipped()
	case sign == none || t.Op == f.OpAnd || t.Op == f.OpOr || t.Op == f.OpImplies || t.Op == f.OpNamed || t.Op == f.OpIte && i > 0:
		return sign
	}
	return both
}

// settle tells the lemmas that new terms always need.
func (e *engine) settle() {
	for ; len(e.unsettled) > 0 && len(e.terms) < maxTerms; e.unsettled = e.unsettled[1:] {
		t := e.unsettled[0]
		generation := e.nodes[t].generation
		switch {
		case t.Op == f.OpGet || t.Op == f.OpLen:
			e.settleAccess(t)
		case t.Op == f.OpSymbol && t.Sort.Depth > 0:
			e.register(f.Len(t), none, generation)
		case lemma.IsArrayEquality(t):
			e.families.unite(t.Args[0], t.Args[1])
		case !smtlib.Uninterpreted(t):
		case t.Op == f.OpMul:
			e.tell(e.ring.Expand(t), nil, generation)
			if t.Args[0] == t.Args[1] {
				e.tell(lemma.Square(t.Args[0]), nil, generation)
			}
		case t.Op == f.OpGcd:
			e.tell(lemma.GcdRange(t.Args[0], t.Args[1]), nil, generation)
		case t.Op == f.OpDiv:
			e.tell(lemma.Quotient(t.Args[0], t.Args[1]), nil, generation)
		case t.Op == f.OpMod:
			e.tell(lemma.RemainderRange(t.Args[0], t.Args[1]), nil, generation)
		}
	}
}

func (e *engine) settleAccess(t *f.Term) {
	generation := e.nodes[t].generation
	definition := lemma.Access(t)
	if body := definition.Body(); !definition.Empty() && lemma.IsArrayEquality(body) {
		// Access follows reads through this equality, so it needs no instances.
		e.register(body, none, generation)
		e.nodes[body].quantifier = &quantifier{definitional: true}
	}
	e.tell(definition, t, generation)
	if t.Op == f.OpLen && definition.Empty() {
		e.tell(lemma.Length(t.Args[0]), nil, generation)
	}
}

// repair tells the lemmas that are kept back until a case breaks them.
func (e *engine) repair(c *modelCase) (progress bool) {
	for _, t := range c.terms {
		if t.Op == f.OpDiv {
			if inner := t.Args[0].Definition(); inner.Op == f.OpDiv && (varies(t.Args[1]) || varies(inner.Args[1])) {
				progress = e.tell(lemma.NestedQuotient(inner.Args[0], inner.Args[1], t.Args[1]), nil, concrete) || progress
			}
			t = f.Mod(t.Args[0], t.Args[1])
		}
		n := e.nodes[t]
		if n == nil || n.repaired {
			continue
		}
		var lemmas []lemma.Lemma
		switch {
		case t.Op == f.OpGet && len(n.lemmas) == 0:
			lemmas = append(lemmas, lemma.Outside(t.Args[0], t.Args[1]))
		case t.Op == f.OpMod && smtlib.Uninterpreted(t):
			lemmas = append(lemmas, lemma.RemainderNearZero(t.Args[0], t.Args[1]))
		case t.Op == f.OpDivides && smtlib.Uninterpreted(t):
			lemmas = append(lemmas, lemma.DivisorBound(t.Args[0], t.Args[1]), lemma.PlainMultiples(t.Args[0], t.Args[1]))
		}
		for _, l := range lemmas {
			n.repaired = n.repaired || c.breaks(l)
		}
		for _, l := range lemmas {
			progress = n.repaired && e.tell(l, nil, n.generation) || progress
		}
	}
	return progress
}

// division returns the dividend and divisor of a Div, Mod or Divides.
func division(t *f.Term) (dividend, divisor *f.Term) {
	if t.Op == f.OpDivides {
		return t.Args[1], t.Args[0]
	}
	return t.Args[0], t.Args[1]
}
