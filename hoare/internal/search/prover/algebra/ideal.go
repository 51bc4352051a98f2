// Package algebra searches for proofs that a polynomial lies in an ideal of
// the polynomials over the integers. It solves the generators that define a
// variable, and runs Buchberger's algorithm for a strong Gröbner basis on the
// rest. Every polynomial remembers how it was made, which gives the cofactors.
//
// The search counts its work and may stop short. It is not trusted: callers
// check a Certificate by expanding it.
package algebra

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/poly"
)

// maxDefinitionTerms keeps substitution of non-linear definitions from exploding.
const maxDefinitionTerms = 12

var unit = poly.Term{Coef: big.NewInt(1)}

// An element is a member of the ideal: a generator, or the sum of its steps.
type element struct {
	poly    poly.Poly
	steps   []step
	serial  int // generators come first, and a step's source before its user
	retired bool
}

type step struct {
	factor poly.Term
	source *element
}

// A definition is an element in which a variable occurs once, as ±variable.
type definition struct {
	*element
	sign *big.Int
}

// An Ideal is the state of one search.
type Ideal struct {
	generators  int
	elements    []*element
	definitions map[poly.Var]definition
	basis       []*element
	waiting     []*element // to be reduced and added to the basis
	pairs       pairQueue
	work, limit int
}

// NewIdeal starts a search. Its work is counted in operations on terms, and
// each later call may do as much as the budget.
func NewIdeal(generators []poly.Poly, budget int) *Ideal {
	ideal := &Ideal{generators: len(generators), definitions: map[poly.Var]definition{}, limit: budget}
	for _, g := range generators {
		ideal.waiting = append(ideal.waiting, ideal.record(combination{poly: g}))
	}
	for ideal.solve() && !ideal.spent() {
	}
	return ideal
}

// Work returns how much has been done so far.
func (ideal *Ideal) Work() int { return ideal.work }

func (ideal *Ideal) spent() bool { return ideal.work > ideal.limit }

// A combination is a polynomial under reduction, with the steps added to it.
type combination struct {
	poly  poly.Poly
	steps []step
}

func (e *element) combination() combination { return combination{e.poly, []step{{unit, e}}} }

func (ideal *Ideal) add(c *combination, factor poly.Term, e *element) {
	ideal.work += (len(c.poly)/4 + len(e.poly)) * (1 + factor.Coef.BitLen()/64)
	c.poly = c.poly.AddMul(factor, e.poly)
	c.steps = append(c.steps, step{factor, e})
}

func (c *combination) scale(by *big.Int) {
	c.poly = poly.Const(by).Mul(c.poly)
	for i, s := range c.steps {
		c.steps[i].factor.Coef = new(big.Int).Mul(by, s.factor.Coef)
	}
}

func (ideal *Ideal) record(c combination) *element {
	e := &element{poly: c.poly, steps: c.steps, serial: len(ideal.elements)}
	ideal.elements = append(ideal.elements, e)
	return e
}

func simplerFirst(a, b *element) int {
	return cmp.Or(a.poly.Degree()-b.poly.Degree(), len(a.poly)-len(b.poly))
}

// solve turns waiting elements into definitions, and reports whether any did.
// Only those of the least degree are taken, since they may simplify the others.
func (ideal *Ideal) solve() (progress bool) {
	slices.SortStableFunc(ideal.waiting, simplerFirst)
	var rest []*element
	degree := 0
	for _, e := range ideal.waiting {
		c := e.combination()
		if ideal.substitute(&c); len(c.steps) > 1 {
			changed := e.poly.Degree() != c.poly.Degree()
			e, progress = ideal.record(c), progress || changed
		}
		if v, sign, ok := definedVariable(e.poly); ok && !ideal.spent() && (!progress || e.poly.Degree() <= max(degree, 1)) {
			ideal.definitions[v] = definition{e, sign}
			degree, progress = e.poly.Degree(), true
		} else if len(e.poly) > 0 {
			rest = append(rest, e)
		}
	}
	ideal.waiting = rest
	return progress
}

func definedVariable(p poly.Poly) (v poly.Var, sign *big.Int, ok bool) {
	if p.Degree() > 1 && len(p) > maxDefinitionTerms {
		return 0, nil, false
	}
	for i, t := range p {
		if t.Mono.Degree() == 1 && t.Coef.BitLen() == 1 &&
			!slices.ContainsFunc(p[:i], func(u poly.Term) bool { return t.Mono.Divides(u.Mono) }) {
			return p[i : i+1].Vars()[0], t.Coef, true
		}
	}
	return 0, nil, false
}

// substitute removes the defined variables from c. It ends because no
// definition mentions a variable that was defined before it.
func (ideal *Ideal) substitute(c *combination) {
	for changed := true; changed; {
		changed = false
		for i := 0; i < len(c.poly) && !ideal.spent(); i++ {
			t := c.poly[i]
			for v := range t.Mono.Vars() {
				if d, ok := ideal.definitions[v]; ok {
					coef := new(big.Int).Mul(t.Coef, d.sign)
					ideal.add(c, poly.Term{Coef: coef.Neg(coef), Mono: t.Mono.Without(v.Monomial())}, d.element)
					changed = true
					i--
					break
				}
			}
		}
	}
}

// reduce divides c by the basis. If it may scale c, it does so wherever that
// lets a term cancel, and returns the factor.
func (ideal *Ideal) reduce(c *combination, mayScale bool) *big.Int {
	scale := unit.Coef
	for i := 0; i < len(c.poly) && !ideal.spent(); i++ {
		ideal.work += 1 + len(ideal.basis)/8
		t := c.poly[i]
		for _, e := range ideal.basis {
			lead := e.poly[0]
			if !lead.Mono.Divides(t.Mono) {
				continue
			}
			quotient, remainder := new(big.Int).DivMod(t.Coef, lead.Coef, new(big.Int))
			if mayScale && remainder.Sign() != 0 {
				c.scale(lead.Coef)
				scale = new(big.Int).Mul(scale, lead.Coef)
				quotient.Set(t.Coef)
			}
			if quotient.Sign() != 0 {
				ideal.add(c, poly.Term{Coef: quotient.Neg(quotient), Mono: t.Mono.Without(lead.Mono)}, e)
				i--
				break
			}
		}
	}
	return scale
}

// A Reduction says that Scale·p - Remainder lies in the ideal.
type Reduction struct {
	Scale     *big.Int
	Remainder poly.Poly
	steps     []step
}

// Reduce divides p by what the search has found so far. Unless mayScale is
// set, the Scale is 1.
func (ideal *Ideal) Reduce(p poly.Poly, mayScale bool, budget int) Reduction {
	ideal.limit = ideal.work + budget
	c := combination{poly: p}
	ideal.substitute(&c)
	scale := ideal.reduce(&c, mayScale)
	return Reduction{scale, c.poly, c.steps}
}

// A Certificate has a cofactor for each generator.
type Certificate []poly.Poly

// Certify returns cofactors such that Scale·p - Remainder = Σ cofactor·generator,
// or false if they take more work than the budget.
func (ideal *Ideal) Certify(r Reduction, budget int) (Certificate, bool) {
	ideal.limit = ideal.work + budget
	weights := make([]poly.Poly, len(ideal.elements))
	spread := func(weight poly.Poly, steps []step) {
		for _, s := range steps {
			if ideal.work += len(weight) + len(weights[s.source.serial])/4; !ideal.spent() {
				weights[s.source.serial] = weights[s.source.serial].AddMul(s.factor, weight)
			}
		}
	}
	spread(poly.Int(-1), r.steps)
	for _, e := range slices.Backward(ideal.elements) {
		if weight := weights[e.serial]; len(weight) > 0 {
			spread(weight, e.steps)
		}
	}
	return weights[:ideal.generators], !ideal.spent()
}
