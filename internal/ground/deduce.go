package ground

import (
	"slices"

	"github.com/impexc/impexc/internal/algebra"
	f "github.com/impexc/impexc/internal/formula"
	"github.com/impexc/impexc/internal/lemma"
	"github.com/impexc/impexc/internal/poly"
	"github.com/impexc/impexc/internal/smt"
)

// A strength says which equations of a case the algebra may use. The stronger
// ones may hold by accident, and then give a lemma that covers few cases.
type strength int

const (
	stated    strength = iota // true literals, and the meaning of operators
	congruent                 // also: reads and calls are equal if their arguments are
	tight                     // also: inequalities that the case meets exactly
)

// Budgets, in operations on polynomial terms.
const (
	firstGrowth   = 300
	reduceBudget  = 20_000
	certifyBudget = 200_000
	// One ideal may take this fraction of what the phase has left.
	idealShare = 16
)

// An identity is a checked lemma. It is switched on by an assumption, so that
// an unsat core shows whether the proof needs it.
type identity struct {
	lemma.Identity
	enabled string
}

func (e *engine) identitySwitches() (names []string) {
	for _, id := range e.identities {
		names = append(names, id.enabled)
	}
	return names
}

// A system is a case as algebra: its equations, and what to ask of them.
type system struct {
	equations []lemma.Equation
	bezout    []lemma.Equation // their witnesses mean nothing to the solver
	moduli    []*f.Term
	dividends []*f.Term
	nonZero   []*f.Term // differences of the sides of disequalities
	products  []*f.Term
	nonLinear bool
}

func (e *engine) system(c *modelCase, level strength) *system {
	s := &system{dividends: []*f.Term{f.One}}
	first := map[signature]*f.Term{}
	for _, t := range c.terms {
		e.addMeaning(s, c, t)
		switch {
		case t.Sort == f.IntSort && opaque(t) && t.Op != f.OpMul && len(t.Args) > 0:
			key := c.signature(t)
			if other, ok := first[key]; !ok {
				first[key] = t
			} else if level >= congruent || e.sameArguments(t, other) {
				s.equations = append(s.equations, e.ring.Equal(t, other))
			}
		case level < tight || t.Op != f.OpLe && t.Op != f.OpLt:
		default:
			if x, y := c.bound(t); c.same(x, y) {
				s.equations = append(s.equations, e.ring.Equal(x, y))
			}
		}
	}
	return s
}

// bound returns x and y such that the case makes the comparison t say x <= y.
func (c *modelCase) bound(t *f.Term) (x, y *f.Term) {
	if t = lemma.Literal(t, c.holds(t)); t.Op == f.OpLt {
		return f.Add(t.Args[0], f.One), t.Args[1]
	}
	return t.Args[0], t.Args[1]
}

func (e *engine) sameArguments(s, t *f.Term) bool {
	return slices.EqualFunc(s.Args, t.Args, func(a, b *f.Term) bool {
		return a == b || a.Sort == f.IntSort && e.ring.Poly(a).Equal(e.ring.Poly(b))
	})
}

func include(list *[]*f.Term, terms ...*f.Term) {
	for _, t := range terms {
		if !slices.Contains(*list, t) {
			*list = append(*list, t)
		}
	}
}

func (e *engine) addMeaning(s *system, c *modelCase, t *f.Term) {
	s.nonLinear = s.nonLinear || smt.Uninterpreted(t)
	switch t.Op {
	case f.OpEq:
		if x, y := t.Args[0], t.Args[1]; x.Sort == f.IntSort && c.holds(t) {
			s.equations = append(s.equations, e.ring.Equal(x, y))
		} else if x.Sort == f.IntSort {
			include(&s.nonZero, f.Sub(x, y))
		}
	case f.OpIte:
		if t.Sort == f.IntSort {
			s.equations = append(s.equations, e.ring.Equal(t, c.branch(t)))
		}
	case f.OpDivides, f.OpDiv, f.OpMod:
		a, m := division(t)
		s.nonLinear = s.nonLinear || varies(m)
		include(&s.moduli, m)
		if t.Op != f.OpDivides {
			s.equations = append(s.equations, e.ring.Division(a, m))
		} else if c.holds(t) {
			s.equations = append(s.equations, e.ring.Multiple(m, a))
		}
		include(&s.dividends, a)
	case f.OpGcd:
		a, b := t.Args[0], t.Args[1]
		s.equations = append(s.equations, e.ring.CommonDivisor(a, b)...)
		s.bezout = append(s.bezout, e.ring.Bezout(a, b))
		include(&s.moduli, t, a, b)
		include(&s.dividends, t, a, b)
	case f.OpMul:
		if smt.Uninterpreted(t) {
			s.products = append(s.products, t)
		}
	}
}

// deduce looks for equations and divisibilities that follow from the equations
// of a case, and that the case breaks.
func (e *engine) deduce(c *modelCase, level strength) (progress bool) {
	if e.phase.algebra <= 0 || !slices.ContainsFunc(c.terms, nonLinear) {
		return false
	}
	s := e.system(c, level)
	if c.tried[level] = len(s.equations); level > stated && c.tried[level-1] == len(s.equations) {
		return false
	}
	all := slices.Concat(s.equations, s.bezout)
	for _, d := range s.moduli {
		var targets []*f.Term
		for _, n := range slices.Concat(s.dividends, s.moduli, s.nonZero) {
			if c.fails(f.Divides(d, n)) || c.value(d) != nil && c.value(n) != nil && arithmetic(f.OpMod, c.value(n), c.value(d)).Sign() != 0 {
				if claim := f.Divides(d, n); !c.knows(claim) || c.fails(claim) {
					include(&targets, n)
				}
			}
		}
		progress = len(targets) > 0 && e.newQuery(all, d).members(targets) || progress
	}
	return progress || e.deduceEquations(c, s)
}

func nonLinear(t *f.Term) bool {
	return smt.Uninterpreted(t) || t.Op == f.OpDivides && varies(t.Args[0])
}

func (e *engine) deduceEquations(c *modelCase, s *system) bool {
	if len(s.equations) == 0 {
		return false
	}
	q := e.newQuery(s.equations, f.Zero)
	if q.members(append(s.nonZero, f.One)) {
		return true
	}
	return q.cancel(c, s) || q.rewriteProducts(c, s)
}

// A query is the ideal of some equations and a modulus.
type query struct {
	*engine
	ideal     *algebra.Ideal
	equations []lemma.Equation
	modulus   *f.Term
	paid      int
}

func (e *engine) newQuery(equations []lemma.Equation, modulus *f.Term) *query {
	generators := []poly.Poly{e.ring.Poly(modulus)}
	for _, equation := range equations {
		generators = append(generators, equation.Poly())
	}
	q := &query{engine: e, equations: equations, modulus: modulus}
	q.ideal = algebra.NewIdeal(generators, max(0, e.phase.algebra)/4)
	return q
}

// affordable charges the phase for the work so far, and reports whether any is left.
func (q *query) affordable() bool {
	q.phase.algebra -= q.ideal.Work() - q.paid
	q.paid = q.ideal.Work()
	return q.phase.algebra > 0 && q.ctx.Err() == nil
}

func (q *query) reduce(p poly.Poly) algebra.Reduction {
	return q.ideal.Reduce(p, q.modulus == f.Zero, reduceBudget)
}

// members grows the basis until some targets are seen to be in the ideal.
func (q *query) members(targets []*f.Term) (progress bool) {
	share := q.phase.algebra / idealShare
	for growth, complete := firstGrowth, false; !progress && !complete && share > 0 && q.affordable(); growth *= 3 {
		complete = q.ideal.Grow(min(growth, share))
		share -= growth
		for _, target := range targets {
			progress = q.affordable() && q.member(target) || progress
		}
	}
	return progress
}

func (q *query) member(target *f.Term) bool {
	r := q.reduce(q.ring.Poly(target))
	return len(r.Remainder) == 0 && q.conclude(target, r, false)
}

// conclude has a reduction checked, and tells the solver. If the target takes
// in the reduction's scale and remainder, it is already scaled.
func (q *query) conclude(target *f.Term, r algebra.Reduction, scaled bool) bool {
	cofactors, ok := q.ideal.Certify(r, certifyBudget)
	if !ok {
		return false
	}
	id := lemma.Identity{
		Scale: r.Scale, Target: target, Modulus: q.modulus,
		Quotient: cofactors[0], Equations: q.equations, Cofactors: cofactors[1:],
	}
	if scaled {
		id.Scale = f.One.Value
	}
	l := q.ring.Check(id)
	text := l.Formula()
	if text == f.True || q.told[text] {
		return false
	}
	q.told[text] = true
	q.identities = append(q.identities, identity{id, q.assumption(text)})
	q.register(text, none, concrete)
	if q.modulus != f.Zero && smt.Uninterpreted(f.Mod(target, q.modulus)) {
		q.tell(lemma.RemainderRange(target, q.modulus), nil, concrete)
		q.tell(lemma.RemainderNearZero(target, q.modulus), nil, concrete)
	}
	if owner := q.nodes[q.modulus]; owner != nil && q.modulus != f.Zero && len(q.ring.Poly(target)) == 1 {
		owner.lemmas = append(owner.lemmas, l)
	}
	return true
}

// cancel looks for a product that is zero although the case has neither factor zero.
func (q *query) cancel(c *modelCase, s *system) (progress bool) {
	factors := slices.Concat(s.moduli, s.nonZero)
	for _, t := range s.products {
		include(&factors, t.Args...)
	}
	for _, x := range s.nonZero {
		for _, y := range factors {
			if !varies(y) || !c.holds(y) || !q.affordable() {
				continue
			}
			if product := f.Mul(x, y); q.member(product) {
				q.tell(lemma.NoZeroDivisor(x, y), nil, concrete)
				progress = true
				break
			}
		}
	}
	return progress
}

// rewriteProducts equates monomials with their normal forms, which gives the
// solver the linear consequences of the equations.
func (q *query) rewriteProducts(c *modelCase, s *system) (progress bool) {
	monomials := q.monomials(s.products)
	for _, equation := range s.equations {
		for _, v := range equation.Poly().Vars() {
			if m := v.Monomial(); c.knows(q.ring.Atom(v)) && !slices.Contains(monomials, m) {
				monomials = append(monomials, m)
			}
		}
	}
	for _, m := range monomials {
		if !q.affordable() {
			break
		}
		r := q.reduce(m.Poly())
		difference := poly.Const(r.Scale).Mul(m.Poly()).Sub(r.Remainder)
		if target := q.ring.Term(difference); difference.Degree() <= max(m.Degree(), 2) && q.inPlay(difference) && c.holds(target) {
			progress = q.conclude(target, r, true) || progress
		}
	}
	return progress
}

func (e *engine) inPlay(p poly.Poly) bool {
	return !slices.ContainsFunc(p.Vars(), func(v poly.Var) bool { return e.nodes[e.ring.Atom(v)] == nil })
}

// monomials returns the non-linear monomials in the expansions of terms.
func (e *engine) monomials(terms []*f.Term) (found []poly.Monomial) {
	seen := map[poly.Monomial]bool{}
	for _, t := range terms {
		for _, term := range e.ring.Poly(t) {
			if term.Mono.Degree() > 1 && !seen[term.Mono] {
				seen[term.Mono] = true
				found = append(found, term.Mono)
			}
		}
	}
	return found
}
