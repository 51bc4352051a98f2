package poly

import (
	"cmp"
	"iter"
	"strings"
)

// A Var is a variable. Later variables are greater in the order of monomials.
type Var uint32

// A Monomial is a product of variables: each takes varBytes bytes, big-endian,
// in ascending order and repeated for a power. The empty Monomial is 1.
type Monomial string

const varBytes = 3

// Monomial returns v to the first power.
func (v Var) Monomial() Monomial {
	if v>>(8*varBytes) != 0 {
		panic("poly: too many variables")
	}
	return Monomial([]byte{byte(v >> 16), byte(v >> 8), byte(v)})
}

// Degree returns the number of factors.
func (m Monomial) Degree() int { return len(m) / varBytes }

// Vars yields the factors in ascending order, a power as repeats.
func (m Monomial) Vars() iter.Seq[Var] {
	return func(yield func(Var) bool) {
		for ; m != ""; m = m[varBytes:] {
			if !yield(Var(m[0])<<16 | Var(m[1])<<8 | Var(m[2])) {
				return
			}
		}
	}
}

// Compare is the graded reverse lexicographic order.
func (m Monomial) Compare(n Monomial) int {
	if len(m) != len(n) {
		return cmp.Compare(len(m), len(n))
	}
	return strings.Compare(string(m), string(n))
}

// Times returns m·n.
func (m Monomial) Times(n Monomial) Monomial {
	if m == "" || n == "" {
		return m + n
	}
	product := make([]byte, 0, 32*varBytes)
	for m != "" && n != "" {
		if n[:varBytes] < m[:varBytes] {
			m, n = n, m
		}
		product, m = append(product, m[:varBytes]...), m[varBytes:]
	}
	return Monomial(append(append(product, m...), n...))
}

// Divides reports whether n is a multiple of m.
func (m Monomial) Divides(n Monomial) bool {
	for ; m != ""; n = n[varBytes:] {
		switch {
		case len(m) > len(n) || m[:varBytes] < n[:varBytes]:
			return false
		case m[:varBytes] == n[:varBytes]:
			m = m[varBytes:]
		}
	}
	return true
}

// Without returns m less the factors that it shares with n: m/n if n divides m.
func (m Monomial) Without(n Monomial) Monomial {
	rest := make([]byte, 0, 32*varBytes)
	for m != "" && n != "" {
		switch strings.Compare(string(m[:varBytes]), string(n[:varBytes])) {
		case -1:
			rest, m = append(rest, m[:varBytes]...), m[varBytes:]
		case 0:
			m, n = m[varBytes:], n[varBytes:]
		default:
			n = n[varBytes:]
		}
	}
	return Monomial(append(rest, m...))
}

// LCM returns the least common multiple.
func (m Monomial) LCM(n Monomial) Monomial { return m.Times(n.Without(m)) }
