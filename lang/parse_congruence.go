package lang

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"
)

// In `a ≡ b + c mod m * n`, the last `mod` parts the right side from the
// modulus, and any other is a remainder. Which one is last shows only at the
// end, so what follows `≡` is read as a flat list and grouped afterwards.

// A factor is an operand of arithmetic, with the operator before it.
type factor struct {
	operator string // empty for the first
	expr     Expr
	span     Span // with its parentheses
	from     lexer.Checkpoint
}

type factors []factor

// factors reads the same tokens as climb(sumLevel).
func (p *exprParser) factors() factors {
	var list factors
	for operator := ""; ; operator = p.operator().Value {
		start, from := p.start(), p.MakeCheckpoint()
		e := p.climb(signLevel)
		list = append(list, factor{operator, e, p.from(start).Span, from})
		if op, ok := infixOps[p.Peek().Value]; !ok || op.level() < sumLevel {
			return list
		}
	}
}

// lastMod returns the index of the factor after the last `mod`, or 0.
func (list factors) lastMod() int {
	for i, f := range slices.Backward(list) {
		if f.operator == "mod" {
			return i
		}
	}
	return 0
}

// sum groups the factors as climb does. The operator of the first is left out.
func (list factors) sum() Expr {
	var terms factors
	for i, f := range list {
		if i > 0 && infixOps[f.operator].level() == productLevel {
			terms[len(terms)-1].extend(f)
		} else {
			terms = append(terms, f)
		}
	}
	for _, term := range terms[1:] {
		terms[0].extend(term)
	}
	return terms[0].expr
}

func (f *factor) extend(next factor) {
	f.span.End = next.span.End
	f.expr = &Binary{Typed: Typed{Span: f.span}, Op: infixOps[next.operator], X: f.expr, Y: next.expr}
}

// A link is a relation of a chain, with the place of the operand after it.
type link struct {
	congruent bool // it is spelt `≡` or `≢`
	start     int
	from      lexer.Checkpoint
}

// congruences returns the conjunction of a chain's links, with the modulus on
// each `≡` and `≢`. Each link spans the rest of the chain.
func (p *exprParser) congruences(chain *Compare, links []link, modulus factors) Expr {
	var all Expr
	for i, link := range links {
		here, x, y := chain.Typed, chain.Operands[i], chain.Operands[i+1]
		if i > 0 {
			here.Start, x = links[i-1].start, p.again(links[i-1].from)
		}
		var part Expr
		switch {
		case !link.congruent:
			part = &Compare{Typed: here, Ops: []Op{chain.Ops[i]}, Operands: []Expr{x, y}}
		case i == 0:
			part = &Congruence{Typed: here, X: x, Y: y, Modulus: modulus.sum(), Negated: chain.Ops[i] == Ne}
		default:
			part = &Congruence{Typed: here, X: x, Y: y, Modulus: p.again(modulus[0].from), Negated: chain.Ops[i] == Ne}
		}
		if i > 0 {
			part = &Binary{Typed: chain.Typed, Op: And, X: all, Y: part}
		}
		all = part
	}
	return all
}

// again reads an operand once more, since no node of the tree has two parents.
func (p *exprParser) again(from lexer.Checkpoint) Expr {
	end := p.MakeCheckpoint()
	p.LoadCheckpoint(from)
	e := p.climb(sumLevel)
	p.repeated += p.Cursor() - from.Cursor()
	p.LoadCheckpoint(end)
	if p.repeated > maxRepeats*(p.Cursor()-p.first) {
		panic(limitError(previousToken(p.PeekingLexer), "this chain of congruences is too large; join its links with `&&`"))
	}
	return e
}
