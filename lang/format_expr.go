package lang

import (
	"strings"
	"unicode/utf8"
)

// This file plans expressions and terms. Where the author broke them does not
// count, unless a comment stands there.

func (p *planner) expr() { p.climb(iffLevel) }

// climb plans an expression whose operators bind at least as tightly as least.
// A logical chain that is too long has one operand a line; others fill theirs.
func (p *planner) climb(least level) {
	first := p.next
	p.prefixed()
	for {
		op, ok := infixOps[p.atoms[p.next].value]
		if !ok || op.level() < least {
			return
		}
		chain, level := &group{from: first}, op.level()
		for ; ok && op.level() == level; op, ok = infixOps[p.atoms[p.next].value] {
			p.link(chain, level < compareLevel, func() {
				p.climb(level + 1)
				if level == compareLevel {
					p.modulus()
				}
			})
		}
		p.close(chain)
	}
}

// link plans an operator and the operand after it. A line breaks before the
// operator, unless a comment already breaks it after.
func (p *planner) link(chain *group, soft bool, operand func()) {
	trailing := p.atoms[p.next+1].commentsBreak()
	rest := func() {
		p.take()
		p.gap = &gap{anchor: chain.from, steps: 1, flush: soft}
		operand()
	}
	switch {
	case trailing:
		rest()
	case soft:
		p.hang(chain)
		rest()
	default:
		p.fill(chain.from, 1, rest)
	}
}

// hang is a soft gap that lines up with g, if that starts a line.
func (p *planner) hang(g *group) {
	p.soft(g, 1)
	p.gap.flush = true
}

func (p *planner) atModulus() bool { return p.at("(") && p.atoms[p.next+1].is("%", "mod") }

func (p *planner) modulus() {
	if p.atModulus() {
		p.take()
		p.tight()
		p.take()
		p.expr()
		p.attach(")")
	}
}

func (p *planner) prefixed() {
	first := &p.atoms[p.next]
	switch {
	case p.accept("-"):
		p.tight()
		p.climb(Neg.level())
	case p.accept("!"):
		p.afterPrefix(first)
		p.climb(Not.level())
	case p.at("if"):
		p.conditionalExpr()
	case p.at("forall", "exists"):
		g := &group{from: p.next}
		p.take()
		p.afterPrefix(first)
		p.list(2, p.binder)
		p.take()
		p.soft(g, 1)
		p.expr()
		p.close(g)
	default:
		p.operand()
		if p.attach("^") {
			p.tight()
			p.take()
		}
	}
}

// afterPrefix leaves a space after a word, and none after a symbol.
func (p *planner) afterPrefix(prefix *atom) {
	if initial, _ := utf8.DecodeRuneInString(prefix.text); !isNameStart(initial) {
		p.tight()
	}
}

func (p *planner) conditionalExpr() {
	g := &group{from: p.next}
	for p.accept("if") {
		p.expr()
		p.fill(g.from, 1, func() {
			p.take()
			p.expr()
		})
		p.hang(g)
		p.take()
	}
	p.expr()
	p.close(g)
}

func (p *planner) binder() {
	p.take()
	p.annotatedType()
	if p.accept("in") {
		p.expr()
		p.attach("..")
		p.tight()
		p.expr()
	}
}

// operand also plans what looks like one: a target, a call or a type.
func (p *planner) operand() {
	applies := p.atoms[p.next].isName || p.at("old")
	if p.accept("(", "[") {
		p.bracketed(1, p.expr)
	} else if p.take(); applies && !p.atModulus() && p.attach("(") {
		p.bracketed(1, p.expr)
	}
	for p.attach("[") {
		p.bracketed(1, p.expr)
	}
}

func (p *planner) typed() {
	p.expr()
	p.annotatedType()
}

func (p *planner) annotatedType() {
	if p.attach(":") {
		p.operand()
	}
}

// list plans items between commas.
func (p *planner) list(steps int8, item func()) {
	anchor := p.next - 1
	if p.next == p.phrase {
		anchor = p.next
	}
	for item(); p.attach(","); {
		p.fill(anchor, steps, item)
	}
}

// bracketed plans a list, which may be empty, and the bracket that closes it.
func (p *planner) bracketed(steps int8, item func()) {
	opener := p.next - 1
	if !p.at(")", "]") {
		p.gap = &gap{kind: tightGap, anchor: opener, steps: steps}
		p.list(steps, item)
	}
	p.gap = &gap{kind: tightGap, anchor: opener}
	p.take()
}

func (p *planner) theorem() {
	statement, head := p.open(), p.open()
	p.take()
	p.take()
	if p.attach("(") {
		p.bracketed(2, p.termBinder)
	}
	for p.at("given") {
		p.soft(head, 1)
		p.phrase = p.next
		p.take()
		p.equation()
	}
	p.attach(":")
	p.close(head)
	p.soft(statement, 1)
	p.phrase = p.next
	p.equation()
	p.close(statement)
	if p.atContextual("proof") {
		p.proof()
	}
}

func (p *planner) atContextual(word string) bool {
	return p.at(word) && !p.atoms[p.next+1].is(":=", ",")
}

// termBinder plans f: V(T) * (X + Y) -> Z @ (2,1).
func (p *planner) termBinder() {
	p.take()
	p.attach(":")
	for !p.atEnd() && !p.accept("@") {
		if last := &p.atoms[p.next-1]; last.is("(") || p.at(")") || last.isName && p.at("(") {
			p.tight()
		}
		p.take()
	}
	for p.take(); !p.atEnd() && !p.atoms[p.next-1].is(")"); p.take() {
		p.tight()
	}
}

func (p *planner) equation() {
	g := p.open()
	p.term()
	p.link(g, true, p.term)
	p.close(g)
}

func (p *planner) proof() {
	g := p.open()
	p.gap, p.phrase = &gap{kind: hardGap}, p.next
	p.take()
	p.soft(g, 1)
	p.phrase = p.next
	p.term()
	for !p.atEnd() && !p.at("end") {
		p.soft(g, 1)
		p.gap.blank, p.phrase = true, p.next
		step := p.next
		p.take()
		p.term()
		p.fill(step, 1, func() {
			p.take()
			p.take()
			if p.attach("(") {
				p.bracketed(1, p.take)
			}
		})
	}
	p.end(g)
}

func (p *planner) term() {
	chain := &group{from: p.next}
	for p.basicTerm(); p.at("∘") || p.atContextual("o"); {
		p.link(chain, false, p.basicTerm)
	}
}

func (p *planner) basicTerm() {
	first := p.next
	switch {
	case p.at("do"):
		p.block()
	case p.accept("(", "<", "⟨"):
		p.bracketed(1, p.term)
	case p.accept("["):
		p.bracketed(1, func() {
			p.term()
			p.link(&group{from: first}, false, p.term)
		})
	case p.accept("const"):
		p.attach("(")
		p.bracketed(1, p.expr)
	default:
		if p.take(); p.attach("(") {
			p.bracketed(1, p.term)
		}
	}
}

// spaceDashes keeps a `--` that is warned of, so that formatting does not pass
// a comment off as arithmetic, and parts other minus signs that would look like one.
func spaceDashes(text string, atoms []atom) {
	for first, last := 0, 0; first < len(atoms); first = last + 1 {
		last = first
		if !atoms[first].is("-") {
			continue
		}
		for atoms[last+1].is("-") && atoms[last+1].span.Start == atoms[last].span.End {
			last++
		}
		kept := last > first && dashesStandOut(text, Span{atoms[first].span.Start, atoms[last].span.End})
		if next := &atoms[last+1]; !kept && len(next.comments) == 0 && strings.IndexFunc(next.text, isDigit) == 0 {
			continue
		}
		for i := first + 1; i <= last+1; i++ {
			switch a := &atoms[i]; {
			case kept && i <= last:
				a.gap.kind = tightGap
			case a.is("-"), kept && a.span.Start > atoms[last].span.End:
				a.gap.kind = spaceGap
			}
		}
	}
}
