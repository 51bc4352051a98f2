package ground

// This file decides bounds on linear sums over the rationals, by the simplex
// method of Dutertre and de Moura, "A fast linear-arithmetic solver for DPLL(T)".

import "math/big"

// A side of a variable is lower or upper.
type side int

const (
	lower side = iota
	upper
)

// outside is what Cmp says of a value that is beyond a bound on that side.
func (d side) outside() int { return 2*int(d) - 1 }

// A bound holds because a literal does. An equation gives two, and the checker
// knows which is meant by the sign of its multiplier.
type bound struct {
	value   *big.Int
	because literal
	sign    *big.Int
}

// A variable is an unknown, or stands for a sum of unknowns. A basic one has a
// row, which sums to zero and in which no other is basic. Its value is
// numerator/denominator. Any other has an integer value, within its bounds.
type variable struct {
	index                  int
	sum                    linear
	bounds                 [2]*bound
	row                    linear
	numerator, denominator *big.Int
}

// compare is Cmp for the value of v.
func (v *variable) compare(n *big.Int) int { return v.numerator.Cmp(mul(n, v.denominator)) }

func (v *variable) beyond(d side) bool {
	return v.bounds[d] != nil && v.compare(v.bounds[d].value) == d.outside()
}

func (v *variable) at(d side) bool { return v.bounds[d] != nil && v.compare(v.bounds[d].value) == 0 }

// A summand is a literal with its multiplier in a sum that shows a conflict.
type summand struct {
	times   *big.Int
	literal literal
}

func (b *bound) times(k *big.Int) summand { return summand{mul(b.sign, k), b.because} }

type simplex struct {
	variables []*variable
	bySum     map[string]int
	replaced  []replacement
	unsettled bool // some variable may be beyond a bound
	work      int
}

// A replacement remembers the bound that a tighter one took the place of.
type replacement struct {
	place **bound
	old   *bound
}

// unknown returns a new variable.
func (s *simplex) unknown() int {
	i := len(s.variables)
	s.variables = append(s.variables, &variable{index: i, sum: single(i), numerator: zero, denominator: one})
	return i
}

// variableFor returns the variable that stands for a primitive sum of unknowns.
func (s *simplex) variableFor(sum linear) *variable {
	if len(sum) == 1 {
		return s.variables[sum[0].variable]
	}
	key := sum.key()
	i, known := s.bySum[key]
	if !known {
		i = s.unknown()
		row := combine(one, single(i), minusOne, sum)
		for _, m := range sum {
			row = eliminate(row, m.variable, s.variables[m.variable].row)
		}
		s.bySum[key], s.variables[i].sum = i, sum
		s.setRow(i, row)
	}
	return s.variables[i]
}

// eliminate removes a variable from row by means of its own, if it has one.
func eliminate(row linear, variable int, own linear) linear {
	k := row.coefficient(variable)
	if k == nil || own == nil {
		return row
	}
	_, row = combine(own.coefficient(variable), row, neg(k), own).primitive()
	return row
}

// setRow makes variable i basic, with a positive coefficient, and computes its value.
func (s *simplex) setRow(i int, row linear) {
	if row.coefficient(i).Sign() < 0 {
		row = combine(minusOne, row, zero, nil)
	}
	v, total, product := s.variables[i], new(big.Int), new(big.Int)
	for _, m := range row {
		if m.variable != i {
			total.Sub(total, product.Mul(m.times, s.variables[m.variable].numerator))
		}
	}
	v.row, v.numerator, v.denominator = row, total, row.coefficient(i)
	if v.denominator.Cmp(one) == 0 {
		v.denominator = one
	}
	s.work += len(row) * (1 + v.denominator.BitLen()/64)
}

// restrict adds a bound, and returns a conflict if it crosses the other.
func (s *simplex) restrict(v *variable, d side, b *bound) []summand {
	if old := v.bounds[d]; old != nil && old.value.Cmp(b.value) != d.outside() {
		return nil
	}
	if other := v.bounds[1-d]; other != nil && other.value.Cmp(b.value) == d.outside() {
		return []summand{b.times(one), other.times(one)}
	}
	s.replaced = append(s.replaced, replacement{&v.bounds[d], v.bounds[d]})
	v.bounds[d] = b
	if v.beyond(d) {
		s.unsettled = true
		if v.row == nil {
			s.move(v.index, b.value)
		}
	}
	return nil
}

// move gives a value to a variable that is not basic.
func (s *simplex) move(i int, to *big.Int) {
	fall := add(s.variables[i].numerator, neg(to))
	s.variables[i].numerator = to
	for _, v := range s.variables {
		if k := v.row.coefficient(i); k != nil {
			v.numerator = add(v.numerator, mul(k, fall))
		}
	}
	s.work += len(s.variables) / 16
}

// relax takes back all but the first n bounds that were added.
func (s *simplex) relax(n int) {
	for i := len(s.replaced) - 1; i >= n; i-- {
		*s.replaced[i].place = s.replaced[i].old
	}
	s.replaced = s.replaced[:n]
}

// settle brings each variable within its bounds, or returns a conflict. It always
// takes the first variable that will do, which is Bland's rule against cycles.
func (s *simplex) settle() []summand {
	for s.unsettled && s.work < maxWork {
		i, d, found := s.violated()
		if s.unsettled = found; !found {
			break
		}
		if conflict := s.repair(i, d); conflict != nil {
			return conflict
		}
	}
	return nil
}

func (s *simplex) violated() (int, side, bool) {
	for i, v := range s.variables {
		for d := lower; d <= upper && v.row != nil; d++ {
			if v.beyond(d) {
				return i, d, true
			}
		}
	}
	return 0, lower, false
}

// repair puts the basic variable i on the bound that it is beyond, by moving another.
func (s *simplex) repair(i int, d side) (conflict []summand) {
	for _, m := range s.variables[i].row {
		v, blocking := s.variables[m.variable], d
		if m.times.Sign() < 0 {
			blocking = 1 - d
		}
		if m.variable != i && !v.at(blocking) {
			s.pivot(i, m.variable, s.variables[i].bounds[d].value)
			return nil
		}
		conflict = append(conflict, v.bounds[blocking].times(abs(m.times)))
	}
	return conflict
}

func (s *simplex) pivot(leaving, entering int, value *big.Int) {
	old := s.variables[leaving]
	row := old.row
	old.row, old.numerator, old.denominator = nil, value, one
	for i, v := range s.variables {
		if v.row.coefficient(entering) != nil {
			s.setRow(i, eliminate(v.row, entering, row))
		}
	}
	s.setRow(entering, row)
	s.work += len(s.variables) / 8
}

// value returns what the present solution gives f.
func (s *simplex) value(f form) *big.Rat {
	total := new(big.Rat).SetInt(f.constant)
	for _, m := range f.linear {
		v := s.variables[m.variable]
		total.Add(total, new(big.Rat).SetFrac(mul(m.times, v.numerator), v.denominator))
	}
	return total
}
