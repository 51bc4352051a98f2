package hoare

// This file writes the conditions of a proof as text, with all that they share named.

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A Proof is the Hoare proof of one routine, complete but for its Conditions.
// Each definition and each hypothesis stands in it once.
//
// Formulas are text for people, in the notation of the language; a very long
// one is cut short with "…". The values that a variable x takes in turn are x,
// x₁, x₂ and so on.
type Proof struct {
	Routine     *semantics.Routine // as it is written, without what was inferred
	Inferred    []Inference
	Unknowns    []Unknowns
	Definitions []Definition // each after those that it uses
	Hypotheses  []Hypothesis
	Conditions  []Sequent
	Derivation  *Derivation // nil without ListOptions.Derivation
}

// Unknowns are the symbols for what a loop or a call writes. Only hypotheses
// say anything of them.
type Unknowns struct {
	Names  []string
	Origin string    // the rule that made them
	At     lang.Span // the loop or the call
}

// A Definition says that a name has the value of a formula.
type Definition struct {
	Name    string
	Formula string
}

// A Hypothesis is a fact that conditions may assume.
type Hypothesis struct {
	Formula  string
	Origin   string    // for people, such as "precondition", "invariant" or "branch"
	At       lang.Span // zero if it has no one place
	Inferred bool      // it comes from an inferred annotation, not from the text at At
}

// A Sequent is an obligation as a claim: that Goal follows from some hypotheses.
type Sequent struct {
	lang.Obligation
	Rule       string // the Hoare rule that made it
	Decoration string // (s,e) of the term that the rule was applied to
	OfBody     bool   // that term is the routine's whole body
	// InferredClause is the inferred conjunct of an invariant, or the
	// "decreases …", that it comes from, if any.
	InferredClause string
	// Hypotheses are parts of the Proof's, in order: each pair {i, j} stands
	// for Proof.Hypotheses[i:j].
	Hypotheses [][2]int
	Goal       string

	condition *vcgen.Condition
}

// Script returns an SMT-LIB 2 script for which the answer unsat means that a
// Sequent from List is valid. It is self-contained, and cuts no formula short.
func (s *Sequent) Script() string {
	return smtlib.Script(s.condition.Path.Formulas(), s.condition.Goal)
}

// A lister builds one Proof.
type lister struct {
	*Proof
	proof  annotatedProof
	shown  map[*formula.Term]*formula.Term // what is written for each term so far
	cases  int
	ranges map[*vcgen.Hypothesis][][2]int // of the path that each hypothesis ends
}

func (proof annotatedProof) listed(written *semantics.Routine, derivation bool) *Proof {
	l := &lister{
		Proof: &Proof{Routine: written, Inferred: inferences(proof.inferred), Conditions: make([]Sequent, len(proof.Conditions))},
		proof: proof, shown: map[*formula.Term]*formula.Term{}, ranges: map[*vcgen.Hypothesis][][2]int{},
	}
	var paths []*vcgen.Hypothesis
	for _, c := range proof.Conditions {
		paths = append(paths, c.Path)
	}
	if derivation {
		paths = append(paths, stepPaths(proof.Proof)...)
	}
	l.number(paths)
	for i, c := range proof.Conditions {
		l.Conditions[i] = Sequent{
			Obligation: c.Obligation, Rule: c.Rule, Decoration: decoration(c.Term), OfBody: c.Term == proof.Routine.Body,
			InferredClause: proof.inferred.Clauses[c], Hypotheses: l.ranges[c.Path], Goal: l.formula(c.Goal), condition: c,
		}
	}
	if derivation {
		l.Derivation = l.derive()
	}
	l.unknowns()
	return l.Proof
}

// number lists the hypotheses of paths, which form a tree. Numbering the
// largest subtree first (a heavy-path decomposition) leaves each path with a
// logarithmic number of ranges.
func (l *lister) number(paths []*vcgen.Hypothesis) {
	children := map[*vcgen.Hypothesis][]*vcgen.Hypothesis{}
	size := map[*vcgen.Hypothesis]int{}
	for _, h := range paths {
		for ; h != nil && size[h] == 0; h = h.Earlier {
			size[h], children[h.Earlier] = 1, append(children[h.Earlier], h)
		}
	}
	var weigh, name func(*vcgen.Hypothesis)
	weigh = func(h *vcgen.Hypothesis) {
		for _, child := range children[h] {
			weigh(child)
			size[h] += size[child]
		}
	}
	name = func(h *vcgen.Hypothesis) {
		slices.SortStableFunc(children[h], func(a, b *vcgen.Hypothesis) int { return cmp.Compare(size[b], size[a]) })
		for _, child := range children[h] {
			l.hypothesis(child)
			name(child)
		}
	}
	weigh(nil)
	name(nil)
}

// hypothesis lists h next. The one before it on its path is listed already.
func (l *lister) hypothesis(h *vcgen.Hypothesis) {
	index := len(l.Hypotheses)
	l.Hypotheses = append(l.Hypotheses, Hypothesis{
		Formula: l.formula(h.Formula), Origin: h.Origin, At: h.Span, Inferred: h.Span != lang.Span{} && l.proof.inferred.Covers(h.Span),
	})

	ranges := slices.Clone(l.ranges[h.Earlier])
	if last := len(ranges) - 1; last >= 0 && ranges[last][1] == index {
		ranges[last][1]++
	} else {
		ranges = append(ranges, [2]int{index, index + 1})
	}
	l.ranges[h] = ranges
}

// formula writes t, and lists the definitions that it needs.
func (l *lister) formula(t *formula.Term) string { return l.shorten(t).String() }

// shorten lists each name in t once. It also names conditional values, such as
// the payload of an exception with many throws, which many formulas may repeat.
func (l *lister) shorten(t *formula.Term) *formula.Term {
	short, ok := l.shown[t]
	if ok {
		return short
	}
	if t.Op == formula.OpNamed {
		short = t
		l.define(t.Name, t.Definition().MapArgs(l.shorten))
	} else if short = t.MapArgs(l.shorten); short.Op == formula.OpIte && short.Sort != formula.BoolSort && short.Closed() {
		l.cases++
		name := "case." + strconv.Itoa(l.cases)
		l.define(name, short)
		short = formula.Symbol(name, short.Sort)
	}
	l.shown[t] = short
	return short
}

func (l *lister) define(name string, t *formula.Term) {
	l.Definitions = append(l.Definitions, Definition{name, t.String()})
}

// unknowns explains the symbols of loops and calls that the listing mentions.
func (l *lister) unknowns() {
	for _, cut := range l.proof.Cuts {
		var names []string
		for _, b := range cut.Forgotten {
			if l.shown[b.Value] != nil {
				names = append(names, b.Value.String())
			}
		}
		if len(names) > 0 {
			l.Unknowns = append(l.Unknowns, Unknowns{names, cut.Term.Kind.String(), cut.Term.Span})
		}
	}
}
