package refinement

import (
	"math/big"
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/poly"
)

// A family is a set of arrays that may share elements, in a union-find forest.
type family struct{ parent, rows *family }

type families map[*f.Term]*family

func (fam *family) root() *family {
	for fam.parent != nil {
		if fam.parent.parent != nil {
			fam.parent = fam.parent.parent
		}
		fam = fam.parent
	}
	return fam
}

func (fam *family) rowFamily() *family {
	if fam = fam.root(); fam.rows == nil {
		fam.rows = &family{}
	}
	return fam.rows
}

func (fam *family) merge(other *family) {
	a, b := fam.root(), other.root()
	if a == b {
		return
	}
	if b.parent = a; b.rows != nil {
		a.rowFamily().merge(b.rows)
	}
}

func (fs families) unite(a, b *f.Term) { fs.of(a).merge(fs.of(b)) }

func (fs families) of(array *f.Term) *family {
	if fam, ok := fs[array]; ok {
		return fam.root()
	}
	fam := &family{}
	switch {
	case array.Op == f.OpGet:
		fam = fs.of(array.Args[0]).rowFamily()
	case array.Op == f.OpApply && len(array.Args) > 0:
		fam = fs.of(f.Apply(array.Func)) // one family for all results
	default:
		for _, arg := range array.Args {
			if arg.Sort == array.Sort {
				fam.merge(fs.of(arg))
			} else if arg.Sort.Depth > 0 {
				fam.rowFamily().merge(fs.of(arg))
			}
		}
	}
	fs[array] = fam
	return fam.root()
}

// A slot is a kind of place at which terms stand: the index of a family of
// arrays, or one argument of a function or operator.
type slot struct {
	family   *family
	function *f.Func
	op       f.Op
	position int
}

var divisorSlot = slot{op: f.OpMod, position: 1}

// places calls visit for each term that t puts in a slot.
func (e *engine) places(t *f.Term, visit func(slot, *f.Term)) {
	const maxLiteral = 32
	switch t.Op {
	case f.OpGet, f.OpSet:
		visit(slot{family: e.families.of(t.Args[0])}, t.Args[1])
	case f.OpAppend:
		visit(slot{family: e.families.of(t)}, f.Len(t.Args[0]))
	case f.OpArray:
		for i := range min(len(t.Args), maxLiteral) {
			visit(slot{family: e.families.of(t)}, f.Int(int64(i)))
		}
	case f.OpApply:
		for i, arg := range t.Args {
			visit(slot{function: t.Func, position: i}, arg)
		}
	case f.OpDiv, f.OpMod, f.OpDivides:
		dividend, divisor := division(t)
		visit(slot{op: f.OpMod}, dividend)
		visit(divisorSlot, divisor)
	case f.OpGcd, f.OpMul:
		visit(slot{op: t.Op}, t.Args[0])
		visit(slot{op: t.Op}, t.Args[1])
	}
}

// A trigger is a slot in which a quantifier's variable stands, as
// coefficient·variable + offset.
type trigger struct {
	slot
	coefficient *big.Int
	offset      poly.Poly
}

// A quantifier holds what guides the choice of instances.
type quantifier struct {
	definitional   bool
	sort           f.Sort
	triggers       []trigger
	solutions      []*f.Term    // values that make an equation in the body true
	congruences    [][3]*f.Term // a, b and m, for each a·variable + b == 0 (mod m) in the body
	unguided       bool         // no array or function has the variable as an argument
	tried, guessed map[*f.Term]bool
}

func (e *engine) quantifierOf(q *f.Term) *quantifier {
	n := e.nodes[q]
	if n.quantifier != nil {
		return n.quantifier
	}
	info := &quantifier{sort: f.IntSort, tried: map[*f.Term]bool{}, guessed: map[*f.Term]bool{}}
	n.quantifier = info
	if lemma.IsArrayEquality(q) {
		info.triggers = []trigger{{slot: slot{family: e.families.of(q.Args[0])}, coefficient: f.One.Value}}
		return info
	}
	info.sort = q.Args[0].Sort
	e.findTriggers(info, q.Args[0], q.Args[1], 0)
	arithmetical := func(t trigger) bool { return t.family == nil && t.function == nil }
	if guided := slices.DeleteFunc(slices.Clone(info.triggers), arithmetical); len(guided) > 0 {
		info.triggers = guided
	} else {
		info.unguided = true
	}
	return info
}

func (e *engine) findTriggers(info *quantifier, v, body *f.Term, depth int) {
	const maxDepth = 4
	f.Walk(func(t *f.Term) bool {
		if lemma.IsArrayEquality(t) {
			e.families.unite(t.Args[0], t.Args[1])
		}
		if !slices.Contains(t.Free(), v) {
			return false
		}
		e.places(t, func(s slot, arg *f.Term) {
			if coefficient, offset, ok := e.linearIn(v, arg); ok {
				info.triggers = append(info.triggers, trigger{s, coefficient, offset})
			}
		})
		switch {
		case t.Op == f.OpApply && t.Func.Body != nil && depth < maxDepth && (depth == 0 || !t.Func.Recursive):
			_, unfolded := t.Unfold()
			e.findTriggers(info, v, unfolded, depth+1)
		case t.Op == f.OpDivides:
			e.addCongruence(info, v, t.Args[1], t.Args[0])
		case t.Op == f.OpEq && t.Args[0].Sort == f.IntSort:
			e.addEquation(info, v, t)
			fallthrough
		case t.Op == f.OpEq || t.Op == f.OpLe || t.Op == f.OpLt:
			info.solutions = append(info.solutions, e.solve(v, t)...)
		}
		return true
	}, body)
}

// addCongruence notes that the body asks whether m divides t.
func (e *engine) addCongruence(info *quantifier, v, t, m *f.Term) {
	if !m.Closed() || v.Sort != f.IntSort {
		return
	}
	if factor, offset, ok := e.splitOn(v, t); ok {
		include(&info.congruences, [3]*f.Term{e.ring.Term(factor), e.ring.Term(offset), m})
	}
}

// addEquation finds the congruences in an equation: one side is a remainder, or
// an inner variable takes up the multiples of its coefficient.
func (e *engine) addEquation(info *quantifier, v, equation *f.Term) {
	for i, side := range equation.Args {
		if side.Op == f.OpMod {
			e.addCongruence(info, v, f.Sub(side.Args[0], equation.Args[1-i]), side.Args[1])
		}
	}
	for _, inner := range equation.Free() {
		if inner != v && inner.Sort == f.IntSort && len(equation.Free()) == 2 {
			factor, rest, _ := e.splitOn(inner, f.Sub(equation.Args[0], equation.Args[1]))
			e.addCongruence(info, v, e.ring.Term(rest), e.ring.Term(factor))
			info.solutions = append(info.solutions, e.solve(v, f.Eq(e.ring.Term(rest), f.Zero))...)
		}
	}
}

// linearIn writes t as coefficient·v + offset, with a closed offset.
func (e *engine) linearIn(v, t *f.Term) (coefficient *big.Int, offset poly.Poly, ok bool) {
	if t == v {
		return f.One.Value, nil, true
	}
	if t.Sort != f.IntSort || v.Sort != f.IntSort || len(t.Free()) != 1 {
		return nil, nil, false
	}
	factor, offset, ok := e.splitOn(v, t)
	coefficient, constant := factor.Constant()
	return coefficient, offset, ok && constant
}

// splitOn writes t as factor·v + offset, both closed.
func (e *engine) splitOn(v, t *f.Term) (factor, offset poly.Poly, ok bool) {
	variable := e.ring.Poly(v)[0].Mono
	for _, term := range e.ring.Poly(t) {
		if variable.Divides(term.Mono) {
			factor = factor.Add(poly.Poly{{Coef: term.Coef, Mono: term.Mono.Without(variable)}})
		} else {
			offset = append(offset, term)
		}
	}
	return factor, offset, len(factor) > 0 && e.ring.Term(factor).Closed() && e.ring.Term(offset).Closed()
}

// solve returns the values of v at which a comparison changes its truth.
func (e *engine) solve(v, comparison *f.Term) []*f.Term {
	if len(comparison.Args) != 2 {
		return nil
	}
	x, y := comparison.Args[0], comparison.Args[1]
	if x.Sort != f.IntSort || v.Sort != f.IntSort {
		if y == v {
			x, y = y, x
		}
		if x == v && y.Closed() {
			return []*f.Term{y}
		}
		return nil
	}
	factor, offset, ok := e.splitOn(v, f.Sub(x, y))
	if !ok {
		return nil
	}
	root := e.quotient(offset.Neg(), factor)
	if comparison.Op == f.OpEq {
		return []*f.Term{root}
	}
	return []*f.Term{root, f.Add(root, f.One), f.Sub(root, f.One)}
}

func (e *engine) quotient(p, divisor poly.Poly) *f.Term {
	if divisor[0].Coef.Sign() < 0 {
		p, divisor = p.Neg(), divisor.Neg()
	}
	return f.Div(e.ring.Term(p), e.ring.Term(divisor))
}

// match returns the value of the variable that puts arg in the trigger's slot.
func (e *engine) match(t trigger, arg *f.Term) *f.Term {
	if len(t.offset) == 0 && t.coefficient.Cmp(f.One.Value) == 0 {
		return arg
	}
	return e.quotient(e.ring.Poly(arg).Sub(t.offset), poly.Const(t.coefficient))
}
