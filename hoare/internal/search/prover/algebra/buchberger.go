package algebra

import (
	"container/heap"
	"math/big"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/poly"
)

type pair struct {
	a, b *element
	lcm  poly.Monomial
}

// A pairQueue is a heap with the least common multiple on top.
type pairQueue []pair

func (q pairQueue) Len() int           { return len(q) }
func (q pairQueue) Less(i, j int) bool { return q[i].lcm.Compare(q[j].lcm) < 0 }
func (q pairQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *pairQueue) Push(p any)        { *q = append(*q, p.(pair)) }

func (q *pairQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// Grow works on the basis within the budget, and reports whether it is complete.
func (ideal *Ideal) Grow(budget int) (complete bool) {
	ideal.limit = ideal.work + budget
	for !ideal.spent() {
		switch {
		case len(ideal.waiting) > 0:
			next := ideal.waiting[0]
			ideal.waiting = ideal.waiting[1:]
			ideal.insert(next.combination())
		case len(ideal.pairs) > 0:
			ideal.cross(heap.Pop(&ideal.pairs).(pair))
		default:
			return true
		}
	}
	return false
}

func (ideal *Ideal) insert(c combination) {
	ideal.substitute(&c)
	ideal.reduce(&c, false)
	if len(c.poly) == 0 {
		return
	}
	if c.poly[0].Coef.Sign() < 0 {
		c.scale(big.NewInt(-1))
	}
	added := ideal.record(c)
	if ideal.spent() { // only partly reduced
		ideal.waiting = append(ideal.waiting, added)
		return
	}
	lead := added.poly[0]
	ideal.work += len(ideal.basis)
	ideal.basis = slices.DeleteFunc(ideal.basis, func(e *element) bool {
		other := e.poly[0]
		if e.retired = lead.Mono.Divides(other.Mono) && lead.Coef.Cmp(other.Coef) <= 0; e.retired {
			ideal.waiting = append(ideal.waiting, e)
		} else if lcm := lead.Mono.LCM(other.Mono); len(lcm) < len(lead.Mono)+len(other.Mono) || !monic(e) && !monic(added) {
			heap.Push(&ideal.pairs, pair{e, added, lcm})
		}
		return e.retired
	})
	ideal.basis = append(ideal.basis, added)
}

func monic(e *element) bool { return e.poly[0].Coef.BitLen() == 1 }

// cross inserts the combination of a pair that cancels their leading terms,
// and the one that leads with the gcd of their leading coefficients.
func (ideal *Ideal) cross(p pair) {
	if p.a.retired || p.b.retired || ideal.redundant(p) {
		return
	}
	a, b := p.a.poly[0], p.b.poly[0]
	combine := func(x, y *big.Int) {
		var c combination
		ideal.add(&c, poly.Term{Coef: x, Mono: p.lcm.Without(a.Mono)}, p.a)
		ideal.add(&c, poly.Term{Coef: y, Mono: p.lcm.Without(b.Mono)}, p.b)
		ideal.insert(c)
	}
	x, y := new(big.Int), new(big.Int)
	gcd := new(big.Int).GCD(x, y, a.Coef, b.Coef)
	if gcd.Cmp(a.Coef) != 0 && gcd.Cmp(b.Coef) != 0 {
		combine(x, y)
	}
	combine(new(big.Int).Quo(b.Coef, gcd), new(big.Int).Quo(a.Coef, new(big.Int).Neg(gcd)))
}

// redundant is the chain criterion: two smaller pairs cover this one.
func (ideal *Ideal) redundant(p pair) bool {
	ideal.work += 1 + len(ideal.basis)/8
	return slices.ContainsFunc(ideal.basis, func(e *element) bool {
		lead := e.poly[0].Mono
		return monic(e) && lead.Divides(p.lcm) &&
			lead.LCM(p.a.poly[0].Mono) != p.lcm && lead.LCM(p.b.poly[0].Mono) != p.lcm
	})
}
