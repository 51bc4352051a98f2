package formula

import "math/big"

// The integers that rules mention most.
var (
	Zero = Int(0)
	One  = Int(1)
)

// maxFoldedBits stops constant folding before repeated squaring fills memory.
const maxFoldedBits = 1 << 14

// Int returns the constant n.
func Int(n int64) *Term { return Big(big.NewInt(n)) }

// Big returns the constant n, which must not be changed afterwards.
func Big(n *big.Int) *Term { return intern(Term{Op: OpInt, Sort: IntSort, Value: n}) }

func constants(x, y *Term) bool { return x.Op == OpInt && y.Op == OpInt }

// Neg returns -x.
func Neg(x *Term) *Term {
	switch x.Op {
	case OpInt:
		return Big(new(big.Int).Neg(x.Value))
	case OpNeg:
		return x.Args[0]
	}
	return node(OpNeg, IntSort, x)
}

// Add returns x + y.
func Add(x, y *Term) *Term {
	switch {
	case constants(x, y):
		return Big(new(big.Int).Add(x.Value, y.Value))
	case x == Zero:
		return y
	case y == Zero:
		return x
	}
	return node(OpAdd, IntSort, x, y)
}

// Sub returns x - y.
func Sub(x, y *Term) *Term {
	switch {
	case constants(x, y):
		return Big(new(big.Int).Sub(x.Value, y.Value))
	case x == y:
		return Zero
	case y == Zero:
		return x
	}
	return node(OpSub, IntSort, x, y)
}

// Mul returns x * y.
func Mul(x, y *Term) *Term {
	switch {
	case x == Zero || y == One:
		return x
	case y == Zero || x == One:
		return y
	case constants(x, y) && x.Value.BitLen()+y.Value.BitLen() <= maxFoldedBits:
		return Big(new(big.Int).Mul(x.Value, y.Value))
	}
	return node(OpMul, IntSort, x, y)
}

// Pow returns x^n, for n >= 0, as a product of squares.
func Pow(x *Term, n int) *Term {
	if n == 0 {
		return One
	}
	root := Pow(x, n/2)
	if n%2 == 0 {
		return Mul(root, root)
	}
	return Mul(Mul(root, root), x)
}

// Div returns the Euclidean quotient x / y.
func Div(x, y *Term) *Term {
	switch {
	case x == Zero || y == Zero:
		return Zero
	case y == One:
		return x
	case constants(x, y):
		return Big(new(big.Int).Div(x.Value, y.Value))
	}
	return node(OpDiv, IntSort, x, y)
}

// Mod returns the Euclidean remainder x % y.
func Mod(x, y *Term) *Term {
	switch {
	case x == Zero || y == Zero:
		return x
	case y == One:
		return Zero
	case constants(x, y):
		return Big(new(big.Int).Mod(x.Value, y.Value))
	}
	return node(OpMod, IntSort, x, y)
}

// Gcd returns the greatest common divisor, which is never negative.
func Gcd(x, y *Term) *Term {
	if constants(x, y) {
		return Big(new(big.Int).GCD(nil, nil, x.Value, y.Value))
	}
	return node(OpGcd, IntSort, x, y)
}

// Divides says that n is a multiple of d.
func Divides(d, n *Term) *Term {
	switch {
	case d == One || n == Zero || d == n:
		return True
	case d == Zero || constants(d, n):
		return Eq(Mod(n, d), Zero)
	}
	return node(OpDivides, BoolSort, d, n)
}

// Lt returns x < y.
func Lt(x, y *Term) *Term {
	switch {
	case constants(x, y):
		return Bool(x.Value.Cmp(y.Value) < 0)
	case x == y:
		return False
	}
	return node(OpLt, BoolSort, x, y)
}

// Le returns x <= y.
func Le(x, y *Term) *Term {
	switch {
	case constants(x, y):
		return Bool(x.Value.Cmp(y.Value) <= 0)
	case x == y:
		return True
	}
	return node(OpLe, BoolSort, x, y)
}

// Min returns the lesser of x and y.
func Min(x, y *Term) *Term { return Ite(Le(x, y), x, y) }

// Max returns the greater of x and y.
func Max(x, y *Term) *Term { return Ite(Le(x, y), y, x) }

// Abs returns the absolute value of x.
func Abs(x *Term) *Term { return Ite(Lt(x, Zero), Neg(x), x) }
