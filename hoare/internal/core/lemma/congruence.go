package lemma

import (
	"math/big"
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/poly"
)

// MaxExhausted is the greatest modulus that Exhaust takes. Products of residues fit a word.
const MaxExhausted = 1 << 12

// A Congruence says, wherever its premise holds, whether a constant divides a polynomial.
type Congruence struct {
	origin  *Origin
	ring    *Ring
	premise *f.Term
	modulus int64
	divides bool
	terms   []residueTerm
}

type residueTerm struct {
	coef    int64
	factors []poly.Var
}

func (r *Ring) congruence(origin *Origin, premise *f.Term, p poly.Poly, k int64, divides bool) Congruence {
	if k < 1 || k > MaxExhausted {
		return Congruence{origin: from(""), ring: r, premise: f.True, modulus: 1, divides: true}
	}
	c := Congruence{origin: origin, ring: r, premise: premise, modulus: k, divides: divides}
	for _, t := range p {
		if coef := new(big.Int).Mod(t.Coef, big.NewInt(k)).Int64(); coef != 0 {
			c.terms = append(c.terms, residueTerm{coef, slices.Collect(t.Mono.Vars())})
		}
	}
	return c
}

// Modulo weakens an equation to a congruence.
func (e Equation) Modulo(k int64) Congruence {
	return e.ring.congruence(from("Modulo", e, k), e.premise, e.poly, k, true)
}

// Indivisible is the congruence of the premise that k does not divide t.
func (r *Ring) Indivisible(k int64, t *f.Term) Congruence {
	return r.congruence(from("Indivisible", k, t), f.Not(f.Divides(f.Int(k), t)), r.Poly(t), k, false)
}

// Origin returns how c was made. It has no Maker if c says nothing.
func (c Congruence) Origin() Origin { return *c.origin }

// Vars returns the variables on which c depends.
func (c Congruence) Vars() (vars []poly.Var) {
	for _, t := range c.terms {
		vars = append(vars, t.factors...)
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

func (c Congruence) holds(residues []int64) bool {
	var sum int64
	for _, t := range c.terms {
		product := t.coef
		for _, v := range t.factors {
			product = product * residues[v] % c.modulus
		}
		sum += product
	}
	return (sum%c.modulus == 0) == c.divides
}

// Exhaust tries all residues modulo k, which each modulus must divide. If none
// meets the congruences, the Lemma denies their premises. It is empty otherwise,
// and if the budget, which it lowers, runs out. Early congruences prune the most.
func (r *Ring) Exhaust(k int64, congruences []Congruence, budget *int) Lemma {
	var order []poly.Var
	var premises []*f.Term
	due := [][]Congruence{nil} // by how many variables must have a residue first
	for _, c := range congruences {
		if c.ring != r || k < 1 || k%c.modulus != 0 {
			return Lemma{}
		}
		depth := 0
		for _, v := range c.Vars() {
			if !slices.Contains(order, v) {
				order, due = append(order, v), append(due, nil)
			}
			depth = max(depth, 1+slices.Index(order, v))
		}
		due[depth], premises = append(due[depth], c), append(premises, c.premise)
	}
	residues := make([]int64, len(r.atoms))
	var impossible func(depth int) bool
	impossible = func(depth int) bool {
		*budget--
		for _, c := range due[depth] {
			if *budget -= len(c.terms); !c.holds(residues) {
				return true
			}
		}
		if depth == len(order) || *budget < 0 {
			return false
		}
		for residue := range k {
			if residues[order[depth]] = residue; !impossible(depth + 1) {
				return false
			}
		}
		return true
	}
	if !impossible(0) {
		return Lemma{}
	}
	return always(from("Exhaust", r, k, slices.Clone(congruences)), f.Not(f.And(premises...)))
}

// CommonMultiple says that the least common multiple of positive constants
// divides what each of them does.
func CommonMultiple(t *f.Term, divisors []int64) Lemma {
	lcm, each := f.One, []*f.Term{}
	for _, d := range divisors {
		lcm, each = f.Mul(lcm, f.Div(f.Int(d), f.Gcd(lcm, f.Int(d)))), append(each, f.Divides(f.Int(d), t))
	}
	return always(from("CommonMultiple", t, divisors), f.Eq(f.And(each...), f.Divides(lcm, t)))
}

// GcdDivides says that gcd(a, m) divides both, and is as large as m only if m divides a.
func GcdDivides(a, m *f.Term) Lemma {
	g := f.Gcd(a, m)
	return always(from("GcdDivides", a, m), f.Divides(g, a), f.Divides(g, m), f.Eq(f.Eq(g, f.Abs(m)), f.Divides(m, a)))
}

// Prime says that a constant prime divides a or is coprime to it. The Lemma is
// empty for any other p, and past 64 bits, where the test of primality is not exact.
func Prime(a, p *f.Term) Lemma {
	if p.Op != f.OpInt || !p.Value.IsUint64() || !p.Value.ProbablyPrime(0) {
		return Lemma{}
	}
	return always(from("Prime", a, p), f.Or(f.Divides(p, a), f.Eq(f.Gcd(a, p), f.One)))
}
