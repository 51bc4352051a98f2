package lang

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/alecthomas/participle/v2/lexer"
)

// An application is name(args) before it is known what the name means.
type application struct {
	Typed
	name     string
	nameSpan Span
	args     []Expr
}

// An exprParser reads an expression by precedence climbing, with a loop for
// each chain. It takes `*` and strings as operands; the resolver knows where
// they may stand.
type exprParser struct {
	*lexer.PeekingLexer
	depth    int
	first    int // the cursor where the expression starts
	repeated int // tokens that were read again
}

// parseExpr is the grammar's production Expr. Once it has started on one, it
// leaves by panicking with a *syntaxError, as there is nothing else to try.
func parseExpr(tokens *lexer.PeekingLexer) Expr {
	p := exprParser{PeekingLexer: tokens, first: tokens.Cursor()}
	return p.expr()
}

func startsExpr(t *lexer.Token) bool {
	return t.Type == nameToken || t.Type == numberToken || t.Type == stringToken ||
		is(t, "(", "[", "-", "!", "*", "true", "false", "old", "if", "forall", "exists")
}

var infixOps = map[string]Op{
	"+": Add, "-": Sub, "*": Mul, "/": Div, "%": Mod, "mod": Mod, "&&": And, "||": Or, "==>": Implies, "<==>": Iff,
	"==": Eq, "=": Eq, "≡": Eq, "!=": Ne, "≢": Ne, "<": Lt, "<=": Le, ">": Gt, ">=": Ge,
}

func (p *exprParser) start() int { return p.Peek().Pos.Offset }

func (p *exprParser) from(start int) Typed {
	return Typed{Span: Span{start, spanOf(previousToken(p.PeekingLexer)).End}}
}

func (p *exprParser) accept(value string) bool {
	if p.Peek().Value != value {
		return false
	}
	p.Next()
	return true
}

func (p *exprParser) expect(value string) {
	if !p.accept(value) {
		panic(expected(p.Peek(), quoted(value)))
	}
}

func (p *exprParser) expr() Expr { return p.climb(iffLevel) }

// climb reads an expression whose operators bind at least as tightly as least.
func (p *exprParser) climb(least level) Expr {
	start := p.start()
	e := p.prefixed()
	for {
		op, ok := infixOps[p.Peek().Value]
		switch {
		case !ok || op.level() < least:
			return e
		case op == Implies:
			e = p.implications(start, e)
		case op.level() == compareLevel:
			e = p.comparisons(start, e)
		default:
			p.operator()
			right := p.climb(op.level() + 1)
			e = &Binary{Typed: p.from(start), Op: op, X: e, Y: right}
		}
	}
}

func (p *exprParser) operator() *lexer.Token {
	operator := p.Next()
	if is(operator, "*") && is(p.Peek(), "*") && p.start() == spanOf(operator).End {
		panic(mistake(operator, "there is no `**`; a power is written `x^2`"))
	}
	return operator
}

func (p *exprParser) implications(start int, last Expr) Expr {
	var chain []*Binary
	for p.accept("==>") {
		chain = append(chain, &Binary{Typed: Typed{Span: Span{Start: start}}, Op: Implies, X: last})
		start = p.start()
		last = p.climb(impliesLevel + 1)
	}
	for _, link := range slices.Backward(chain) {
		link.Typed, link.Y = p.from(link.Start), last
		last = link
	}
	return last
}

func (p *exprParser) comparisons(start int, first Expr) Expr {
	chain := &Compare{Operands: []Expr{first}}
	var links []link
	for congruent := false; p.atComparison(); {
		relation := p.Next()
		next := link{congruent: is(relation, "≡", "≢"), start: p.start(), from: p.MakeCheckpoint()}
		chain.Ops, links = append(chain.Ops, infixOps[relation.Value]), append(links, next)
		if congruent = congruent || next.congruent; !congruent {
			chain.Operands = append(chain.Operands, p.climb(sumLevel))
			continue
		}
		right := p.factors()
		if at := right.lastMod(); at > 0 && !p.atComparison() && !p.atModulus() {
			chain.Typed, chain.Operands = p.from(start), append(chain.Operands, right[:at].sum())
			return p.congruences(chain, links, right[at:])
		}
		chain.Operands = append(chain.Operands, right.sum())
	}
	if !p.atModulus() {
		chain.Typed = p.from(start)
		return chain
	}
	const form = "`(mod m)` follows a single `==` or `!=`, as in `a == b (mod m)`, and ends the comparison"
	if len(chain.Ops) > 1 || chain.Ops[0] != Eq && chain.Ops[0] != Ne {
		panic(mistake(p.Peek(), form))
	}
	p.Next()
	p.Next()
	modulus := p.expr()
	p.expect(")")
	if op, ok := infixOps[p.Peek().Value]; ok && op.level() >= compareLevel {
		panic(mistake(p.Peek(), form))
	}
	return &Congruence{Typed: p.from(start), X: first, Y: chain.Operands[1], Modulus: modulus, Negated: chain.Ops[0] == Ne}
}

func (p *exprParser) atComparison() bool {
	op, ok := infixOps[p.Peek().Value]
	return ok && op.level() == compareLevel
}

func (p *exprParser) atModulus() bool {
	return is(p.Peek(), "(") && is(secondToken(p.PeekingLexer), "%", "mod")
}

func (p *exprParser) prefixed() Expr {
	if p.depth++; p.depth > maxNesting+1 {
		panic(limitError(p.Peek(), tooDeep))
	}
	defer func() { p.depth-- }()
	start := p.start()
	switch p.Peek().Value {
	case "-":
		return p.unary(Neg)
	case "!":
		return p.unary(Not)
	case "if":
		return p.conditional()
	case "forall", "exists":
		return p.quantifier()
	}
	e := p.operand()
	for p.accept("[") {
		at := p.expr()
		p.expect("]")
		e = &Index{Typed: p.from(start), Array: e, At: at}
	}
	if p.accept("^") {
		exponent := p.exponent()
		e = &Power{Typed: p.from(start), X: e, Exponent: exponent}
	}
	return e
}

func (p *exprParser) unary(op Op) Expr {
	start := p.Next().Pos.Offset
	x := p.climb(op.level())
	return &Unary{Typed: p.from(start), Op: op, X: x}
}

func (p *exprParser) exponent() int {
	token := p.Next()
	if token.Type != numberToken || is(p.Peek(), "^") {
		panic(mistake(token, "an exponent is one whole number, as in `x^2`; for other powers, declare a `function`"))
	}
	exponent, err := strconv.Atoi(token.Value)
	if err != nil || exponent > maxExponent {
		panic(limitError(token, fmt.Sprintf("this exponent is above the limit of %d", maxExponent)))
	}
	return exponent
}

func (p *exprParser) conditional() Expr {
	var chain []*Conditional
	for is(p.Peek(), "if") {
		link := &Conditional{Typed: Typed{Span: spanOf(p.Next())}}
		link.Cond = p.expr()
		p.expect("then")
		link.Then = p.expr()
		p.expect("else")
		chain = append(chain, link)
	}
	last := p.expr()
	for _, link := range slices.Backward(chain) {
		link.Typed, link.Else = p.from(link.Start), last
		last = link
	}
	return last
}

// untyped marks a bound variable whose type is not written.
var untyped = Type{Depth: -1}

func (p *exprParser) quantifier() Expr {
	first := p.Next()
	var chain []*Quantifier
	for more := true; more; more = p.accept(",") {
		if len(chain) == maxNames {
			panic(limitError(first, fmt.Sprintf("this quantifier has more than the limit of %d variables", maxNames)))
		}
		q := p.binder()
		q.Exists = first.Value == "exists"
		chain = append(chain, q)
	}
	chain[0].Start = first.Pos.Offset
	p.expect("::")
	body := p.expr()
	for _, q := range slices.Backward(chain) {
		q.Typed, q.Body = p.from(q.Start), body
		body = q
	}
	return body
}

func (p *exprParser) binder() *Quantifier {
	name := p.Next()
	if name.Type != nameToken {
		panic(expected(name, aName))
	}
	q := &Quantifier{Typed: Typed{Span: spanOf(name)}, Var: newVar(name, BoundVar)}
	q.Var.Type = untyped
	if p.accept(":") {
		base, depth := p.Next(), 0
		for ; p.accept("["); depth++ {
			p.expect("]")
		}
		q.Var.Type = valueType(base, depth)
	}
	if p.accept("in") {
		q.Lo = p.expr()
		p.expect("..")
		q.Hi = p.expr()
	}
	return q
}

func (p *exprParser) operand() Expr {
	token := p.Next()
	here := Typed{Span: spanOf(token)}
	switch token.Type {
	case numberToken:
		return &IntLit{Typed: here, Value: parseInt(token.Value)}
	case stringToken:
		return &Text{Typed: here, Value: token.Value[1:]}
	case nameToken:
		if p.atModulus() || !p.accept("(") {
			return &Ref{Typed: here, Var: newVar(token, StateVar)}
		}
		args := p.list(")")
		return &application{Typed: p.from(here.Start), name: token.Value, nameSpan: here.Span, args: args}
	}
	switch token.Value {
	case "true", "false":
		return &BoolLit{Typed: here, Value: token.Value == "true"}
	case "*":
		return &Choice{here}
	case "[":
		elems := p.list("]")
		return &ArrayLit{Typed: p.from(here.Start), Elems: elems}
	case "(":
		inner := p.expr()
		p.expect(")")
		return inner
	case "old":
		if !p.accept("(") {
			panic(mistake(token, "`old` is a reserved word, used as `old(e)`; it cannot be a name"))
		}
		inner := p.expr()
		p.expect(")")
		return &Old{Typed: p.from(here.Start), X: inner}
	}
	panic(expected(token, anExpression))
}

func (p *exprParser) list(closer string) []Expr {
	var items []Expr
	for !p.accept(closer) {
		if len(items) > 0 && !p.accept(",") {
			panic(expected(p.Peek(), "`,` or "+quoted(closer)))
		}
		items = append(items, p.expr())
	}
	return items
}

func parseInt(digits string) *big.Int {
	if small, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return big.NewInt(small)
	}
	large, _ := new(big.Int).SetString(digits, 10)
	return large
}
