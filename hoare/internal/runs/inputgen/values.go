package inputgen

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// maxBits bounds generated integers, which may be products of each other.
const maxBits = 2048

// wordEdges are the powers of two at which machine integers overflow, and two beyond.
var wordEdges = []int{7, 8, 15, 16, 31, 32, 53, 63, 64, 65, 128}

func (s *Sampler) scalar(t lang.Type) value.Value {
	if t.Base == lang.BoolType {
		return value.Bool(s.size > 0 && s.oneIn(2))
	}
	v := s.integer()
	if s.natural {
		v = value.Abs(v)
	}
	s.note(v)
	return v
}

func (s *Sampler) note(v value.Value) {
	if v.Kind() == value.IntKind && value.BitLen(v) <= maxBits/2 {
		s.seen = append(s.seen, v)
	}
}

func (s *Sampler) integer() value.Value {
	switch roll := s.rng.Intn(20); {
	case s.size < 2:
	case s.wild && roll < 6:
		return s.signed(s.near(value.Pow(value.Int(2), pick(s, wordEdges))))
	case s.wild && roll < 10:
		return s.signed(value.Int(s.rng.Int63() >> s.rng.Intn(60)))
	case roll < 2:
		return s.within(1)
	case roll < 4:
		return s.within(s.size * s.size)
	case roll >= 17 && len(s.seen) > 0:
		return s.related(pick(s, s.seen))
	case roll >= 14 && len(s.constants) > 0:
		return s.signed(s.near(pick(s, s.constants)))
	}
	return s.within(s.size)
}

func (s *Sampler) within(bound int) value.Value {
	return value.Int(int64(s.rng.Intn(2*bound+1) - bound))
}

func (s *Sampler) near(v value.Value) value.Value { return value.Add(v, s.within(1)) }

func (s *Sampler) signed(v value.Value) value.Value {
	if s.oneIn(3) {
		return value.Neg(v)
	}
	return v
}

func (s *Sampler) related(v value.Value) value.Value {
	switch s.rng.Intn(7) {
	case 0:
		return value.Neg(v)
	case 1:
		return s.near(v)
	case 2:
		return value.Mul(v, s.within(3))
	case 3:
		return value.Add(v, pick(s, s.seen))
	}
	return v
}

// chooseLength often takes an integer input as the common length of arrays.
func (s *Sampler) chooseLength() {
	s.length = s.anyLength()
	if len(s.seen) > 0 && s.oneIn(2) {
		if n, ok := asLength(pick(s, s.seen), 2*s.size); ok {
			s.length = n
		}
	}
}

func (s *Sampler) anyLength() int { return s.rng.Intn(min(s.size, 4+s.size/4) + 1) }

func asLength(v value.Value, most int) (int, bool) {
	n, fits := v.Int64()
	return int(n), fits && 0 <= n && n <= int64(most)
}

// array is mostly rectangular, and often square.
func (s *Sampler) array(t lang.Type) value.Value {
	lengths := make([]int, t.Depth)
	for i := range lengths {
		if lengths[i] = s.length; s.oneIn(4) {
			lengths[i] = s.anyLength()
		}
	}
	return s.shaped(t, lengths, s.oneIn(8))
}

func (s *Sampler) shaped(t lang.Type, lengths []int, ragged bool) value.Value {
	if t.Depth == 0 {
		return s.scalar(t)
	}
	n := lengths[0]
	if ragged {
		n = s.anyLength()
	}
	n = min(n, s.room)
	s.room -= n
	elems := make([]value.Value, n)
	for i := range elems {
		if i > 0 && s.oneIn(8) {
			elems[i] = pick(s, elems[:i])
		} else {
			elems[i] = s.shaped(t.Elem(), lengths[1:], ragged)
		}
	}
	if t.Elem() == (lang.Type{}) && s.oneIn(3) {
		slices.SortFunc(elems, value.Cmp)
		if s.oneIn(5) {
			slices.Reverse(elems)
		}
	}
	return value.Array(elems...)
}

// stdin is a list of integers, often led by its length or ended by a zero.
func (s *Sampler) stdin() value.Value {
	numbers := runner.Elements(s.shaped(standardInput.Type, []int{s.length + s.anyLength()}, false))
	switch roll := s.rng.Intn(5); {
	case s.size == 0:
	case roll == 0:
		numbers = slices.Insert(numbers, 0, value.Int(int64(len(numbers))))
	case roll == 1:
		numbers = append(numbers, value.Int(0))
	}
	return value.Array(numbers...)
}
