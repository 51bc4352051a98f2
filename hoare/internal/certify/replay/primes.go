package replay

// This file finds the certificates of primality that coq/LemmasPrimes.v checks.

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

func prime(a, p *f.Term) claim {
	coprime := equal(operate(f.OpGcd, plain(a), plain(p)), plain(f.One))
	return claim{term: operate(f.OpOr, operate(f.OpDivides, plain(p), plain(a)), coprime), prove: func(w *writer) string {
		steps := pocklington(p.Value)
		tactic := fmt.Sprintf("apply (LemmasPrimes.certified_prime %s %s); %s", steps[0], gallina.List(steps[1:]), byComputation)
		return use("Prime", w.formula(a), w.formula(p), w.conclude(newSchema(), gallina.Call("Znumtheory.prime", w.formula(p)), tactic))
	}}
}

// pocklington returns a step for the prime p, and after it those for the prime factors of p - 1.
func pocklington(p *big.Int) []string {
	one := big.NewInt(1)
	order := new(big.Int).Sub(p, one)
	factors := primeFactors(order)
	var witnessed, below []string
	for _, q := range slices.CompactFunc(slices.Clone(factors), func(a, b *big.Int) bool { return a.Cmp(b) == 0 }) {
		exponent := len(slices.DeleteFunc(slices.Clone(factors), func(other *big.Int) bool { return other.Cmp(q) != 0 }))
		witness := big.NewInt(2)
		for new(big.Int).Exp(witness, new(big.Int).Div(order, q), p).Cmp(one) == 0 {
			witness.Add(witness, one)
		}
		witnessed, below = append(witnessed, fmt.Sprintf("(%v, %d, %v)", q, exponent, witness)), append(below, pocklington(q)...)
	}
	return append([]string{fmt.Sprintf("(%v, %s)", p, gallina.List(witnessed))}, below...)
}

// primeFactors returns those of a word, in order and with repeats.
func primeFactors(n *big.Int) []*big.Int {
	switch {
	case n.BitLen() <= 1:
		return nil
	case n.ProbablyPrime(0):
		return []*big.Int{n}
	}
	d := properDivisor(n)
	return slices.SortedFunc(slices.Values(append(primeFactors(d), primeFactors(new(big.Int).Div(n, d))...)), (*big.Int).Cmp)
}

// properDivisor splits a composite number: by trial if that is quick, and else by Pollard's rho.
func properDivisor(n *big.Int) *big.Int {
	const maxTried = 1000
	for d := int64(2); d < maxTried; d++ {
		if new(big.Int).Mod(n, big.NewInt(d)).Sign() == 0 {
			return big.NewInt(d)
		}
	}
	for shift := int64(1); ; shift++ {
		next := func(v *big.Int) { v.Mul(v, v).Add(v, big.NewInt(shift)).Mod(v, n) }
		slow, fast, d := big.NewInt(2), big.NewInt(2), big.NewInt(1)
		for d.BitLen() == 1 {
			next(slow)
			next(fast)
			next(fast)
			d.GCD(nil, nil, d.Sub(slow, fast), n)
		}
		if d.Cmp(n) != 0 {
			return d
		}
	}
}
