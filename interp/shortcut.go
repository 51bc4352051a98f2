package interp

// Shortcuts do the commonest shapes of code in one closure instead of several.
// They add no meaning: each handles only small integers and good indices, and
// otherwise falls back on the general closure before it has changed anything.
// Traced runs have none, which lets tests hold the two against each other.
// Nor has code that runs only once, where they would only take memory.
//
// This file has the shapes and the expressions, and shortcut_cmd.go the commands.
// The methods that evaluate a shape must stay small enough to be inlined.

import (
	"math"
	"math/bits"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

func (c compiler) takesShortcuts() bool { return c.repeats && !c.trace }

// plain returns the place of e, if e is a variable that can simply be read there.
func (c compiler) plain(e lang.Expr) (place, bool) {
	ref, ok := e.(*lang.Ref)
	if !ok {
		return place{}, false
	}
	return c.plainVariable(ref.Var)
}

func (c compiler) plainVariable(v *lang.Var) (place, bool) {
	return placeOf(v), c.takesShortcuts() && !c.old && !c.mayBeUnknown(v)
}

// byPowerOfTwo returns x and k if e is x op 2^k, and else e and 0.
func byPowerOfTwo(op lang.Op, e lang.Expr) (x lang.Expr, k int) {
	if binary, ok := e.(*lang.Binary); ok && binary.Op == op {
		if n, ok := literal(binary.Y); ok && n > 1 && n&(n-1) == 0 {
			return binary.X, bits.TrailingZeros64(uint64(n))
		}
	}
	return e, 0
}

// A shifted is an integer variable plus a constant, such as i or j - 1.
type shifted struct {
	place
	offset int64
}

func (s *shifted) get(r *run) (int64, bool) {
	n, small := s.in(r).Int64()
	// Staying clear of the word's ends is a cheaper test than one for overflow.
	return n + s.offset, small && n+1<<62 >= 0
}

func (c compiler) shifted(e lang.Expr) (shifted, bool) {
	var offset int64
	if sum, ok := e.(*lang.Binary); ok && (sum.Op == lang.Add || sum.Op == lang.Sub) {
		if offset, ok = literal(sum.Y); !ok || offset > math.MaxInt32 {
			return shifted{}, false
		}
		if e = sum.X; sum.Op == lang.Sub {
			offset = -offset
		}
	}
	p, ok := c.plain(e)
	return shifted{p, offset}, ok && e.Type() == lang.Type{}
}

// An affine is a sum of small multiples of one or two variables and a constant,
// perhaps divided by a power of two: a + b, 3 * n + 1 or (lo + hi) / 2.
type affine struct {
	x, y                   place
	timesX, timesY, offset int64
	shift                  int
}

// An affine has at most 2^affineDepth terms, so within these bounds it cannot overflow.
const (
	affineDepth  = 3
	affineFactor = 1 << 9
	affineReach  = 1 << 49 // of a variable or a constant
)

func (a *affine) of(x, y *Value) (int64, bool) {
	m, smallX := x.Int64()
	n, smallY := y.Int64()
	return (m*a.timesX + n*a.timesY + a.offset) >> (a.shift & 63),
		smallX && smallY && uint64((m+affineReach)|(n+affineReach)) < 2*affineReach
}

func (c compiler) affine(e lang.Expr) (a affine, ok bool) {
	e, a.shift = byPowerOfTwo(lang.Div, e)
	ok = e.Type() == lang.Type{} && c.addTerms(&a, e, 1, affineDepth) && a.x.v != nil
	if a.y.v == nil {
		a.y = a.x
	}
	return a, ok
}

// addTerms adds factor * e to a, if the result is still an affine.
func (c compiler) addTerms(a *affine, e lang.Expr, factor int64, depth int) bool {
	if n, ok := literal(e); ok && n < affineReach {
		a.offset += factor * n
		return true
	}
	switch p, ok := c.plain(e); {
	case ok && (a.x.v == nil || a.x == p):
		a.x, a.timesX = p, a.timesX+factor
		return true
	case ok && (a.y.v == nil || a.y == p):
		a.y, a.timesY = p, a.timesY+factor
		return true
	}
	binary, ok := e.(*lang.Binary)
	if !ok || depth == 0 {
		return false
	}
	multiple := func(by, of lang.Expr) bool {
		n, ok := literal(by)
		return ok && n <= affineFactor && n*max(factor, -factor) <= affineFactor && c.addTerms(a, of, n*factor, depth-1)
	}
	switch _, literalFirst := literal(binary.X); {
	case binary.Op == lang.Add:
		return c.addTerms(a, binary.X, factor, depth-1) && c.addTerms(a, binary.Y, factor, depth-1)
	case binary.Op == lang.Sub:
		return c.addTerms(a, binary.X, factor, depth-1) && c.addTerms(a, binary.Y, -factor, depth-1)
	case binary.Op == lang.Mul && literalFirst:
		return multiple(binary.X, binary.Y)
	}
	return binary.Op == lang.Mul && multiple(binary.Y, binary.X)
}

// arithmeticShortcut is for a shifted and an affine.
//
//go:noinline
func (c compiler) arithmeticShortcut(e lang.Expr, general eval) eval {
	if !c.takesShortcuts() {
		return general
	}
	if x, ok := c.shifted(e); ok {
		return func(r *run) Value {
			if n, ok := x.get(r); ok {
				return value.Int(n)
			}
			return general(r)
		}
	}
	if a, ok := c.affine(e); ok {
		return func(r *run) Value {
			if n, ok := a.of(a.x.in(r), a.y.in(r)); ok {
				return value.Int(n)
			}
			return general(r)
		}
	}
	return general
}

// An element is a[i], for a variable and a shifted index.
type element struct {
	array place
	index shifted
}

func (c compiler) element(array, index lang.Expr) (element, bool) {
	p, isPlain := c.plain(array)
	at, isShifted := c.shifted(index)
	return element{p, at}, isPlain && isShifted
}

// indexShortcut is for a[i] and a[i][j], where the result is not kept as an array.
func (c compiler) indexShortcut(e *lang.Index, general eval) eval {
	if !c.takesShortcuts() {
		return general
	}
	if elem, ok := c.element(e.Array, e.At); ok {
		return func(r *run) Value {
			if i, ok := elem.index.get(r); ok {
				if v, ok := value.Peek(*elem.array.in(r), value.Int(i)); ok {
					return v
				}
			}
			return general(r)
		}
	}
	outer, ok := e.Array.(*lang.Index)
	if !ok {
		return general
	}
	row, rowOK := c.element(outer.Array, outer.At)
	column, columnOK := c.shifted(e.At)
	if !rowOK || !columnOK {
		return general
	}
	return func(r *run) Value {
		i, smallI := row.index.get(r)
		if j, smallJ := column.get(r); smallI && smallJ {
			if v, ok := value.Peek(*row.array.in(r), value.Int(i)); ok {
				if v, ok := value.Peek(v, value.Int(j)); ok {
					return v
				}
			}
		}
		return general(r)
	}
}

// A relation compares an integer variable, or its remainder by a power of two,
// with a variable or a literal: i < n or n % 2 == 0.
type relation struct {
	x, y         place
	maskX, maskY int64
	literal      int64 // in place of y, if maskY is zero
	accept       ordering
}

func (q *relation) sides(x, y *Value) (m, n int64, small bool) {
	m, smallX := x.Int64()
	n, smallY := y.Int64()
	return m & q.maskX, n&q.maskY | q.literal, smallX && smallY
}

// relation returns nil unless e is one.
func (c compiler) relation(e lang.Expr) *relation {
	compare, ok := e.(*lang.Compare)
	if !ok || len(compare.Ops) > 1 || compare.Operands[0].Type() != (lang.Type{}) {
		return nil
	}
	left, k := byPowerOfTwo(lang.Mod, compare.Operands[0])
	x, xOK := c.plain(left)
	y, yOK := c.plain(compare.Operands[1])
	n, isLiteral := literal(compare.Operands[1])
	if !xOK || !yOK && !isLiteral {
		return nil
	}
	q := &relation{x: x, y: y, maskX: -1, maskY: -1, accept: accepted(compare.Ops[0])}
	if k > 0 {
		q.maskX = 1<<k - 1
	}
	if isLiteral {
		q.y, q.maskY, q.literal = x, 0, n
	}
	return q
}

// comparisonShortcut is for a relation, though an if or a while decides its own
// without a call, and for comparisons of elements.
//
//go:noinline
func (c compiler) comparisonShortcut(e *lang.Compare, general test) test {
	if !c.takesShortcuts() {
		return general
	}
	q := c.relation(e)
	if q == nil {
		return c.elementComparison(e, general)
	}
	return func(r *run) bool {
		if m, n, small := q.sides(q.x.in(r), q.y.in(r)); small {
			return q.accept.holds(m, n)
		}
		return general(r)
	}
}

// elementComparison is for a[i] < x and a[i] < b[j].
//
//go:noinline
func (c compiler) elementComparison(e *lang.Compare, general test) test {
	asElement := func(e lang.Expr) (element, bool) {
		if index, ok := e.(*lang.Index); ok {
			return c.element(index.Array, index.At)
		}
		return element{}, false
	}
	x, ok := asElement(e.Operands[0])
	if !ok {
		return general
	}
	accept := accepted(e.Ops[0])
	if y, ok := c.shifted(e.Operands[1]); ok {
		return func(r *run) bool {
			i, smallI := x.index.get(r)
			m, smallM := value.PeekInt(*x.array.in(r), i)
			if n, smallN := y.get(r); smallI && smallM && smallN {
				return accept.holds(m, n)
			}
			return general(r)
		}
	}
	if y, ok := asElement(e.Operands[1]); ok {
		return func(r *run) bool {
			i, smallI := x.index.get(r)
			j, smallJ := y.index.get(r)
			m, smallM := value.PeekInt(*x.array.in(r), i)
			if n, smallN := value.PeekInt(*y.array.in(r), j); smallI && smallJ && smallM && smallN {
				return accept.holds(m, n)
			}
			return general(r)
		}
	}
	return general
}
