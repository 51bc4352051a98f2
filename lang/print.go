package lang

import (
	"strconv"
	"strings"
)

// ExprString returns e on one line, in the plain spelling, with only the
// parentheses that it needs to be read back as the same tree.
func ExprString(e Expr) string {
	var p printer
	p.whole(e)
	return p.String()
}

// A level is how tightly a form binds.
type level int

const (
	iffLevel level = iota
	impliesLevel
	orLevel
	andLevel
	notLevel
	compareLevel
	sumLevel
	productLevel
	signLevel
	powerLevel
	operandLevel
)

func (op Op) level() level {
	return [...]level{
		Neg: signLevel, Not: notLevel,
		Add: sumLevel, Sub: sumLevel, Mul: productLevel, Div: productLevel, Mod: productLevel,
		And: andLevel, Or: orLevel, Implies: impliesLevel, Iff: iffLevel,
		Eq: compareLevel, Ne: compareLevel, Lt: compareLevel, Le: compareLevel, Gt: compareLevel, Ge: compareLevel,
	}[op]
}

type printer struct{ strings.Builder }

// needsParens reports whether e must be wrapped where the loosest level
// allowed is least. Last says that no operator follows e.
func needsParens(e Expr, least level, last bool) bool {
	switch e := e.(type) {
	case *Conditional, *Quantifier:
		return !last
	case *Unary:
		return e.Op.level() < least
	case *Binary:
		return e.Op.level() < least
	case *Compare, *Congruence:
		return compareLevel < least
	case *Power:
		return powerLevel < least
	case *IntLit:
		return e.Value.Sign() < 0 && signLevel < least
	}
	return false
}

func (p *printer) whole(e Expr) { p.operand(e, iffLevel, true) }

func (p *printer) operand(e Expr, least level, last bool) {
	if needsParens(e, least, last) {
		p.list("(", ")", e)
		return
	}
	switch e := e.(type) {
	case *Unary:
		p.WriteString(e.Op.String())
		if inner, ok := e.X.(*Unary); ok && e.Op == Neg && inner.Op == Neg {
			p.WriteString(" ") // `--` would be warned of
		}
		p.operand(e.X, e.Op.level(), last)
	case *Binary:
		left, right := e.Op.level(), e.Op.level()+1
		if e.Op == Implies {
			left, right = right, left
		}
		p.operand(e.X, left, false)
		p.infix(e.Op)
		p.operand(e.Y, right, last)
	case *Compare:
		for i, op := range e.Ops {
			p.operand(e.Operands[i], sumLevel, false)
			p.infix(op)
		}
		p.operand(e.Operands[len(e.Ops)], sumLevel, last)
	case *Congruence:
		op := Eq
		if e.Negated {
			op = Ne
		}
		p.operand(e.X, sumLevel, false)
		p.infix(op)
		p.operand(e.Y, sumLevel, false)
		p.list(" (mod ", ")", e.Modulus)
	case *Power:
		p.operand(e.X, operandLevel, false)
		p.WriteString("^" + strconv.Itoa(e.Exponent))
	case *Conditional:
		p.list("if ", " then ", e.Cond)
		p.whole(e.Then)
		p.WriteString(" else ")
		p.whole(e.Else)
	case *Quantifier:
		p.quantifier(e)
	default:
		p.primary(e)
	}
}

var stringEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\t", `\t`)

func (p *printer) primary(e Expr) {
	switch e := e.(type) {
	case *IntLit:
		p.WriteString(e.Value.String())
	case *BoolLit:
		p.WriteString(strconv.FormatBool(e.Value))
	case *Text:
		p.WriteString(`"` + stringEscapes.Replace(e.Value) + `"`)
	case *Choice:
		p.WriteString("*")
	case *Ref:
		p.WriteString(e.Var.Name)
	case *ArrayLit:
		p.list("[", "]", e.Elems...)
	case *Index:
		p.operand(e.Array, operandLevel, false)
		p.list("[", "]", e.At)
	case *Apply:
		p.list(e.Function.Name+"(", ")", e.Args...)
	case *ApplyBuiltin:
		p.list(e.Builtin.String()+"(", ")", e.Args...)
	case *Old:
		p.list("old(", ")", e.X)
	}
}

// quantifier writes nested quantifiers of one kind with one list of binders.
func (p *printer) quantifier(q *Quantifier) {
	word := "forall "
	if q.Exists {
		word = "exists "
	}
	p.WriteString(word)
	for {
		p.WriteString(q.Var.Name)
		if q.Var.Type != intType {
			p.WriteString(": " + q.Var.Type.String())
		}
		if q.Lo != nil {
			p.list(" in ", "..", q.Lo)
			p.whole(q.Hi)
		}
		inner, ok := q.Body.(*Quantifier)
		if !ok || inner.Exists != q.Exists {
			break
		}
		p.WriteString(", ")
		q = inner
	}
	p.WriteString(" :: ")
	p.whole(q.Body)
}

func (p *printer) infix(op Op) { p.WriteString(" " + op.String() + " ") }

func (p *printer) list(before, after string, items ...Expr) {
	p.WriteString(before)
	for i, e := range items {
		if i > 0 {
			p.WriteString(", ")
		}
		p.whole(e)
	}
	p.WriteString(after)
}

var (
	intType  = Type{Base: IntType}
	boolType = Type{Base: BoolType}
	cmdType  = Type{Base: CmdType}
)
