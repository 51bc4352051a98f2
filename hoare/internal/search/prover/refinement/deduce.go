package refinement

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/poly"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
	"github.com/impexc/impexc/hoare/internal/search/prover/algebra"
)

// Budgets, in operations on polynomial terms.
const (
	firstGrowth   = 200
	reduceBudget  = 20_000
	certifyBudget = 200_000
	// A basis stops growing at this fraction of what the phase has left.
	idealShare = 40
)

// An identity is a checked lemma. It is switched on by an assumption, so that
// an unsat core shows whether the proof needs it.
type identity struct {
	lemma.Identity
	enabled evidence.Switch
}

func (e *engine) identitySwitches() (switches []evidence.Switch) {
	for _, id := range e.identities {
		switches = append(switches, id.enabled)
	}
	return switches
}

// A deduction asks the algebra about one case.
type deduction struct {
	*engine
	*system
	c       *modelCase
	queries map[*f.Term]*query // by modulus
}

// deduce looks for equations and divisibilities that follow from the equations
// of a case, and that the case breaks.
func (e *engine) deduce(c *modelCase, level strength) bool {
	if e.phase.algebra <= 0 || !slices.ContainsFunc(c.terms, smtlib.Uninterpreted) {
		return false
	}
	d := deduction{e, e.system(c, level), c, map[*f.Term]*query{}}
	c.tried[level] = len(d.equations)
	if level == stated || c.tried[level-1] < len(d.equations) {
		if d.pursue(d.wanted) || d.pursue(d.allClaims()) || d.cancelInEquations() {
			return true
		}
	}
	return level == tight && (d.pursue(d.rangeClaims()) || d.cancelInClaims())
}

// excludes reports whether the solver would see that a claim rules out the case.
func (c *modelCase) excludes(cl claim) bool {
	d, n := c.value(cl.divisor), c.value(cl.multiple)
	switch p := f.Divides(cl.divisor, cl.multiple); {
	case d == nil || n == nil:
		return false
	case !smtlib.Uninterpreted(p) || c.knows(p):
		return c.fails(p)
	}
	return n.Sign() != 0 && (d.Sign() == 0 || n.CmpAbs(d) < 0)
}

// pursue tries the claims that would rule out the case.
func (d *deduction) pursue(claims []claim) bool {
	claims = slices.DeleteFunc(slices.Clone(claims), func(cl claim) bool { return !d.c.excludes(cl) })
	return d.deepen(claims, func(claim) {})
}

// deepen grows the bases for some claims side by side, until one is proved.
func (d *deduction) deepen(claims []claim, proved func(claim)) (progress bool) {
	limit := max(firstGrowth, d.phase.algebra/idealShare)
	for size := firstGrowth; !progress && len(claims) > 0 && size <= limit; size *= 4 {
		claims = slices.DeleteFunc(claims, func(cl claim) bool {
			q := d.query(cl.divisor)
			if !q.affordable() {
				return true
			}
			if q.grow(size); q.member(cl.multiple) {
				progress = true
				proved(cl)
			}
			return q.complete
		})
	}
	return progress
}

// factors returns the terms that the case multiplies or divides by, and has non-zero.
func (d *deduction) factors() []*f.Term {
	factors := slices.Concat(d.moduli, d.nonZero)
	for _, t := range d.products {
		include(&factors, t.Args...)
	}
	factors = slices.DeleteFunc(factors, func(t *f.Term) bool { return !varies(t) || !d.c.holds(t) })
	return factors[:min(len(factors), maxCompared)]
}

// cancelInEquations looks for a product that is zero although no factor is.
func (d *deduction) cancelInEquations() (progress bool) {
	factors := d.factors()
	for _, x := range d.nonZero {
		for _, y := range factors {
			if q := d.query(f.Zero); q.affordable() && q.member(f.Mul(y, x)) {
				progress = d.tell(lemma.Cancel(y, f.Zero, x), nil, concrete) || progress
				break
			}
		}
	}
	return progress
}

// cancelInClaims tries the wanted claims with both sides times a common factor.
func (d *deduction) cancelInClaims() bool {
	const maxScaled = 24
	var claims []claim
	lemmas := map[claim]lemma.Lemma{}
	for _, cl := range d.wanted {
		if cl.divisor == f.Zero || !d.c.excludes(cl) {
			continue
		}
		for _, k := range d.factors() {
			if scaled := (claim{f.Mul(k, cl.divisor), f.Mul(k, cl.multiple)}); k != cl.divisor && len(claims) < maxScaled {
				claims, lemmas[scaled] = append(claims, scaled), lemma.Cancel(k, cl.divisor, cl.multiple)
			}
		}
	}
	return d.deepen(claims, func(scaled claim) { d.tell(lemmas[scaled], nil, concrete) })
}

// rewriteProducts equates monomials with their normal forms, which gives the
// solver the linear consequences of the equations.
func (e *engine) rewriteProducts(c *modelCase) (progress bool) {
	d := deduction{e, e.system(c, congruent), c, map[*f.Term]*query{}}
	monomials := d.monomials(d.products)
	if len(monomials) == 0 || e.phase.algebra <= 0 {
		return false
	}
	q := d.query(f.Zero)
	q.grow(4 * firstGrowth)
	for _, m := range monomials {
		if !q.affordable() {
			break
		}
		r := q.reduce(m.Poly())
		difference := poly.Const(r.Scale).Mul(m.Poly()).Sub(r.Remainder)
		if d.inPlay(difference, m.Degree()) && d.c.holds(d.ring.Term(difference)) {
			r.Scale = f.One.Value // the difference has it already
			progress = q.conclude(d.ring.Term(difference), r) || progress
		}
	}
	return progress
}

// inPlay reports whether p has only known atoms, and no new monomial above a degree.
func (e *engine) inPlay(p poly.Poly, degree int) bool {
	return !slices.ContainsFunc(p.Vars(), func(v poly.Var) bool { return e.nodes[e.ring.Atom(v)] == nil }) &&
		!slices.ContainsFunc(p, func(t poly.Term) bool {
			return t.Mono.Degree() > degree && e.nodes[e.ring.Monomial(t.Mono)] == nil
		})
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

// A query is the ideal of a modulus and the equations of a case.
type query struct {
	*engine
	ideal       *algebra.Ideal
	equations   []lemma.Equation
	modulus     *f.Term
	grown, paid int
	complete    bool
}

func (d *deduction) query(modulus *f.Term) *query {
	if q, ok := d.queries[modulus]; ok {
		return q
	}
	q := &query{engine: d.engine, equations: d.equations, modulus: modulus}
	if modulus != f.Zero {
		q.equations = slices.Concat(d.equations, d.bezout)
	}
	generators := []poly.Poly{d.ring.Poly(modulus)}
	for _, equation := range q.equations {
		generators = append(generators, equation.Poly())
	}
	q.ideal = algebra.NewIdeal(generators, max(0, d.phase.algebra)/4)
	d.queries[modulus] = q
	return q
}

// affordable charges the phase for the work so far, and reports whether any is left.
func (q *query) affordable() bool {
	q.phase.algebra -= q.ideal.Work() - q.paid
	q.paid = q.ideal.Work()
	return q.phase.algebra > 0 && q.ctx.Err() == nil
}

func (q *query) grow(size int) {
	if size > q.grown && !q.complete {
		q.complete, q.grown = q.ideal.Grow(size-q.grown), size
	}
}

func (q *query) reduce(p poly.Poly) algebra.Reduction {
	return q.ideal.Reduce(p, q.modulus == f.Zero, reduceBudget)
}

func (q *query) member(target *f.Term) bool {
	r := q.reduce(q.ring.Poly(target))
	return len(r.Remainder) == 0 && q.conclude(target, r)
}

// conclude has a reduction checked, and reports whether it told the solver anything new.
func (q *query) conclude(target *f.Term, r algebra.Reduction) bool {
	cofactors, ok := q.ideal.Certify(r, certifyBudget)
	if !ok {
		return false
	}
	id := lemma.Identity{
		Scale: r.Scale, Target: target, Modulus: q.modulus,
		Quotient: cofactors[0], Equations: q.equations, Cofactors: cofactors[1:],
	}
	checked := q.ring.Check(id)
	text := checked.Formula()
	if text == f.True || q.told[text] {
		return false
	}
	q.told[text] = true
	q.identities = append(q.identities, identity{id, q.session.Offer(checked)})
	q.result.Lemmas = append(q.result.Lemmas, checked)
	q.register(text, none, concrete)
	if varies(q.modulus) {
		q.tell(lemma.DivisorBound(q.modulus, target), nil, concrete)
	}
	return true
}
