package ground

import (
	"math/big"
	"slices"
	"strconv"
)

// A linear is a sum of multiples of variables, in their order. No multiple is zero.
type linear []monomial

type monomial struct {
	variable int
	times    *big.Int
}

func single(variable int) linear { return linear{{variable, one}} }

// combine returns a·p + b·q.
func combine(a *big.Int, p linear, b *big.Int, q linear) linear {
	sum := make(linear, 0, len(p)+len(q))
	for len(p)+len(q) > 0 {
		var m monomial
		switch {
		case len(q) == 0 || len(p) > 0 && p[0].variable < q[0].variable:
			m, p = monomial{p[0].variable, mul(a, p[0].times)}, p[1:]
		case len(p) == 0 || q[0].variable < p[0].variable:
			m, q = monomial{q[0].variable, mul(b, q[0].times)}, q[1:]
		default:
			m, p, q = monomial{p[0].variable, add(mul(a, p[0].times), mul(b, q[0].times))}, p[1:], q[1:]
		}
		if m.times.Sign() != 0 {
			sum = append(sum, m)
		}
	}
	return sum
}

// coefficient returns nil for a variable that p lacks.
func (p linear) coefficient(variable int) *big.Int {
	i, found := slices.BinarySearchFunc(p, variable, func(m monomial, v int) int { return m.variable - v })
	if !found {
		return nil
	}
	return p[i].times
}

// primitive splits p into a factor and a part whose coefficients have no common
// divisor, and whose first is positive.
func (p linear) primitive() (factor *big.Int, part linear) {
	if len(p) == 0 {
		return one, p
	}
	factor = abs(p[0].times)
	for i := 1; i < len(p) && factor.BitLen() > 1; i++ {
		factor = new(big.Int).GCD(nil, nil, factor, p[i].times)
	}
	if p[0].times.Sign() < 0 {
		factor = neg(factor)
	}
	if factor.Cmp(one) == 0 {
		return one, p
	}
	part = make(linear, len(p))
	for i, m := range p {
		part[i] = monomial{m.variable, floor(m.times, factor)}
	}
	return factor, part
}

func (p linear) key() string {
	var key []byte
	for _, m := range p {
		key = append(strconv.AppendInt(key, int64(m.variable), 10), '*')
		key = append(m.times.Append(key, 16), ' ')
	}
	return string(key)
}

// A form is a linear with a constant.
type form struct {
	linear   linear
	constant *big.Int
}

// plus returns f + k·g.
func (f form) plus(k *big.Int, g form) form {
	return form{combine(one, f.linear, k, g.linear), add(f.constant, mul(k, g.constant))}
}

func (f form) scale(k *big.Int) form { return form{constant: zero}.plus(k, f) }
