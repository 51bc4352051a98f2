package refinement

import (
	"math/big"
	"slices"
	"strings"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/z3"
)

// A modelCase is a model of the abstraction, with the terms that explain why
// it satisfies the facts. Every value is a number: 0 or 1 for a Boolean, and
// for an array the number of its class. Nil is a value that is not known.
type modelCase struct {
	nodes    map[*f.Term]*node
	horizon  int // how many terms were in play
	values   map[*f.Term]*big.Int
	lengths  map[int64]*big.Int           // by class
	elements map[int64]map[int64]*big.Int // by class and index
	read     map[[2]int64]bool            // the elements that are relevant
	terms    []*f.Term                    // the relevant ones, parts first
	relevant map[*f.Term]bool
	tried    map[strength]int // how many equations the algebra has had
}

func (e *engine) readCase() (*modelCase, error) {
	replies, err := e.session.Values(e.opaque...)
	if err != nil {
		return nil, err
	}
	c := &modelCase{
		nodes: e.nodes, horizon: len(e.terms), values: make(map[*f.Term]*big.Int, len(e.terms)),
		lengths: map[int64]*big.Int{}, elements: map[int64]map[int64]*big.Int{},
		read: map[[2]int64]bool{}, relevant: map[*f.Term]bool{}, tried: map[strength]int{},
	}
	classes := map[string]*big.Int{}
	for i, t := range e.opaque {
		c.values[t] = number(replies[i], t.Sort, classes)
	}
	for _, fact := range slices.Backward(e.facts) {
		c.explain(fact)
	}
	for _, t := range e.opaque {
		c.tabulate(t)
	}
	return c, nil
}

func number(reply z3.Sexp, sort f.Sort, classes map[string]*big.Int) *big.Int {
	switch sort {
	case f.IntSort:
		n, _ := reply.Int()
		return n
	case f.BoolSort:
		return bit(reply.Atom == "true")
	}
	name := reply.String()
	if classes[name] == nil {
		classes[name] = big.NewInt(int64(len(classes)))
	}
	return classes[name]
}

func bit(truth bool) *big.Int {
	if truth {
		return f.One.Value
	}
	return f.Zero.Value
}

func (c *modelCase) tabulate(t *f.Term) {
	if t.Op != f.OpLen && t.Op != f.OpGet || c.value(t.Args[0]) == nil {
		return
	}
	class := c.value(t.Args[0]).Int64()
	if t.Op == f.OpLen {
		c.lengths[class] = c.value(t)
	} else if index := c.value(t.Args[1]); index != nil && index.IsInt64() {
		if c.elements[class] == nil {
			c.elements[class] = map[int64]*big.Int{}
		}
		c.elements[class][index.Int64()] = c.value(t)
		if c.relevant[t] {
			c.read[[2]int64{class, index.Int64()}] = true
		}
	}
}

// distinguishes reports whether two values differ in a way that the model shows.
func (c *modelCase) distinguishes(a, b *big.Int, sort f.Sort) bool {
	if a == nil || b == nil || a.Cmp(b) == 0 {
		return false
	}
	if sort.Depth == 0 || c.distinguishes(c.lengths[a.Int64()], c.lengths[b.Int64()], f.IntSort) {
		return true
	}
	for index, elem := range c.elements[a.Int64()] {
		read := c.read[[2]int64{a.Int64(), index}] && c.read[[2]int64{b.Int64(), index}]
		if read && c.distinguishes(elem, c.elements[b.Int64()][index], sort.Elem()) {
			return true
		}
	}
	return false
}

// knows reports whether t was in play when the model was found.
func (c *modelCase) knows(t *f.Term) bool {
	n := c.nodes[t]
	return n != nil && n.serial < c.horizon
}

func (c *modelCase) holds(p *f.Term) bool { v := c.value(p); return v != nil && v.Sign() != 0 }
func (c *modelCase) fails(p *f.Term) bool { v := c.value(p); return v != nil && v.Sign() == 0 }

// breaks reports whether the case may not satisfy a lemma.
func (c *modelCase) breaks(l lemma.Lemma) bool { return !c.holds(l.Formula()) }

func (c *modelCase) same(s, t *f.Term) bool {
	a, b := c.value(s), c.value(t)
	return a != nil && b != nil && a.Cmp(b) == 0
}

// value gives a term in play its value in the model. For any other term it
// goes by the true meaning of the operator.
func (c *modelCase) value(t *f.Term) *big.Int {
	v, ok := c.values[t]
	if !ok {
		v = c.compute(t)
		c.values[t] = v
	}
	return v
}

func (c *modelCase) compute(t *f.Term) *big.Int {
	switch t.Op {
	case f.OpInt:
		return t.Value
	case f.OpTrue, f.OpFalse:
		return bit(t == f.True)
	case f.OpNamed:
		return c.value(t.Args[0])
	case f.OpAnd, f.OpOr:
		return c.junction(t.Args, t.Op == f.OpOr)
	case f.OpImplies:
		if c.fails(t.Args[0]) || c.holds(t.Args[1]) {
			return bit(true)
		} else if c.holds(t.Args[0]) {
			return c.value(t.Args[1])
		}
	case f.OpIte:
		if c.value(t.Args[0]) != nil {
			return c.value(c.branch(t))
		}
	case f.OpNot:
		if v := c.value(t.Args[0]); v != nil {
			return bit(v.Sign() == 0)
		}
	default:
		return c.meaning(t)
	}
	return nil
}

func (c *modelCase) junction(parts []*f.Term, absorbing bool) *big.Int {
	result := bit(!absorbing)
	for _, part := range parts {
		if v := c.value(part); v == nil {
			result = nil
		} else if (v.Sign() != 0) == absorbing {
			return v
		}
	}
	return result
}

func (c *modelCase) branch(ite *f.Term) *f.Term {
	if c.holds(ite.Args[0]) {
		return ite.Args[1]
	}
	return ite.Args[2]
}

// meaning applies the strict operator of t to the values of its arguments.
func (c *modelCase) meaning(t *f.Term) *big.Int {
	if len(t.Args) == 0 || t.IsQuantifier() {
		return nil
	}
	x, y := c.value(t.Args[0]), c.value(t.Args[len(t.Args)-1])
	if x == nil || y == nil {
		return nil
	}
	switch t.Op {
	case f.OpEq:
		return bit(x.Cmp(y) == 0)
	case f.OpLt:
		return bit(x.Cmp(y) < 0)
	case f.OpLe:
		return bit(x.Cmp(y) <= 0)
	case f.OpDivides:
		return bit(arithmetic(f.OpMod, y, x).Sign() == 0)
	case f.OpLen:
		return c.lengths[x.Int64()]
	case f.OpGet:
		if y.IsInt64() {
			return c.elements[x.Int64()][y.Int64()]
		}
	}
	return arithmetic(t.Op, x, y)
}

func arithmetic(op f.Op, x, y *big.Int) *big.Int {
	const maxBits = 1 << 16
	switch {
	case op == f.OpNeg:
		return new(big.Int).Neg(x)
	case op == f.OpAdd:
		return new(big.Int).Add(x, y)
	case op == f.OpSub:
		return new(big.Int).Sub(x, y)
	case op == f.OpMul && x.BitLen()+y.BitLen() < maxBits:
		return new(big.Int).Mul(x, y)
	case op == f.OpGcd:
		return new(big.Int).GCD(nil, nil, x, y)
	case op == f.OpDiv && y.Sign() == 0:
		return y
	case op == f.OpDiv:
		return new(big.Int).Div(x, y)
	case op == f.OpMod && y.Sign() == 0:
		return x
	case op == f.OpMod:
		return new(big.Int).Mod(x, y)
	}
	return nil
}

// explain marks t as relevant, with just enough of its parts to fix its value.
func (c *modelCase) explain(t *f.Term) {
	if c.relevant[t] {
		return
	}
	c.relevant[t] = true
	for _, part := range c.reasons(t) {
		c.explain(part)
	}
	c.terms = append(c.terms, t)
	for _, l := range c.nodes[t].lemmas {
		if c.holds(l.Guard()) {
			c.explain(l.Body())
		}
	}
}

func (c *modelCase) reasons(t *f.Term) []*f.Term {
	switch {
	case t.IsQuantifier():
		return t.Args[2:]
	case t.Op == f.OpIte:
		return []*f.Term{t.Args[0], c.branch(t)}
	case t.Op == f.OpImplies && c.fails(t.Args[0]):
		return t.Args[:1]
	case t.Op == f.OpOr && c.holds(t) || t.Op == f.OpAnd && c.fails(t):
		chosen := slices.IndexFunc(t.Args, func(p *f.Term) bool { return c.relevant[p] && c.same(p, t) })
		if chosen < 0 {
			chosen = slices.IndexFunc(t.Args, func(p *f.Term) bool { return c.same(p, t) })
		}
		return t.Args[chosen : chosen+1]
	case t.Op == f.OpImplies && c.holds(t):
		return t.Args[1:]
	}
	return t.Args
}

// A signature is an operator with the values of its arguments. Terms that have
// the same one are equal in the case.
type signature struct {
	op       f.Op
	function *f.Func
	args     string
}

func (c *modelCase) signature(t *f.Term) signature {
	var args strings.Builder
	for _, arg := range t.Args {
		args.WriteString(c.value(arg).String() + ",")
	}
	return signature{t.Op, t.Func, args.String()}
}
