package horn

// This file finds the polynomial equations that hold in a set of states, by
// the algorithm of Buchberger and Möller: monomials are evaluated in ascending
// order, one that depends on the earlier ones gives an equation, and its
// multiples are skipped. It works modulo a prime and lifts the coefficients.

import (
	"math/big"
	"math/bits"
	"slices"

	f "github.com/impexc/impexc/internal/formula"
	"github.com/impexc/impexc/internal/lemma"
	"github.com/impexc/impexc/internal/poly"
	"github.com/impexc/impexc/internal/value"
)

const (
	prime        = 1<<61 - 1
	maxMonomials = 330
	maxPoints    = 450
	maxCalls     = 6
	// A curve through few points fits them by chance, and then has many terms
	// or large coefficients.
	maxEquationTerms = 12
	maxCurveBits     = 24
)

var bigPrime = big.NewInt(prime)

// Equations returns the polynomial equations, up to a degree, that mention one
// of written and hold in all states. A state has values for steady, then written.
func Equations(steady, written []*f.Term, states [][]value.Value, degree int) []*f.Term {
	symbols := slices.Concat(steady, written)
	if len(states) == 0 || len(symbols) > maxVariables {
		return nil
	}
	var points []*state
	for _, values := range spread(states, maxPoints) {
		points = append(points, newState(symbols, values))
	}
	return vanishing(symbols, points, degree, written)
}

// equations returns the non-linear equations of the states from runs.
func (l *loop) equations(degree int) []*f.Term {
	found, ok := l.clues.equations[degree]
	if !ok {
		states := spread(l.states, maxPoints)
		found = slices.DeleteFunc(vanishing(l.variables(), states, degree, l.written), func(e *f.Term) bool { return !costly(e) })
		found = append(found, l.callEquations()...)
		l.clues.equations[degree] = found
	}
	return found
}

// callEquations returns short equations that tie one call on written variables
// to the variables and the steady calls, such as r * pow(b, e) == pow(x, n).
func (l *loop) callEquations() (found []*f.Term) {
	const points, mostTerms = 120, 3
	atoms, states := l.variables(), spread(l.states, points)
	evaluable := func(call *f.Term) []*state {
		return slices.DeleteFunc(slices.Clone(states), func(s *state) bool {
			_, err := s.Eval(call)
			return err != nil
		})
	}
	for _, call := range l.clues.calls {
		if usable := evaluable(call); !mentions(call, l.written) && 2*len(usable) > len(states) {
			atoms, states = append(atoms, call), usable
		}
	}
	for _, call := range l.clues.calls {
		usable := evaluable(call)
		if !mentions(call, l.written) || 2*len(usable) <= len(states) || len(found) == maxCalls {
			continue
		}
		for _, e := range vanishing(append(slices.Clone(atoms), call), usable, 2, nil) {
			ring := lemma.NewRing()
			own, p := ring.Poly(call)[0].Mono, ring.Poly(f.Sub(e.Args[0], e.Args[1]))
			uses := slices.DeleteFunc(slices.Clone(p), func(t poly.Term) bool { return !own.Divides(t.Mono) })
			ownArgument := slices.Contains(call.Args, e.Args[0]) || slices.Contains(call.Args, e.Args[1])
			if len(uses) == 1 && !ownArgument && len(p) <= mostTerms && uses[0].Mono != own.Times(own) && (len(p) > 2 || len(p) == 2 && p[1].Mono != "") {
				found = append(found, e)
				break
			}
		}
	}
	return found
}

// A column is a polynomial with its values at the points. Its value at pivot is
// 1, and that of every later column there is 0.
type column struct {
	values, coefficients []uint64
	pivot                int
}

// vanishing returns equations among atoms, up to a degree, that all states
// meet. If among is not nil, each mentions one of those symbols.
func vanishing(atoms []*f.Term, states []*state, degree int, among []*f.Term) []*f.Term {
	ring := lemma.NewRing()
	var variables []poly.Monomial
	values := map[poly.Var][]uint64{}
	for _, atom := range atoms {
		if p := ring.Poly(atom); len(p) == 1 && p[0].Mono.Degree() == 1 {
			variables, values[p.Vars()[0]] = append(variables, p[0].Mono), residues(atom, states)
		}
	}
	var equations []*f.Term
	var independent, leading []poly.Monomial
	var columns []column
	for level := []poly.Monomial{""}; len(level) > 0 && level[0].Degree() <= degree; {
		var kept []poly.Monomial
		for _, m := range level {
			if len(columns) == maxMonomials || m.Degree() > 1 && 5*len(columns) > 4*len(states) {
				return equations
			}
			next := reduce(evaluate(m, values, len(states)), columns)
			if next.pivot >= 0 {
				columns, independent, kept = append(columns, next), append(independent, m), append(kept, m)
				continue
			}
			leading = append(leading, m)
			p := lift(append(slices.Clip(independent), m), next.coefficients)
			if plus, minus := sides(ring, p); p != nil && wellAttested(p, values) && (among == nil || mentions(f.Eq(plus, minus), among)) {
				if minus.Op == f.OpSymbol && plus.Op != f.OpSymbol {
					plus, minus = minus, plus // s == i^2 reads better
				}
				equations = append(equations, f.Eq(plus, minus))
			}
		}
		level = multiples(kept, variables, leading)
	}
	return equations
}

// wellAttested reports whether each variable of p takes too many values for a
// curve of p's degree to pass through them by chance.
func wellAttested(p poly.Poly, values map[poly.Var][]uint64) bool {
	return p.Degree() <= 2 || !slices.ContainsFunc(p.Vars(), func(v poly.Var) bool {
		return len(slices.Compact(slices.Sorted(slices.Values(values[v])))) <= 2*p.Degree()
	})
}

func residues(atom *f.Term, states []*state) []uint64 {
	all := make([]uint64, len(states))
	for i, s := range states {
		if v, err := s.Eval(atom); err == nil {
			residue, _ := value.Mod(v, value.Int(prime)).Int64()
			all[i] = uint64(residue)
		}
	}
	return all
}

// multiples returns, in ascending order, the products of one of monomials and
// one of variables that none of leading divides.
func multiples(monomials, variables, leading []poly.Monomial) []poly.Monomial {
	var all []poly.Monomial
	for _, m := range monomials {
		for _, v := range variables {
			next := m.Times(v)
			if !slices.ContainsFunc(leading, func(lead poly.Monomial) bool { return lead.Divides(next) }) {
				all = append(all, next)
			}
		}
	}
	slices.SortFunc(all, poly.Monomial.Compare)
	return slices.Compact(all)
}

func evaluate(m poly.Monomial, values map[poly.Var][]uint64, points int) []uint64 {
	product := slices.Repeat([]uint64{1}, points)
	for v := range m.Vars() {
		for i, factor := range values[v] {
			product[i] = times(product[i], factor)
		}
	}
	return product
}

// reduce takes from a monomial's values their part in the span of columns. The
// pivot of the result is negative if nothing is left.
func reduce(values []uint64, columns []column) column {
	c := column{values: values, coefficients: make([]uint64, len(columns)+1)}
	c.coefficients[len(columns)] = 1
	for _, earlier := range columns {
		if factor := c.values[earlier.pivot]; factor != 0 {
			addMultiple(c.values, prime-factor, earlier.values)
			addMultiple(c.coefficients, prime-factor, earlier.coefficients)
		}
	}
	if c.pivot = slices.IndexFunc(c.values, func(v uint64) bool { return v != 0 }); c.pivot >= 0 {
		pivot := new(big.Int).SetUint64(c.values[c.pivot])
		scale := pivot.ModInverse(pivot, bigPrime).Uint64()
		addMultiple(c.values, scale-1, c.values)
		addMultiple(c.coefficients, scale-1, c.coefficients)
	}
	return c
}

func addMultiple(to []uint64, factor uint64, from []uint64) {
	for i, v := range from {
		if to[i] += times(factor, v); to[i] >= prime {
			to[i] -= prime
		}
	}
}

func times(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	sum := (hi<<3 | lo>>61) + lo&prime
	if sum >= prime {
		sum -= prime
	}
	return sum
}

// lift returns the integer polynomial with these residues for coefficients, up
// to a factor, or nil if there is no small one.
func lift(monomials []poly.Monomial, residues []uint64) poly.Poly {
	common, fractions := big.NewInt(1), map[int]*big.Rat{}
	for i, residue := range residues {
		if residue == 0 {
			continue
		}
		if fractions[i] = fraction(residue); len(fractions) > maxEquationTerms {
			return nil
		}
		common.Mul(common, new(big.Rat).Mul(fractions[i], new(big.Rat).SetInt(common)).Denom())
	}
	var p poly.Poly
	for i, q := range fractions {
		coefficient := new(big.Rat).Mul(q, new(big.Rat).SetInt(common)).Num()
		if coefficient.BitLen() > maxCurveBits && (monomials[len(monomials)-1].Degree() > 1 || common.BitLen() > maxCurveBits) {
			return nil
		}
		p = p.Add(poly.Poly{{Coef: coefficient, Mono: monomials[i]}})
	}
	return p
}

// fraction returns the simplest fraction with this residue: of those that
// Euclid's algorithm passes, the one whose two parts have the least product.
func fraction(residue uint64) *big.Rat {
	var best *big.Rat
	least := 128
	for r, next, t, u := int64(prime), int64(residue), int64(0), int64(1); next != 0; {
		if size := bits.Len64(uint64(next)) + bits.Len64(uint64(max(u, -u))); size < least {
			best, least = big.NewRat(next, u), size
		}
		q := r / next
		r, next, t, u = next, r-q*next, u, t-q*u
	}
	return best
}
