package refinement

import (
	"cmp"
	"math/big"
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/poly"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
)

const (
	maxResidueRows = 5000
	maxTableRows   = 300
	maxCongruences = 16
	// One enumeration takes at most this share of the phase's budget.
	exhaustShare = 8
	// maxLifted bounds the powers of a prime that are tried beyond those in the case.
	maxLifted = 16
)

// primePowers yields the greatest power of each small prime in k, with the prime.
func primePowers(k *big.Int) func(yield func(prime, power int64) bool) {
	return func(yield func(prime, power int64) bool) {
		if !k.IsInt64() {
			return
		}
		rest := max(k.Int64(), -k.Int64())
		for prime := int64(2); rest > 1 && prime <= lemma.MaxExhausted; prime++ {
			power := int64(1)
			for ; rest%prime == 0; rest /= prime {
				power *= prime
			}
			if 1 < power && power <= lemma.MaxExhausted && !yield(prime, power) {
				return
			}
		}
	}
}

// exhaustResidues looks for a small prime power modulo which the equations and
// the failed divisibilities of a non-linear case have no solution.
func (e *engine) exhaustResidues(c *modelCase, level strength) (progress bool) {
	if e.phase.residues <= 0 || !slices.ContainsFunc(c.terms, smtlib.Uninterpreted) {
		return false
	}
	s := e.system(c, level)
	equations := slices.Concat(s.equations, s.bezout)
	var moduli []int64
	suggest := func(k *big.Int) {
		for prime, power := range primePowers(k) {
			for include(&moduli, power); power*prime <= maxLifted; power *= prime {
				include(&moduli, power*prime)
			}
		}
	}
	for _, m := range s.moduli {
		if m.Op == f.OpInt {
			suggest(m.Value)
		}
	}
	for _, equation := range s.equations {
		for _, t := range equation.Poly() {
			if t.Mono != "" && equation.Poly().Degree() > 1 {
				suggest(t.Coef)
			}
		}
	}
	slices.Sort(moduli)
	var settled []int64
	for _, k := range moduli {
		if slices.ContainsFunc(settled, func(smaller int64) bool { return k%smaller == 0 }) {
			continue
		}
		congruences := e.failedDivisibilities(c, s.wanted, k)
		for _, equation := range equations {
			congruences = append(congruences, equation.Modulo(k))
		}
		if e.tell(e.exhaust(k, congruences), nil, concrete) {
			progress, settled, e.result.Method = true, append(settled, k), "residues"
		}
	}
	for _, cl := range s.wanted {
		if progress && cl.divisor.Op == f.OpInt && c.excludes(cl) {
			e.splitModulus(cl)
		}
	}
	return progress
}

// splitModulus spares the solver the Chinese remainder theorem.
func (e *engine) splitModulus(cl claim) {
	var powers []int64
	for _, power := range primePowers(cl.divisor.Value) {
		powers = append(powers, power)
	}
	if len(powers) > 1 {
		e.tell(lemma.CommonMultiple(cl.multiple, powers), nil, concrete)
	}
}

func (e *engine) failedDivisibilities(c *modelCase, wanted []claim, k int64) (failed []lemma.Congruence) {
	for _, cl := range wanted {
		if cl.divisor.Op == f.OpInt && cl.divisor != f.Zero {
			if d := f.Gcd(cl.divisor, f.Int(k)); c.fails(f.Divides(d, cl.multiple)) {
				failed = append(failed, e.ring.Indivisible(d.Value.Int64(), cl.multiple))
			}
		}
	}
	return failed
}

// exhaust returns the lemma for as few of the congruences as will do.
func (e *engine) exhaust(k int64, congruences []lemma.Congruence) lemma.Lemma {
	try := func(some []lemma.Congruence) lemma.Lemma {
		share := e.phase.residues / exhaustShare
		left := share
		l := e.ring.Exhaust(k, fewestUnknownsFirst(some), &left)
		e.phase.residues -= share - left
		return l
	}
	congruences = congruences[:min(len(congruences), maxCongruences)]
	best := try(congruences)
	for i := len(congruences) - 1; i >= 0 && !best.Empty(); i-- {
		fewer := slices.Delete(slices.Clone(congruences), i, i+1)
		if l := try(fewer); !l.Empty() {
			best, congruences = l, fewer
		}
	}
	return best
}

// fewestUnknownsFirst orders congruences so that each brings few new variables.
func fewestUnknownsFirst(congruences []lemma.Congruence) []lemma.Congruence {
	ordered, known := slices.Clone(congruences), []poly.Var{}
	for i := range ordered {
		unknowns := func(c lemma.Congruence) int {
			return len(slices.DeleteFunc(c.Vars(), func(v poly.Var) bool { return slices.Contains(known, v) }))
		}
		for j := i + 1; j < len(ordered); j++ {
			if unknowns(ordered[j]) < unknowns(ordered[i]) {
				ordered[i], ordered[j] = ordered[j], ordered[i]
			}
		}
		include(&known, ordered[i].Vars()...)
	}
	return ordered
}

// introduceDivisors brings in the divisors that an argument about primes needs:
// gcd(a, m) where m does not divide a, and a / m where it does.
func (e *engine) introduceDivisors(c *modelCase) (progress bool) {
	var overDivisors []*f.Term
	for _, q := range c.terms {
		isDivisor := func(t trigger) bool { return t.slot == divisorSlot }
		if q.IsQuantifier() && c.holds(q) == (q.Op == f.OpForall) && slices.ContainsFunc(e.quantifierOf(q).triggers, isDivisor) {
			overDivisors = append(overDivisors, q)
		}
	}
	for _, t := range c.terms {
		if t.Op != f.OpMod && t.Op != f.OpDivides && t.Op != f.OpGcd || e.phase.divisors <= 0 || e.nodes[t].generation > 0 {
			continue
		}
		a, m := division(t)
		if t.Op != f.OpGcd && m.Op == f.OpInt && m.Value.CmpAbs(big.NewInt(maxLifted)) <= 0 {
			continue // enumeration covers it
		}
		divisor, told := f.Div(a, m), false
		if t.Op == f.OpGcd || c.holds(t) == (t.Op == f.OpMod) {
			divisor, told = f.Gcd(a, m), e.tell(lemma.Prime(a, m), t, 1)
			told = len(overDivisors) > 0 && e.tell(lemma.GcdDivides(a, m), t, 1) || told
		}
		for _, q := range overDivisors {
			told = e.guessInstance(q, divisor, 1) || told
		}
		if told {
			progress = true
			e.phase.divisors--
		}
	}
	return progress
}

// splitResidues goes through the residues of a non-linear term modulo each
// small constant of the case.
func (e *engine) splitResidues(c *modelCase) (progress bool) {
	var products []*f.Term
	for _, t := range c.terms {
		if t.Op == f.OpMul && smtlib.Uninterpreted(t) && len(products) < maxCompared {
			products = append(products, t)
		}
	}
	for _, t := range c.terms {
		if t.Op != f.OpMod && t.Op != f.OpDiv && t.Op != f.OpDivides || len(products) == 0 {
			continue
		}
		a, m := division(t)
		if m.Op != f.OpInt || m.Value.CmpAbs(f.Int(maxResidueRows).Value) > 0 {
			continue
		}
		dividends := []*f.Term{a}
		if e.ring.Poly(a).Degree() < 2 {
			dividends = products
		}
		for _, dividend := range dividends {
			progress = e.tabulate(c, dividend, m.Value) || progress
		}
	}
	return progress
}

// tabulate works modulo each prime power in k, which keeps the tables small.
func (e *engine) tabulate(c *modelCase, t *f.Term, k *big.Int) (progress bool) {
	truth := e.ring.Poly(t).Eval(func(v poly.Var) *big.Int { return cmp.Or(c.value(e.ring.Atom(v)), f.Zero.Value) })
	for _, power := range primePowers(k) {
		if c.same(f.Mod(t, f.Int(power)), f.Mod(f.Big(truth), f.Int(power))) {
			continue
		}
		if l := e.ring.Residues(t, power, maxResidueRows); c.fails(l.Formula()) {
			progress = e.tell(l, nil, concrete) || progress
		} else {
			progress = e.tell(e.ring.ResidueTable(t, power, maxTableRows), nil, concrete) || progress
		}
	}
	if progress {
		e.result.Method = "residues"
	}
	return progress
}
