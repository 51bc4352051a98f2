package formula

import "strings"

// Levels of binding, loosest first, as in the language.
const (
	levelBinder = iota
	levelImplies
	levelOr
	levelAnd
	levelCompare
	levelSum
	levelProduct
	levelSign
	levelOperand
)

type infix struct {
	text  string
	level int
}

var infixes = map[Op]infix{
	OpImplies: {" ==> ", levelImplies}, OpOr: {" || ", levelOr}, OpAnd: {" && ", levelAnd},
	OpEq: {" == ", levelCompare}, OpLt: {" < ", levelCompare}, OpLe: {" <= ", levelCompare},
	OpAdd: {" + ", levelSum}, OpSub: {" - ", levelSum},
	OpMul: {" * ", levelProduct}, OpDiv: {" / ", levelProduct}, OpMod: {" % ", levelProduct},
}

var functionNames = map[Op]string{OpGcd: "gcd", OpDivides: "divides", OpLen: "len", OpFill: "array", OpAppend: "append"}

// maxPrinted cuts short a term whose shared parts would print exponentially.
const maxPrinted = 1 << 14

// String writes t in the notation of the language, with a[i := v] for Set.
// An OpNamed term is written as its name.
func (t *Term) String() string {
	var p printer
	p.term(t, levelBinder)
	if p.Len() > maxPrinted {
		return p.String() + "…"
	}
	return p.String()
}

type printer struct{ strings.Builder }

// write takes strings, and terms that need no parentheses where they stand.
func (p *printer) write(parts ...any) {
	for _, part := range parts {
		if t, ok := part.(*Term); ok {
			p.term(t, levelBinder)
		} else if p.Len() <= maxPrinted {
			p.WriteString(part.(string))
		}
	}
}

func levelOf(t *Term) int {
	switch {
	case t.Op == OpIte || t.IsQuantifier():
		return levelBinder
	case t.Op == OpNot && t.Args[0].Op == OpEq:
		return levelCompare
	case t.Op == OpNot:
		return levelAnd
	case t.Op == OpNeg || t.Op == OpInt && t.Value.Sign() < 0:
		return levelSign
	}
	if form, ok := infixes[t.Op]; ok {
		return form.level
	}
	return levelOperand
}

func (p *printer) term(t *Term, context int) {
	if p.Len() > maxPrinted {
		return
	}
	if levelOf(t) < context {
		p.write("(", t, ")")
		return
	}
	if form, ok := infixes[t.Op]; ok {
		p.infix(t, form)
		return
	}
	switch t.Op {
	case OpInt:
		p.write(t.Value.String())
	case OpTrue:
		p.write("true")
	case OpFalse:
		p.write("false")
	case OpSymbol, OpNamed, OpBound:
		p.write(t.Name)
	case OpNot:
		if t.Args[0].Op == OpEq {
			p.infix(t.Args[0], infix{" != ", levelCompare})
			return
		}
		p.write("!")
		p.term(t.Args[0], levelOperand)
	case OpNeg:
		p.write("-")
		p.term(t.Args[0], levelOperand)
	case OpIte:
		p.write("if ", t.Args[0], " then ", t.Args[1], " else ", t.Args[2])
	case OpArray:
		p.list("[", t.Args, "]")
	case OpGet:
		p.term(t.Args[0], levelOperand)
		p.write("[", t.Args[1], "]")
	case OpSet:
		p.term(t.Args[0], levelOperand)
		p.write("[", t.Args[1], " := ", t.Args[2], "]")
	case OpForall, OpExists:
		p.quantifier(t)
	case OpApply:
		p.list(t.Name+"(", t.Args, ")")
	default:
		p.list(functionNames[t.Op]+"(", t.Args, ")")
	}
}

func (p *printer) infix(t *Term, form infix) {
	for i, arg := range t.Args {
		if i > 0 {
			p.write(form.text)
		}
		associates := form.level == levelAnd || form.level == levelOr ||
			form.level == levelImplies && i > 0 || form.level >= levelSum && i == 0
		if associates {
			p.term(arg, form.level)
		} else {
			p.term(arg, form.level+1)
		}
	}
}

func (p *printer) list(open string, terms []*Term, closing string) {
	p.write(open)
	for i, t := range terms {
		if i > 0 {
			p.write(", ")
		}
		p.write(t)
	}
	p.write(closing)
}

func (p *printer) quantifier(t *Term) {
	v := t.Args[0]
	if t.Op == OpForall {
		p.write("forall ", v)
	} else {
		p.write("exists ", v)
	}
	if len(t.Args) == 4 {
		p.write(" in ")
		p.term(t.Args[2], levelSum)
		p.write("..")
		p.term(t.Args[3], levelSum)
	} else if v.Sort != IntSort {
		p.write(": ", v.Sort.String())
	}
	p.write(" :: ", t.Args[1])
}
