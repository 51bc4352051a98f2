package gallina

import (
	"strconv"
	"strings"

	"github.com/impexc/impexc/hoare/internal/core/formula"
)

// A Printer writes terms and formulas, and gives each name one identifier. A
// Term in which nothing simplifies has the same text as its formula. Each text
// is an identifier, a numeral or in parentheses.
type Printer struct {
	functions map[*formula.Func]string
	terms     map[*Term]string
	formulas  map[*formula.Term]string
	serial    int
}

// NewPrinter returns a Printer that knows these functions.
func NewPrinter(functions ...*Function) *Printer {
	p := &Printer{functions: map[*formula.Func]string{}, terms: map[*Term]string{}, formulas: map[*formula.Term]string{}}
	for _, f := range functions {
		p.functions[f.Symbol] = f.Identifier
	}
	return p
}

// Fresh returns a new identifier that recalls a name. No word of Coq or of the
// library ends, as it does, in an underscore and a number.
func (p *Printer) Fresh(name string) string {
	p.serial++
	return Plain(name) + "_" + strconv.Itoa(p.serial)
}

// Plain cuts a name down to ASCII letters and digits, with a letter first.
func Plain(name string) string {
	const maxLength = 24
	plain := strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, name)
	if plain == "" || plain[0] <= '9' {
		plain = "x" + plain
	}
	return plain[:min(len(plain), maxLength)]
}

// Code returns a sort as a term of the library's `type`.
func Code(sort formula.Sort) string {
	switch {
	case sort.Depth > 0:
		return "(Array " + Code(sort.Elem()) + ")"
	case sort == formula.BoolSort:
		return "Bool"
	}
	return "Int"
}

// Type returns the Coq type of a sort's values.
func Type(sort formula.Sort) string {
	switch {
	case sort.Depth > 0:
		return "(list " + Type(sort.Elem()) + ")"
	case sort == formula.BoolSort:
		return "bool"
	}
	return "Z"
}

// Term returns the text of t.
func (p *Printer) Term(t *Term) string {
	text, known := p.terms[t]
	switch {
	case known:
	case t.Op == formula.OpNamed && !formula.Nameable(t.Args[0].Simplified):
		text = p.Fresh("same")
	case t.Op == formula.OpNamed || len(t.Args) == 0:
		text = p.Formula(t.Simplified)
	default:
		args := make([]string, len(t.Args))
		for i, arg := range t.Args {
			args[i] = p.Term(arg)
		}
		text = p.Applied(&formula.Term{Op: t.Op, Sort: t.Sort(), Args: simplified(t.Args), Func: t.Simplified.Func}, args)
	}
	p.terms[t] = text
	return text
}

// Formula returns the text of t. A symbol, an abbreviation, a bound variable and
// a function that the Printer does not know each get an identifier on first use.
func (p *Printer) Formula(t *formula.Term) string {
	text, known := p.formulas[t]
	switch {
	case known:
	case t.Op == formula.OpSymbol || t.Op == formula.OpNamed || t.Op == formula.OpBound:
		text = p.Fresh(t.Name)
	default:
		args := make([]string, len(t.Args))
		for i, arg := range t.Args {
			args[i] = p.Formula(arg)
		}
		text = p.Applied(t, args)
	}
	p.formulas[t] = text
	return text
}

// Alias gives t the text of another formula.
func (p *Printer) Alias(t, other *formula.Term) { p.formulas[t] = p.Formula(other) }

// Function returns the identifier of f.
func (p *Printer) Function(f *formula.Func) string {
	if p.functions[f] == "" {
		p.functions[f] = p.Fresh(f.Name)
	}
	return p.functions[f]
}

var heads = map[formula.Op]string{
	formula.OpTrue: "true", formula.OpFalse: "false", formula.OpNot: "negation", formula.OpAnd: "both", formula.OpOr: "either",
	formula.OpImplies: "implies", formula.OpLt: "Z.ltb", formula.OpLe: "Z.leb", formula.OpNeg: "Z.opp", formula.OpAdd: "Z.add",
	formula.OpSub: "Z.sub", formula.OpMul: "Z.mul", formula.OpDiv: "quotient", formula.OpMod: "remainder", formula.OpGcd: "Z.gcd",
	formula.OpDivides: "divides", formula.OpLen: "len", formula.OpGet: "get", formula.OpSet: "set", formula.OpFill: "fill",
	formula.OpAppend: "append", formula.OpForall: "every", formula.OpExists: "some",
}

// Applied returns the text of t's operator on other arguments of the same sorts.
func (p *Printer) Applied(t *formula.Term, args []string) string {
	head := heads[t.Op]
	switch t.Op {
	case formula.OpInt:
		return Numeral(t.Value.String())
	case formula.OpAnd, formula.OpOr:
		last := len(args) - 1
		return "(" + head + " " + strings.Join(args[:last], " ("+head+" ") + " " + args[last] + strings.Repeat(")", last)
	case formula.OpIte:
		head = "ite " + Code(t.Sort)
	case formula.OpEq:
		head = "equal " + Code(t.Args[0].Sort)
	case formula.OpLen, formula.OpGet, formula.OpSet, formula.OpAppend:
		head += " " + Code(t.Args[0].Sort.Elem())
	case formula.OpFill:
		head += " " + Code(t.Sort.Elem())
	case formula.OpArray:
		var text strings.Builder
		for _, arg := range args {
			text.WriteString("(@cons " + Type(t.Sort.Elem()) + " " + arg + " ")
		}
		return text.String() + "(@nil " + Type(t.Sort.Elem()) + ")" + strings.Repeat(")", len(args))
	case formula.OpApply:
		head = p.Function(t.Func)
	case formula.OpForall, formula.OpExists:
		body := "(fun " + args[0] + " : " + Type(t.Args[0].Sort) + " => " + args[1] + ")"
		if len(args) == 2 {
			return Call(head, Code(t.Args[0].Sort), body)
		}
		return Call(head+"_in", args[2], args[3], body)
	}
	return Call(head, args...)
}

// Call returns the text of an application.
func Call(head string, args ...string) string {
	if len(args) == 0 {
		return head
	}
	return "(" + head + " " + strings.Join(args, " ") + ")"
}

// List returns the text of a list.
func List(items []string) string { return "[" + strings.Join(items, "; ") + "]" }

// Numeral puts the digits of a negative integer in parentheses.
func Numeral(digits string) string {
	if strings.HasPrefix(digits, "-") {
		return "(" + digits + ")"
	}
	return digits
}
