package replay

// This file proves a comparison by interval arithmetic, one abbreviation at a
// time. A refutation would try the branches of a long chain of joins one by one.

import (
	"math"
	"math/big"
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

// needsIntervals reports whether they prove a problem, and only by reading far.
func needsIntervals(p evidence.Problem) bool {
	const far = 240
	if _, near := p.ByIntervals(far); near {
		return false
	}
	_, proved := p.ByIntervals(math.MaxInt)
	return proved
}

type intervals struct{ evidence.Problem }

// An estimate is the proof of one goal by intervals.
type estimate struct {
	*writer
	hypothesis func(*f.Term) string
	limits     map[*f.Term][]*f.Term // the hypotheses that give a term its ends
	ends       func(*f.Term) (lo, hi *big.Int)
	proved     map[*f.Term]string // by bound
	lets       lets
}

func conjuncts(p *f.Term) []*f.Term {
	if p.Op == f.OpAnd {
		return p.Args
	}
	return []*f.Term{p}
}

// limited returns the term that p compares with a literal, or nil.
func limited(p *f.Term) *f.Term {
	if p.Op == f.OpLt || p.Op == f.OpLe || p.Op == f.OpEq {
		if i := slices.IndexFunc(p.Args, func(t *f.Term) bool { return t.Op == f.OpInt }); i >= 0 {
			return p.Args[1-i]
		}
	}
	return nil
}

func (p intervals) prove(w *writer, hypothesis func(*f.Term) string) string {
	e := &estimate{writer: w, hypothesis: hypothesis, limits: map[*f.Term][]*f.Term{}, proved: map[*f.Term]string{}, ends: p.Facts().Ranges()}
	for facts := p.Facts(); facts.Len() > 0; facts = facts.Earlier() {
		for _, part := range conjuncts(facts.Last().Definition()) {
			if t := limited(part); t != nil && e.tight(part, t) {
				e.limits[t] = append(e.limits[t], facts.Last())
			}
		}
	}
	s, goal := newSchema(), plain(p.Goal()).opened()
	general := goal.value.MapArgs(func(side *f.Term) *f.Term { return e.read(s, side, 1) })
	proof := w.conclude(s, holds(s.Formula(general)), byCases)
	return w.back(goal, w.under(e.lets, proof))
}

// tight reports whether the comparison p may be what gives t an end of its interval.
func (e *estimate) tight(p, t *f.Term) bool {
	literal := p.Args[1-slices.Index(p.Args, t)].Value
	near := func(end *big.Int) bool { return end != nil && new(big.Int).Sub(end, literal).BitLen() <= 1 }
	lo, hi := e.ends(t)
	return near(lo) || near(hi)
}

const byCases = "LemmasLogic.by_cases_of_facts"

// within says that as is in the interval of t.
func (e *estimate) within(t, as *f.Term) *f.Term {
	lo, hi := e.ends(t)
	var limits []*f.Term
	if lo != nil {
		limits = append(limits, f.Le(f.Big(lo), as))
	}
	if hi != nil {
		limits = append(limits, f.Le(as, f.Big(hi)))
	}
	return f.And(limits...)
}

// read returns what stands for t in s, which then assumes all that bounds it.
// An abbreviation or a deep subterm has a schema of its own, so that each has few cases.
func (e *estimate) read(s *schema, t *f.Term, depth int) *f.Term {
	const maxDepth = 3
	if t.Op == f.OpInt {
		return t
	}
	if s.of[t] != nil || e.within(t, t) == f.True {
		return s.variable(t)
	}
	v := s.variable(t)
	define := func(proof string, general *f.Term) {
		s.assume(equation(f.IntSort, s.Formula(v), s.Formula(general)), proof)
	}
	switch part := func(arg *f.Term) *f.Term { return e.read(s, arg, depth+1) }; {
	case depth > maxDepth || depth > 0 && t.Op == f.OpNamed:
		s.assume(holds(s.Formula(e.within(t, v))), e.bound(t))
		return v
	case t.Op == f.OpNamed:
		define(e.definition(t), part(t.Args[0]))
	case t.Op == f.OpIte:
		define(reflexive(f.IntSort, e.formula(t)), gallina.Shape(t.Op, t.Sort, nil, s.variable(t.Args[0]), part(t.Args[1]), part(t.Args[2])))
	case f.OpNeg <= t.Op && t.Op <= f.OpMul:
		define(reflexive(f.IntSort, e.formula(t)), t.MapArgs(part))
	}
	for _, fact := range e.limits[t] {
		stated := plain(fact).opened()
		general := lists.Map(conjuncts(stated.value), func(p *f.Term) *f.Term {
			if limited(p) != t {
				return s.variable(p)
			}
			return f.Substitute(p, map[*f.Term]*f.Term{t: v})
		})
		s.assume(holds(s.Formula(f.And(general...))), e.forth(stated, e.hypothesis(fact)))
	}
	return v
}

// bound proves that t is in its interval.
func (e *estimate) bound(t *f.Term) string {
	if e.proved[t] == "" {
		s := newSchema()
		general := e.within(t, e.read(s, t, 0))
		e.proved[t] = e.let(&e.lets, e.conclude(s, holds(s.Formula(general)), byCases))
	}
	return e.proved[t]
}
