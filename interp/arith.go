package interp

// Each operator here has a quick path for integers that fit in a word, and
// leaves all else to package value.

import (
	"math/bits"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// A cost says how an operation's time grows with the length of its arguments.
type cost bool

const (
	linear    cost = false
	quadratic cost = true
)

const wordsPerStep = 8

// spend counts the steps for work on so many words or elements.
func (r *run) spend(at lang.Span, words int64) {
	r.at = at
	r.Spend(words / wordsPerStep)
}

// calculate applies f to integers of any size, and counts the work.
func (r *run) calculate(at *lang.Span, growth cost, f func(a, b Value) Value, a, b Value) Value {
	if _, _, small := words(a, b); small {
		return f(a, b)
	}
	if r.failed {
		return Value{}
	}
	m, n := int64(value.BitLen(a)/64+1), int64(value.BitLen(b)/64+1)
	work := m + n + wordsPerStep
	if growth == quadratic {
		work += m * n
	}
	r.spend(*at, work)
	return f(a, b)
}

// words returns a and b, and whether both fit.
func words(a, b Value) (m, n int64, small bool) {
	m, smallA := a.Int64()
	n, smallB := b.Int64()
	return m, n, smallA && smallB
}

// literal returns the value of a literal that fits. It is never negative.
func literal(e lang.Expr) (int64, bool) {
	if lit, ok := e.(*lang.IntLit); ok && lit.Value.IsInt64() && lit.Value.Sign() >= 0 {
		return lit.Value.Int64(), true
	}
	return 0, false
}

func (c compiler) arithmetic(e *lang.Binary) eval {
	if n, ok := literal(e.Y); ok && n > 0 {
		return byLiteral(e.Op, &e.Span, c.expr(e.X), n)
	}
	if n, ok := literal(e.X); ok && n > 0 && (e.Op == lang.Add || e.Op == lang.Mul) {
		return byLiteral(e.Op, &e.Span, c.expr(e.Y), n)
	}
	return byOperand(e.Op, c.partial(e), c.expr(e.X), c.expr(e.Y))
}

func byOperand(op lang.Op, site *partial, x, y *operand) eval {
	switch op {
	case lang.Add:
		return func(r *run) Value {
			a, b := x.get(r), y.get(r)
			if m, n, small := words(a, b); small {
				if sum, fits := value.Add64(m, n); fits {
					return value.Int(sum)
				}
			}
			return r.calculate(&site.at, linear, value.Add, a, b)
		}
	case lang.Sub:
		return func(r *run) Value {
			a, b := x.get(r), y.get(r)
			if m, n, small := words(a, b); small {
				if difference, fits := value.Sub64(m, n); fits {
					return value.Int(difference)
				}
			}
			return r.calculate(&site.at, linear, value.Sub, a, b)
		}
	case lang.Mul:
		return func(r *run) Value {
			a, b := x.get(r), y.get(r)
			if m, n, small := words(a, b); small {
				if product, fits := value.Mul64(m, n); fits {
					return value.Int(product)
				}
			}
			return r.calculate(&site.at, quadratic, value.Mul, a, b)
		}
	case lang.Div:
		return func(r *run) Value {
			a, b := x.get(r), y.get(r)
			if m, n, small := words(a, b); small && n > 0 {
				return value.Int(value.Div64(m, n))
			}
			return r.divide(site, value.Div, a, b)
		}
	default:
		return func(r *run) Value {
			a, b := x.get(r), y.get(r)
			if m, n, small := words(a, b); small && n > 0 {
				return value.Int(value.Mod64(m, n))
			}
			return r.divide(site, value.Mod, a, b)
		}
	}
}

func (r *run) divide(site *partial, f func(a, b Value) Value, a, b Value) Value {
	if value.Sign(b) == 0 {
		site.zeroDivisor(r)
		return Value{}
	}
	return r.calculate(&site.at, quadratic, f, a, b)
}

// byLiteral compiles x op n, for a positive n.
func byLiteral(op lang.Op, at *lang.Span, x *operand, n int64) eval {
	powerOfTwo := n&(n-1) == 0
	switch {
	case op == lang.Sub:
		return addLiteral(at, x, -n)
	case op == lang.Add:
		return addLiteral(at, x, n)
	case op == lang.Mul:
		return func(r *run) Value {
			a := x.get(r)
			if m, small := a.Int64(); small {
				if product, fits := value.Mul64(m, n); fits {
					return value.Int(product)
				}
			}
			return r.calculate(at, linear, value.Mul, a, value.Int(n))
		}
	case op == lang.Div && powerOfTwo:
		return func(r *run) Value {
			a := x.get(r)
			if m, small := a.Int64(); small {
				return value.Int(m >> bits.TrailingZeros64(uint64(n)))
			}
			return r.calculate(at, linear, value.Div, a, value.Int(n))
		}
	case op == lang.Div:
		return func(r *run) Value {
			a := x.get(r)
			if m, small := a.Int64(); small {
				return value.Int(value.Div64(m, n))
			}
			return r.calculate(at, linear, value.Div, a, value.Int(n))
		}
	default:
		return func(r *run) Value {
			a := x.get(r)
			switch m, small := a.Int64(); {
			case small && powerOfTwo:
				return value.Int(m & (n - 1))
			case small:
				return value.Int(value.Mod64(m, n))
			}
			return r.calculate(at, linear, value.Mod, a, value.Int(n))
		}
	}
}

//go:noinline
func addLiteral(at *lang.Span, x *operand, n int64) eval {
	return func(r *run) Value {
		a := x.get(r)
		if m, small := a.Int64(); small {
			if sum, fits := value.Add64(m, n); fits {
				return value.Int(sum)
			}
		}
		return r.calculate(at, linear, value.Add, a, value.Int(n))
	}
}

func (c compiler) negation(e *lang.Unary) *operand {
	if n, ok := literal(e.X); ok {
		return constant(value.Int(-n))
	}
	x := c.expr(e.X)
	return computed(func(r *run) Value { return r.calculate(&e.Span, linear, value.Sub, Value{}, x.get(r)) })
}

func (c compiler) power(e *lang.Power) *operand {
	x := c.expr(e.X)
	return computed(func(r *run) Value {
		base := x.get(r)
		if n, small := base.Int64(); small && e.Exponent == 2 {
			if square, fits := value.Mul64(n, n); fits {
				return value.Int(square)
			}
		}
		if r.failed {
			return Value{}
		}
		// A result that is too long is refused without work.
		var half int64
		if length := int64(value.BitLen(base)-1) * int64(min(e.Exponent, value.MaxBits+1)); length <= value.MaxBits {
			half = max(length, 0) / 128
		}
		r.spend(e.Span, half*half)
		return value.Pow(base, e.Exponent)
	})
}

// An ordering is a set of the three ways that two values may compare.
type ordering uint8

const (
	below ordering = 1 << iota
	same
	above
)

func accepted(op lang.Op) ordering {
	return [...]ordering{
		lang.Eq: same, lang.Ne: below | above,
		lang.Lt: below, lang.Le: below | same, lang.Gt: above, lang.Ge: above | same,
	}[op]
}

func orderWords(m, n int64) ordering {
	order := same
	if m < n {
		order = below
	}
	if m > n {
		order = above
	}
	return order
}

func (accept ordering) holds(m, n int64) bool { return orderWords(m, n)&accept != 0 }

// order compares values of any type. Unequal Booleans and arrays count as above.
func (r *run) order(at *lang.Span, a, b Value) ordering {
	switch m, n, small := words(a, b); {
	case small:
		return orderWords(m, n)
	case r.failed:
		return same
	case a.Kind() == IntKind:
		r.spend(*at, int64(min(value.BitLen(a), value.BitLen(b))/64))
		return orderWords(int64(value.Cmp(a, b)), 0)
	}
	if r.at = *at; r.Equal(a, b) {
		return same
	}
	return above
}

func (c compiler) comparison(e *lang.Compare) test {
	x, accept := c.borrow(e.Operands[0]), accepted(e.Ops[0])
	if n, ok := literal(e.Operands[1]); ok {
		return func(r *run) bool {
			a := x.get(r)
			if m, small := a.Int64(); small {
				return accept.holds(m, n)
			}
			return r.order(&e.Span, a, value.Int(n))&accept != 0
		}
	}
	y := c.borrow(e.Operands[1])
	return func(r *run) bool {
		a, b := x.get(r), y.get(r)
		if m, n, small := words(a, b); small {
			return accept.holds(m, n)
		}
		return r.order(&e.Span, a, b)&accept != 0
	}
}

func (c compiler) chain(e *lang.Compare) test {
	operands := c.exprs(e.Operands)
	accepts := make([]ordering, len(e.Ops))
	for i, op := range e.Ops {
		accepts[i] = accepted(op)
	}
	return func(r *run) bool {
		left := operands[0].get(r)
		for i, accept := range accepts {
			right := operands[i+1].get(r)
			if r.order(&e.Span, left, right)&accept == 0 {
				return false
			}
			left = right
		}
		return true
	}
}
