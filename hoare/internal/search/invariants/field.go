package invariants

// This file does linear algebra modulo a prime, and lifts the result.

import (
	"math/big"
	"math/bits"
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/poly"
	"github.com/impexc/impexc/internal/value"
)

// LargePrime is so large that a short congruence modulo it is no coincidence.
const LargePrime = 1<<61 - 1

// A field is the integers modulo a prime, which is at most LargePrime.
type field uint64

// A column is a polynomial with its values at the points. Its value at pivot is
// 1, and that of every later column there is 0.
type column struct {
	values, coefficients []uint64
	pivot                int
}

func (k field) residues(atom *f.Term, states []*state) []uint64 {
	all := make([]uint64, len(states))
	for i, s := range states {
		if v, err := s.Eval(atom); err == nil {
			residue, _ := value.Mod(v, value.Int(int64(k))).Int64()
			all[i] = uint64(residue)
		}
	}
	return all
}

func (k field) evaluate(m poly.Monomial, values map[poly.Var][]uint64, points int) []uint64 {
	product := slices.Repeat([]uint64{1}, points)
	for v := range m.Vars() {
		for i, factor := range values[v] {
			product[i] = k.times(product[i], factor)
		}
	}
	return product
}

// reduce takes from a monomial's values their part in the span of columns. The
// pivot of the result is negative if nothing is left.
func (k field) reduce(values []uint64, columns []column) column {
	c := column{values: values, coefficients: make([]uint64, len(columns)+1)}
	c.coefficients[len(columns)] = 1
	for _, earlier := range columns {
		if factor := c.values[earlier.pivot]; factor != 0 {
			k.addMultiple(c.values, uint64(k)-factor, earlier.values)
			k.addMultiple(c.coefficients, uint64(k)-factor, earlier.coefficients)
		}
	}
	if c.pivot = slices.IndexFunc(c.values, func(v uint64) bool { return v != 0 }); c.pivot >= 0 {
		pivot := new(big.Int).SetUint64(c.values[c.pivot])
		scale := pivot.ModInverse(pivot, big.NewInt(int64(k))).Uint64()
		k.addMultiple(c.values, scale-1, c.values)
		k.addMultiple(c.coefficients, scale-1, c.coefficients)
	}
	return c
}

func (k field) addMultiple(to []uint64, factor uint64, from []uint64) {
	for i, v := range from {
		if to[i] += k.times(factor, v); to[i] >= uint64(k) {
			to[i] -= uint64(k)
		}
	}
}

func (k field) times(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	if k != LargePrime {
		return bits.Rem64(hi, lo, uint64(k))
	}
	sum := (hi<<3 | lo>>61) + lo&LargePrime
	if sum >= LargePrime {
		sum -= LargePrime
	}
	return sum
}

// lift returns the integer polynomial with these residues for coefficients, up
// to a factor, or nil if there is no small one.
func (k field) lift(monomials []poly.Monomial, residues []uint64) poly.Poly {
	common, fractions := big.NewInt(1), map[int]*big.Rat{}
	for i, residue := range residues {
		if residue == 0 {
			continue
		}
		if fractions[i] = k.fraction(residue); len(fractions) > maxEquationTerms {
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
func (k field) fraction(residue uint64) *big.Rat {
	var best *big.Rat
	least := 128
	for r, next, t, u := int64(k), int64(residue), int64(0), int64(1); next != 0; {
		if size := bits.Len64(uint64(next)) + bits.Len64(uint64(max(u, -u))); size < least {
			best, least = big.NewRat(next, u), size
		}
		q := r / next
		r, next, t, u = next, r-q*next, u, t-q*u
	}
	return best
}
