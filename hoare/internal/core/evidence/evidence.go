// Package evidence is the only source of the value Valid, which says that some
// goals follow from some facts. Four things make one:
//
//	Problem.ByInspection  the goal is a fact, or an identity of polynomials
//	Problem.ByIntervals   it follows by interval arithmetic
//	Session.Check         Z3 answers unsat to the problem and checked lemmas
//	Problem.Redeem        a problem with the same text was valid before
//
// and Problem.Slice lets a stronger, smaller problem stand in for a large one.
// A search chooses among these as it likes. No choice makes a Valid that is false.
package evidence

import (
	"crypto/sha256"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
)

// A Valid says that each of its goals follows from its facts. The zero Valid says nothing.
type Valid struct {
	facts *Facts
	goals []*formula.Term
}

// A Problem asks whether closed facts imply a closed goal.
type Problem struct {
	facts   *Facts
	goal    *formula.Term
	settles Valid // what is known once it is answered with yes
}

// Imply returns the problem whether all of goals follow from f.
func (f *Facts) Imply(goals ...*formula.Term) Problem {
	return Problem{f, conjunction(goals), Valid{f, slices.Clone(goals)}}
}

func conjunction(goals []*formula.Term) *formula.Term {
	if len(goals) == 1 {
		return goals[0]
	}
	return formula.And(goals...)
}

// Facts returns the hypotheses of p.
func (p Problem) Facts() *Facts { return p.facts }

// Goal returns what is to follow from them.
func (p Problem) Goal() *formula.Term { return p.goal }

// Negation returns formulas that have a common model just if p is not valid:
// the facts, oldest first, and then the goal's negation unless that is true.
func (p Problem) Negation() []*formula.Term {
	all := make([]*formula.Term, p.facts.length, p.facts.length+1)
	for f := p.facts; f.length > 0; f = f.earlier {
		all[f.length-1] = f.last
	}
	if p.goal == formula.False {
		return all
	}
	return append(all, formula.Not(p.goal))
}

// Shows reports whether v answers p.
func (v Valid) Shows(p Problem) bool {
	return v.facts != nil && v.facts == p.settles.facts && slices.Equal(v.goals, p.settles.goals)
}

// Slice returns a problem whose evidence is evidence for p. It has only those of
// the given hypotheses that p states, and an unknown constant for each
// abbreviation that is not to stay open. So p follows from an instance of it.
func (p Problem) Slice(hypotheses []*formula.Term, open func(abbreviation *formula.Term) bool) Problem {
	general := map[*formula.Term]*formula.Term{}
	var generalise func(*formula.Term) *formula.Term
	generalise = func(t *formula.Term) *formula.Term {
		switch {
		case general[t] != nil:
		case t.Op == formula.OpNamed && !open(t):
			general[t] = lemma.Fresh(t.Name, t.Sort)
		default:
			general[t] = t.MapArgs(generalise)
		}
		return general[t]
	}
	facts := NewFacts()
	for _, h := range hypotheses {
		if p.facts.states(h.Definition()) {
			facts = facts.And(generalise(h))
		}
	}
	return Problem{facts, generalise(p.goal), p.settles}
}

// A Receipt stands for a Valid without keeping its formulas alive.
type Receipt struct{ problem formula.Digest }

// Receipt returns one for v.
func (v Valid) Receipt() Receipt {
	if v.facts == nil {
		return Receipt{}
	}
	return Receipt{v.facts.Imply(v.goals...).Digest()}
}

// Redeem returns evidence for p if the receipt is for a problem with p's text.
func (p Problem) Redeem(r Receipt) (Valid, bool) { return p.settledIf(r.problem == p.Digest()) }

// Digest sums the text of p, with the definitions of all that it mentions.
func (p Problem) Digest() formula.Digest {
	return chained(p.facts.digest(), p.facts.digester.Sum(p.goal))
}

func chained(a, b formula.Digest) formula.Digest { return sha256.Sum256(append(a[:], b[:]...)) }

func (p Problem) settledIf(shown bool) (Valid, bool) {
	if !shown {
		return Valid{}, false
	}
	return p.settles, true
}

// A Ledger collects evidence, for one goroutine. The zero Ledger is empty.
type Ledger struct{ shown map[entry]bool }

type entry struct {
	facts *Facts
	goal  *formula.Term
}

// Record adds v.
func (l *Ledger) Record(v Valid) {
	if l.shown == nil {
		l.shown = map[entry]bool{}
	}
	for _, goal := range v.goals {
		l.shown[entry{v.facts, goal}] = true
	}
}

// Shows reports whether each goal of p is in the ledger, alone or among others.
func (l *Ledger) Shows(p Problem) bool {
	return p.facts != nil && !slices.ContainsFunc(p.settles.goals, func(goal *formula.Term) bool { return !l.shown[entry{p.settles.facts, goal}] })
}
