package value

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/bits"
)

// maxGcdBits bounds the smaller argument of Gcd, which takes quadratic time
// and cannot be interrupted.
const maxGcdBits = 1 << 21

// wide returns an integer as a big.Int that must not be changed.
func (v Value) wide() *big.Int {
	if v.p == nil {
		return big.NewInt(v.n)
	}
	return v.p.big
}

// adopt makes a Value of n, which nothing may change afterwards.
func adopt(n *big.Int) Value {
	if n.IsInt64() {
		return Int(n.Int64())
	}
	checkBits(int64(n.BitLen()))
	return Value{p: &object{big: n}}
}

func checkBits(n int64) {
	if n > MaxBits {
		panic(LimitError(fmt.Sprintf("an integer would have more than %d bits", MaxBits)))
	}
}

func magnitude(n int64) uint64 {
	if n < 0 {
		return -uint64(n)
	}
	return uint64(n)
}

func bothSmall(a, b Value) bool { return a.p == nil && b.p == nil }

// BitLen returns the length in bits of an integer's absolute value.
func BitLen(v Value) int {
	if v.p == nil {
		return bits.Len64(magnitude(v.n))
	}
	return v.p.big.BitLen()
}

// Cmp returns -1, 0 or 1 as the integer a is below, equal to or above b.
func Cmp(a, b Value) int {
	switch {
	case bothSmall(a, b):
		return cmp.Compare(a.n, b.n)
	case a.p == nil:
		return -b.p.big.Sign()
	case b.p == nil:
		return a.p.big.Sign()
	}
	return a.p.big.Cmp(b.p.big)
}

// Sign returns -1, 0 or 1 as the integer v is negative, zero or positive.
func Sign(v Value) int { return Cmp(v, Value{}) }

// Add64 returns a + b, and whether that fits.
func Add64(a, b int64) (int64, bool) {
	sum := a + b
	return sum, (sum^a)&(sum^b) >= 0
}

// Sub64 returns a - b, and whether that fits.
func Sub64(a, b int64) (int64, bool) {
	difference := a - b
	return difference, (a^b)&(a^difference) >= 0
}

// Mul64 returns a * b, and whether that fits.
func Mul64(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(a), uint64(b))
	signedHigh := int64(high) - (a>>63)&b - (b>>63)&a
	return int64(low), signedHigh == int64(low)>>63
}

// Div64 returns the Euclidean quotient of a by a positive b.
func Div64(a, b int64) int64 { return a/b + (a%b)>>63 }

// Mod64 returns the Euclidean remainder of a by a positive b.
func Mod64(a, b int64) int64 {
	rest := a % b
	return rest + (rest>>63)&b
}

// Add returns a + b.
func Add(a, b Value) Value {
	if sum, fits := Add64(a.n, b.n); fits && bothSmall(a, b) {
		return Int(sum)
	}
	return adopt(new(big.Int).Add(a.wide(), b.wide()))
}

// Sub returns a - b.
func Sub(a, b Value) Value {
	if difference, fits := Sub64(a.n, b.n); fits && bothSmall(a, b) {
		return Int(difference)
	}
	return adopt(new(big.Int).Sub(a.wide(), b.wide()))
}

// Mul returns a * b.
func Mul(a, b Value) Value {
	if product, fits := Mul64(a.n, b.n); fits && bothSmall(a, b) {
		return Int(product)
	}
	checkBits(int64(BitLen(a) + BitLen(b) - 1))
	return adopt(new(big.Int).Mul(a.wide(), b.wide()))
}

// Neg returns -v.
func Neg(v Value) Value { return Sub(Value{}, v) }

// Abs returns the absolute value of v.
func Abs(v Value) Value {
	if Sign(v) < 0 {
		return Neg(v)
	}
	return v
}

// Div returns the Euclidean quotient of a by b, which must not be zero.
func Div(a, b Value) Value {
	switch {
	case !bothSmall(a, b) || b.n == math.MinInt64:
		return adopt(new(big.Int).Div(a.wide(), b.wide()))
	case b.n < 0:
		return Neg(Int(Div64(a.n, -b.n)))
	}
	return Int(Div64(a.n, b.n))
}

// Mod returns the remainder of a by b, which must not be zero. It is never negative.
func Mod(a, b Value) Value {
	if bothSmall(a, b) && b.n != math.MinInt64 {
		return Int(Mod64(a.n, max(b.n, -b.n)))
	}
	return adopt(new(big.Int).Mod(a.wide(), b.wide()))
}

// Divides reports whether n is a multiple of d. Zero divides only zero.
func Divides(d, n Value) bool {
	if Sign(d) == 0 {
		return Sign(n) == 0
	}
	return Sign(Mod(n, d)) == 0
}

// Gcd returns the greatest common divisor, which is never negative.
func Gcd(a, b Value) Value {
	if bothSmall(a, b) {
		x, y := magnitude(a.n), magnitude(b.n)
		for y != 0 {
			x, y = y, x%y
		}
		return Abs(Int(int64(x))) // 2^63 converts to its negation
	}
	if min(BitLen(a), BitLen(b)) > maxGcdBits {
		panic(LimitError(fmt.Sprintf("both arguments of gcd have more than %d bits", maxGcdBits)))
	}
	return adopt(new(big.Int).GCD(nil, nil, a.wide(), b.wide()))
}

// Pow returns v to a power that is not negative. 0^0 is 1.
func Pow(v Value, exponent int) Value {
	checkBits(int64(BitLen(v)-1) * int64(min(exponent, MaxBits+1)))
	result := Int(1)
	for bit := bits.Len(uint(exponent)) - 1; bit >= 0; bit-- {
		result = Mul(result, result)
		if exponent>>bit&1 == 1 {
			result = Mul(result, v)
		}
	}
	return result
}
