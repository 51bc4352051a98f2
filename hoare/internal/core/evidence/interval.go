package evidence

// This file proves comparisons by interval arithmetic. It takes a chain of
// joins in one pass, where Z3 would try their branches one by one.

import (
	"math"
	"math/big"

	"github.com/impexc/impexc/hoare/internal/core/formula"
)

// An interval holds the integers from lo to hi, both included. A nil end is infinite.
type interval struct{ lo, hi *big.Int }

// maxEndBits keeps the ends small: a longer one becomes infinite.
const maxEndBits = 256

// both combines two ends, and is infinite if either is.
func both(a, b *big.Int, combine func(z, a, b *big.Int) *big.Int) *big.Int {
	if a == nil || b == nil || max(a.BitLen(), b.BitLen()) > maxEndBits {
		return nil
	}
	return combine(new(big.Int), a, b)
}

// tighter returns the end that is further in: the larger for the sign 1, the smaller for -1.
func tighter(a, b *big.Int, sign int) *big.Int {
	if a == nil || b != nil && b.Cmp(a) == sign {
		return b
	}
	return a
}

func (a interval) meet(b interval) interval {
	return interval{tighter(a.lo, b.lo, 1), tighter(a.hi, b.hi, -1)}
}

func (a interval) hull(b interval) interval {
	return interval{
		both(a.lo, b.lo, func(_, x, y *big.Int) *big.Int { return tighter(x, y, -1) }),
		both(a.hi, b.hi, func(_, x, y *big.Int) *big.Int { return tighter(x, y, 1) }),
	}
}

func (a interval) plus(b interval) interval {
	return interval{both(a.lo, b.lo, (*big.Int).Add), both(a.hi, b.hi, (*big.Int).Add)}
}

func (a interval) times(k *big.Int) interval {
	if k.Sign() < 0 {
		a.lo, a.hi = a.hi, a.lo
	}
	return interval{both(a.lo, k, (*big.Int).Mul), both(a.hi, k, (*big.Int).Mul)}
}

var minusOne = big.NewInt(-1)

func (a interval) minus(b interval) interval { return a.plus(b.times(minusOne)) }

// gap returns where y - x lies if the comparison p of x with y is true.
func gap(p *formula.Term) (between interval, compares bool) {
	switch zero, one := formula.Zero.Value, formula.One.Value; {
	case p.Op == formula.OpLt:
		return interval{lo: one}, true
	case p.Op == formula.OpLe:
		return interval{lo: zero}, true
	case p.Op == formula.OpEq && p.Args[0].Sort == formula.IntSort:
		return interval{zero, zero}, true
	}
	return interval{}, false
}

// limit returns what p says of a term, if it compares one with a literal.
func limit(p *formula.Term) (*formula.Term, interval) {
	if between, compares := gap(p); compares {
		switch x, y := p.Args[0], p.Args[1]; {
		case x.Op == formula.OpInt:
			return y, interval{x.Value, x.Value}.plus(between)
		case y.Op == formula.OpInt:
			return x, interval{y.Value, y.Value}.minus(between)
		}
	}
	return nil, interval{}
}

// ByIntervals shows a goal that is a comparison, and follows from the limits
// that the facts state. It reads terms down to that depth.
func (p Problem) ByIntervals(depth int) (Valid, bool) {
	goal := p.goal.Definition()
	wanted, compares := gap(goal)
	if !compares {
		return Valid{}, false
	}
	r := ranges{p.facts.indexed().limits, map[*formula.Term]interval{}}
	found := r.of(goal.Args[1], depth).minus(r.of(goal.Args[0], depth))
	return p.settledIf(found.lo != nil && found.lo.Cmp(wanted.lo) >= 0 && (wanted.hi == nil || found.hi != nil && found.hi.Cmp(wanted.hi) <= 0))
}

// Ranges returns the ends that ByIntervals finds for terms, at any depth. A nil end is infinite.
func (f *Facts) Ranges() func(*formula.Term) (lo, hi *big.Int) {
	r := ranges{f.indexed().limits, map[*formula.Term]interval{}}
	return func(t *formula.Term) (lo, hi *big.Int) {
		found := r.of(t, math.MaxInt)
		return found.lo, found.hi
	}
}

type ranges struct {
	stated *formula.Map[interval]
	known  map[*formula.Term]interval
}

func (r ranges) of(t *formula.Term, depth int) interval {
	if found, ok := r.known[t]; ok {
		return found
	}
	var found interval
	arg := func(i int) interval { return r.of(t.Args[i], depth-1) }
	switch {
	case t.Op == formula.OpInt:
		found = interval{t.Value, t.Value}
	case depth == 0:
	case t.Op == formula.OpNamed:
		found = arg(0)
	case t.Op == formula.OpIte:
		found = arg(1).hull(arg(2))
	case t.Op == formula.OpAdd:
		found = arg(0).plus(arg(1))
	case t.Op == formula.OpSub:
		found = arg(0).minus(arg(1))
	case t.Op == formula.OpNeg:
		found = arg(0).times(minusOne)
	case t.Op == formula.OpMul && t.Args[0].Op == formula.OpInt:
		found = arg(1).times(t.Args[0].Value)
	case t.Op == formula.OpMul && t.Args[1].Op == formula.OpInt:
		found = arg(0).times(t.Args[1].Value)
	}
	r.known[t] = found.meet(r.stated.Get(t))
	return r.known[t]
}
