package statement

import (
	"slices"
	"strconv"

	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/lang"
)

// The levels of Notations.v. A lower one binds more tightly.
const (
	atom        = 1
	power       = 30
	negation    = 35
	product     = 40
	sum         = 50
	comparison  = 70
	not         = 75
	conjunction = 80
	disjunction = 85
	implication = 90
	equivalence = 95
	binder      = 99
)

var levels = map[lang.Op]int{
	lang.Mul: product, lang.Div: product, lang.Mod: product, lang.Add: sum, lang.Sub: sum,
	lang.And: conjunction, lang.Or: disjunction, lang.Implies: implication, lang.Iff: equivalence,
}

func (s *scope) expr(e lang.Expr) *doc { return s.operand(e, binder) }

// operand prints e where nothing looser than the given level may stand.
func (s *scope) operand(e lang.Expr, loosest int) *doc {
	d, level := s.phrase(e)
	if level > loosest {
		return row("(", d, ")")
	}
	return d
}

func (s *scope) arguments(args []lang.Expr) *doc {
	return row("(", commas(lists.Map(args, s.expr)), ")")
}

func (s *scope) clauses(clauses []lang.Expr) *doc { return list(lists.Map(clauses, s.expr)) }

func (s *scope) phrase(e lang.Expr) (d *doc, level int) {
	switch e := e.(type) {
	case *lang.IntLit:
		return text(e.Value.String()), atom
	case *lang.BoolLit:
		return text(strconv.FormatBool(e.Value)), atom
	case *lang.Text:
		return text(String(e.Value)), atom
	case *lang.Choice:
		return text("any_" + e.Type().String()), atom
	case *lang.Ref:
		return text(s.variable(e.Var)), atom
	case *lang.ArrayLit:
		if len(e.Elems) == 0 {
			return text("empty " + Type(e.Type().Elem())), atom
		}
		return row("[", commas(lists.Map(e.Elems, s.expr)), "]"), atom
	case *lang.Index:
		return row(s.operand(e.Array, atom), "[", s.expr(e.At), "]"), atom
	case *lang.Apply:
		return row(s.of[e.Function], s.arguments(e.Args)), atom
	case *lang.ApplyBuiltin:
		if e.Builtin >= lang.Inputs {
			return text(e.Builtin.String()), atom
		}
		return row(e.Builtin.String(), s.arguments(e.Args)), atom
	case *lang.Old:
		return row("old(", s.expr(e.X), ")"), atom
	case *lang.Power:
		return row(s.operand(e.X, atom), "^", strconv.Itoa(e.Exponent)), power
	case *lang.Unary:
		if e.Op == lang.Neg {
			return row("-", s.operand(e.X, power)), negation
		}
		return row("!", s.operand(e.X, atom)), not
	case *lang.Binary:
		return s.binary(e), levels[e.Op]
	case *lang.Compare:
		return s.chain(e)
	case *lang.Congruence:
		sign := " ≡ "
		if e.Negated {
			sign = " ≢ "
		}
		return row(s.operand(e.X, sum), sign, s.operand(e.Y, sum), " mod ", s.operand(e.Modulus, atom)), comparison
	case *lang.Conditional:
		return group(2, "if ", s.expr(e.Cond), space, "then ", s.expr(e.Then), space, "else ", s.expr(e.Else)), binder
	case *lang.Quantifier:
		head := row("forall ", s.variable(e.Var))
		if e.Exists {
			head = row("exists ", s.variable(e.Var))
		}
		if e.Lo != nil {
			head = row(head, s.bounds(e.Lo, e.Hi))
		}
		return group(2, head, " ::", space, s.expr(e.Body)), binder
	}
	return unknown, atom
}

func (s *scope) bounds(lo, hi lang.Expr) *doc {
	return row(" in ", s.operand(lo, sum), " until ", s.operand(hi, sum))
}

// binary prints a run of operators of one level as one group.
func (s *scope) binary(e *lang.Binary) *doc {
	level := levels[e.Op]
	switch e.Op {
	case lang.Implies:
		return group(2, s.operand(e.X, level-1), space, "==> ", s.operand(e.Y, level))
	case lang.Iff:
		return group(2, s.operand(e.X, level-1), space, "<==> ", s.operand(e.Y, level-1))
	}
	var run []*lang.Binary
	for next := e; next != nil && levels[next.Op] == level; next, _ = next.X.(*lang.Binary) {
		run = append(run, next)
	}
	slices.Reverse(run)
	parts := []*doc{s.operand(run[0].X, level)}
	for _, b := range run {
		parts = append(parts, space, text(b.Op.String()+" "), s.operand(b.Y, level-1))
	}
	return group(2, parts)
}

// chain prints comparisons as a conjunction that nests to the right. The notations
// let its last two stand as a chain, if they ascend.
func (s *scope) chain(e *lang.Compare) (d *doc, level int) {
	operands := lists.Map(e.Operands, func(x lang.Expr) *doc { return s.operand(x, sum) })
	link := func(i int) *doc { return row(" "+e.Ops[i].String()+" ", operands[i+1]) }
	ascends := func(i int) bool { return i >= 0 && (e.Ops[i] == lang.Lt || e.Ops[i] == lang.Le) }
	i := len(e.Ops) - 1
	d, level = link(i), comparison
	if ascends(i) && ascends(i-1) {
		i--
		d = row(link(i), d)
	}
	d = row(operands[i], d)
	for i--; i >= 0; i-- {
		if level == conjunction {
			d = row("(", d, ")")
		}
		d, level = group(2, operands[i], link(i), space, "&& ", d), conjunction
	}
	return d, level
}
