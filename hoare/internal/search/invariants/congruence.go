package invariants

// This file finds polynomial congruences, as equations in the field of their
// modulus. A modulus that is a variable has been a prime in some runs.

import (
	"math/big"
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/internal/value"
)

// Moduli returns the terms modulo which the formulas speak.
func Moduli(formulas ...*f.Term) (moduli []*f.Term) {
	const most = 3
	f.Walk(func(t *f.Term) bool {
		switch t.Op {
		case f.OpMod:
			addNew(&moduli, most, t.Args[1])
		case f.OpDivides:
			addNew(&moduli, most, t.Args[0])
		}
		return true
	}, formulas...)
	return moduli
}

// congruences returns those of degree 2 that the states meet, modulo what the
// loop's needs are modulo, such as r + x * y == a * b (mod m).
func (l *loop) congruences() (found []*f.Term) {
	const degree, most = 2, 8
	for _, modulus := range Moduli(l.clues.seeds...) {
		k, states := l.fieldOf(modulus)
		if len(states) == 0 {
			continue
		}
		states = spread(states, maxPoints)
		equations := append(k.vanishing(l.variables(), states, degree, l.written), l.callEquations(k, states)...)
		for _, e := range distinct(lemma.NewRing(), l.known, equations, l.written) {
			if e.Op == f.OpEq {
				addNew(&found, most, f.Divides(modulus, f.Sub(e.Args[0], e.Args[1])))
			}
		}
	}
	return found
}

// fieldOf returns a prime and the states in which it divides modulus.
func (l *loop) fieldOf(modulus *f.Term) (field, []*state) {
	if modulus.Op == f.OpInt {
		if p := largestFactor(modulus.Value); p > 1 {
			return p, l.states
		}
		return 0, nil
	}
	if !slices.Contains(l.steady, modulus) {
		return 0, nil
	}
	place := slices.Index(l.Params, modulus)
	var states []*state
	for _, values := range l.ModularStates {
		if value.Equal(values[place], value.Int(LargePrime)) {
			states = append(states, newState(l.Params, values))
		}
	}
	return LargePrime, states
}

// largestFactor returns the largest prime factor of n that is easy to find and
// that a field can hold, or 0.
func largestFactor(n *big.Int) (p field) {
	const mostTrials = 1000
	rest := new(big.Int).Abs(n)
	for d := int64(2); d < mostTrials && rest.BitLen() > 1; d++ {
		for divisor := big.NewInt(d); new(big.Int).Rem(rest, divisor).Sign() == 0; rest.Quo(rest, divisor) {
			p = field(d)
		}
	}
	if rest.Cmp(big.NewInt(LargePrime)) <= 0 && rest.ProbablyPrime(0) {
		return field(rest.Uint64())
	}
	return p
}
