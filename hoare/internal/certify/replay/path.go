package replay

// This file reads the context of a condition as a list of hypotheses.

import (
	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

// A path is a context: a conjunction of facts, and perhaps of an earlier path.
type path struct {
	context *gallina.Term
	facts   *evidence.Facts
	places  *f.Map[*conjunct] // of all those facts, by their definitions
	earlier *path
	link    *conjunct // where the earlier one stands in this
	// Jumps are those of a skew-binary list, so that few of them reach any earlier path.
	jump  *path
	depth int
}

// A conjunct is a part of a path's context.
type conjunct struct {
	*gallina.Term
	path  *path
	whole *conjunct // nil for the context itself
}

// paths lets contexts share their beginnings.
type paths map[*gallina.Term]*path

func (known paths) of(context *gallina.Term) *path {
	if known[context] != nil {
		return known[context]
	}
	p := &path{context: context, facts: evidence.NewFacts()}
	root := &conjunct{context, p, nil}
	if context.Op == f.OpNamed {
		root = &conjunct{context.Args[0], p, root}
	}
	conjuncts := root.split(nil)
	for _, c := range conjuncts {
		if p.link == nil && c.Op == f.OpNamed && (c.Args[0].Op == f.OpAnd || c.Args[0].Op == f.OpNamed) {
			p.follow(known.of(c.Term), c)
		}
	}
	for _, c := range conjuncts {
		if fact := c.Simplified; c != p.link && fact != f.True && p.place(fact) == nil {
			p.facts, p.places = p.facts.And(fact), p.places.With(fact.Definition(), c)
		}
	}
	known[context] = p
	return p
}

// place returns where p states a fact, under whatever name, or nil.
func (p *path) place(fact *f.Term) *conjunct { return p.places.Get(fact.Definition()) }

func (c *conjunct) split(found []*conjunct) []*conjunct {
	if c.Op != f.OpAnd {
		return append(found, c)
	}
	for _, part := range c.Args {
		found = (&conjunct{part, c.path, c}).split(found)
	}
	return found
}

func (p *path) follow(earlier *path, link *conjunct) {
	p.facts, p.places, p.earlier, p.link, p.jump, p.depth = earlier.facts, earlier.places, earlier, link, earlier, earlier.depth+1
	if first := earlier.jump; first != nil && first.jump != nil && earlier.depth-first.depth == first.depth-first.jump.depth {
		p.jump = first.jump
	}
}

// fromContext names a function of the truth of a path's context.
func (w *writer) fromContext(key any, p *path, prove func(truth string) string) string {
	return w.once(key, func() string {
		truth := w.Fresh("H")
		return lambda(prove(truth), typed(truth, holds(w.text(w.imported(p.context)))))
	})
}

// conjunct proves the text of c, given the truth of its path's context.
func (w *writer) conjunct(c *conjunct, truth string) string {
	if c.whole == nil {
		return truth
	}
	return gallina.Call(w.fromContext(c, c.path, func(truth string) string {
		whole, proof := c.whole.Term, w.conjunct(c.whole, truth)
		parts := lists.Map(lists.Map(whole.Args, w.imported), w.text)
		switch {
		case whole.Op == f.OpNamed:
			return use("truth_of", w.Term(whole), parts[0], w.equations[whole], proof)
		case c.Term == whole.Args[0]:
			return use("both_left", parts[0], parts[1], proof)
		}
		return use("both_right", parts[0], parts[1], proof)
	}), truth)
}

// jump proves the context that p jumps to.
func (w *writer) jump(p *path, truth string) string {
	if p.jump == p.earlier {
		return w.conjunct(p.link, truth)
	}
	return gallina.Call(w.fromContext(p, p, func(truth string) string {
		return w.jump(p.earlier.jump, w.jump(p.earlier, w.conjunct(p.link, truth)))
	}), truth)
}

// hypothesis proves a fact that has a place in p.
func (w *writer) hypothesis(p *path, fact *f.Term, truth string) string {
	c := p.place(fact)
	for p != c.path {
		if p.jump.depth >= c.path.depth {
			p, truth = p.jump, w.jump(p, truth)
		} else {
			p, truth = p.earlier, w.conjunct(p.link, truth)
		}
	}
	stated := w.imported(c.Term)
	if stated.value != fact {
		return w.back(plain(fact).opened(), w.forth(stated.opened(), w.conjunct(c, truth)))
	}
	if stated.proof == nil {
		return w.conjunct(c, truth)
	}
	type simplified struct{ *conjunct }
	return gallina.Call(w.fromContext(simplified{c}, p, func(truth string) string { return w.forth(stated, w.conjunct(c, truth)) }), truth)
}
