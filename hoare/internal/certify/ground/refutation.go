package ground

// This file cuts the record of a search down to what its last conflict rests on.

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/core/formula"
)

// maxSteps bounds a refutation to what Coq reads in some seconds.
const maxSteps = 200_000

// A Refutation shows that some facts contradict each other.
type Refutation struct {
	nodes    []*node
	shown    map[int]bool // the nodes that the checker is given; true if with their operands
	premises []*clause
	steps    []step
}

// A step derives a clause, or else propagates it.
type step struct {
	clause  *clause
	derives bool
}

type trimmer struct {
	*search
	*Refutation
	derived map[*clause]bool
	known   map[int]bool
	size    int
}

func (s *search) trim() (*Refutation, error) {
	t := trimmer{search: s, Refutation: &Refutation{nodes: s.nodes, shown: map[int]bool{}}, derived: map[*clause]bool{}, known: map[int]bool{}}
	if t.use(s.refuted); t.size > maxSteps {
		return nil, errTooLarge
	}
	return t.Refutation, nil
}

// use propagates a clause that rests on no decision. The checker does that by itself for premises.
func (t *trimmer) use(c *clause) {
	t.derive(c)
	for _, l := range c.literals {
		if t.isFalse(l) {
			t.know(l.index())
		}
	}
	if c.premise == nil {
		t.steps = append(t.steps, step{clause: c})
	}
}

func (t *trimmer) know(atom int) {
	if !t.known[atom] {
		t.known[atom] = true
		t.use(t.atoms[atom].reason)
	}
}

func (t *trimmer) derive(c *clause) {
	if t.derived[c] {
		return
	}
	t.derived[c] = true
	t.size += len(c.literals) + len(c.chain)
	for _, link := range c.chain {
		t.derive(link)
	}
	for _, atom := range c.givens {
		t.know(atom)
	}
	for _, l := range c.literals {
		t.show(l, c.sum != nil || c.split != nil || c.gate == t.node(l))
	}
	switch {
	case c.premise != nil:
		t.premises = append(t.premises, c)
	case c.gate == nil && !c.isAlias():
		t.steps = append(t.steps, step{c, true})
	}
}

// isAlias reports whether c is a learnt clause that, with its givens, is just another.
func (c *clause) isAlias() bool { return len(c.chain) == 1 }

// show gives a node to the checker. A formula whose parts do not matter is a flag to it.
func (t *trimmer) show(l literal, withOperands bool) {
	if t.shown[l.index()] {
		return
	}
	if t.shown[l.index()] = withOperands; withOperands {
		for _, operand := range t.node(l).operands {
			t.show(operand, t.node(operand).term.Sort == formula.IntSort)
		}
	}
}

// Used returns the indices of the facts that the proof needs, in order.
func (r *Refutation) Used() (indices []int) {
	for _, c := range r.premises {
		if c.premise.prove == nil {
			indices = append(indices, c.premise.index)
		}
	}
	slices.Sort(indices)
	return indices
}

// Proof returns a term of type False, and adds to l the lemmas that it names.
// fact(i) must be a proof of `facts[i] = true`, and definition(n) one of
// `n = n.Args[0]` for an abbreviation n, in the texts of p. Each is an identifier
// or in parentheses. Proof asks only for those that it needs.
func (r *Refutation) Proof(l *Library, p *gallina.Printer, fact func(i int) string, definition func(named *formula.Term) string) string {
	lemma, unknowns := l.refutation(r)
	w := writer{p, l, definition}
	args := w.formulas(unknowns...)
	for _, c := range r.premises {
		if c.premise.prove == nil {
			args = append(args, fact(c.premise.index))
		} else {
			args = append(args, c.premise.prove(w))
		}
	}
	return gallina.Call(lemma, args...)
}
