package ground

// Almost all the integers of a search are small, and those are shared, to spare
// the allocator. So no integer of this package is changed once it is made.

import "math/big"

const maxShared = 1024

var shared = func() (all [2*maxShared + 1]*big.Int) {
	for i := range all {
		all[i] = big.NewInt(int64(i - maxShared))
	}
	return all
}()

var zero, one, minusOne = integer(0), integer(1), integer(-1)

func integer(n int64) *big.Int {
	if -maxShared <= n && n <= maxShared {
		return shared[n+maxShared]
	}
	return big.NewInt(n)
}

// short reports whether the sum and the product of two such integers fit in a word.
func short(a *big.Int) bool {
	words := a.Bits()
	return len(words) == 0 || len(words) == 1 && words[0] < 1<<31
}

func add(a, b *big.Int) *big.Int {
	if short(a) && short(b) {
		return integer(a.Int64() + b.Int64())
	}
	return new(big.Int).Add(a, b)
}

func mul(a, b *big.Int) *big.Int {
	switch {
	case a == one:
		return b
	case b == one:
		return a
	case short(a) && short(b):
		return integer(a.Int64() * b.Int64())
	}
	return new(big.Int).Mul(a, b)
}

func neg(a *big.Int) *big.Int { return mul(minusOne, a) }
func abs(a *big.Int) *big.Int { return mul(integer(int64(a.Sign())), a) }

// floor is the quotient a/b, rounded down if b is positive.
func floor(a, b *big.Int) *big.Int {
	if b == one || b == minusOne {
		return mul(a, b)
	}
	return new(big.Int).Div(a, b)
}

// nearest is the quotient a/b, rounded to the nearest integer.
func nearest(a, b *big.Int) *big.Int { return floor(add(a, new(big.Int).Rsh(abs(b), 1)), b) }
