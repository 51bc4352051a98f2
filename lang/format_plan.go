package lang

// A planner walks the atoms of a file that is known to parse, and says what
// kind of gap comes before each. It works on tokens because the tree has lost
// the parentheses, the semicolons and the order of clauses.
type planner struct {
	atoms  []atom
	next   int
	gap    *gap // for the next atom; a space if nil
	phrase int  // the first atom of the command or clause in hand
}

func (p *planner) at(values ...string) bool { return p.atoms[p.next].is(values...) }

func (p *planner) atEnd() bool { return p.next == len(p.atoms)-1 }

func (p *planner) take() {
	if p.atEnd() {
		return
	}
	if p.gap == nil {
		p.gap = &gap{anchor: p.phrase, steps: 1}
	}
	p.atoms[p.next].gap, p.gap = *p.gap, nil
	p.next++
}

func (p *planner) accept(values ...string) bool {
	if !p.at(values...) {
		return false
	}
	p.take()
	return true
}

func (p *planner) tight() { p.gap = &gap{kind: tightGap, anchor: p.phrase, steps: 1} }

// attach takes one of values, if it comes next, with no space before it.
func (p *planner) attach(values ...string) bool {
	if p.at(values...) {
		p.tight()
	}
	return p.accept(values...)
}

// soft lets the line break here, as all of g's do.
func (p *planner) soft(g *group, steps int8) {
	p.gap = &gap{kind: softGap, group: g, anchor: g.from, steps: steps}
}

// fill breaks the line here if what plan takes does not fit on it.
func (p *planner) fill(anchor int, steps int8, plan func()) {
	g := &group{from: p.next}
	p.gap = &gap{kind: fillGap, group: g, anchor: anchor, steps: steps}
	plan()
	p.close(g)
}

// open starts a group that stays broken if the author broke it.
func (p *planner) open() *group { return &group{from: p.next, asWritten: true} }

func (p *planner) close(g *group) { g.to = p.next }

func (p *planner) file() {
	for !p.atEnd() {
		p.gap, p.phrase = &gap{kind: hardGap, blank: true}, p.next
		p.declOrCmd()
		p.semicolons()
	}
	p.atoms[p.next].gap = gap{kind: hardGap, blank: true}
}

func (p *planner) semicolons() {
	for p.at(";") {
		p.attach(";")
	}
}

func (p *planner) declOrCmd() {
	switch p.atoms[p.next].value {
	case "function":
		p.function()
	case "proc", "lemma":
		head := p.open()
		p.signature()
		p.headAndBlock(head)
	case "equiv":
		p.equiv()
	case "theorem":
		p.theorem()
	case "throws":
		p.clause()
	default:
		p.cmd()
	}
}

func (p *planner) signature() {
	p.take()
	p.take()
	if p.attach("(") {
		p.bracketed(2, p.typed)
	}
	if p.at("returns") {
		p.fill(p.phrase, 2, func() {
			p.take()
			p.take()
			p.bracketed(2, p.typed)
		})
	}
	p.annotatedType()
}

// clauses reports whether there were any.
func (p *planner) clauses(head *group) bool {
	first := p.next
	for p.at("requires", "ensures", "throws", "decreases", "invariant") || p.at("observe") && p.atoms[head.from].is("equiv") {
		p.soft(head, 1)
		p.clause()
	}
	return p.next > first
}

func (p *planner) clause() {
	p.phrase = p.next
	if g := (&group{from: p.next}); p.accept("throws") {
		p.handlerPattern()
		if p.accept("==>") {
			p.soft(g, 1)
			p.expr()
			p.close(g)
		}
		return
	}
	p.take()
	p.list(1, p.expr)
}

func (p *planner) handlerPattern() {
	p.take()
	if p.attach("(") {
		p.bracketed(2, p.take)
	}
}

func (p *planner) function() {
	whole, head := p.open(), p.open()
	p.signature()
	p.clauses(head)
	p.take()
	p.close(head)
	p.soft(whole, 1)
	p.phrase = p.next
	p.expr()
	p.close(whole)
}

func (p *planner) equiv() {
	whole, head := p.open(), p.open()
	p.signature()
	p.clauses(head)
	p.close(head)
	p.soft(whole, 1)
	p.block()
	p.soft(whole, 1)
	p.take()
	p.block()
	p.close(whole)
}

// headAndBlock plans the rest of a loop or a procedure, from its clauses on.
func (p *planner) headAndBlock(head *group) {
	head.asWritten = p.clauses(head)
	p.soft(head, 0)
	head.to = p.next + 1
	p.block()
}

// block plans do … end.
func (p *planner) block() {
	g := p.open()
	p.take()
	p.body(g, g.from)
	p.end(g)
}

func (p *planner) end(g *group) {
	p.soft(g, 0)
	p.take()
	p.close(g)
}

// body plans commands that stand on a line each if g is broken.
func (p *planner) body(g *group, anchor int) {
	outer := p.phrase
	p.semicolons()
	for first := true; !p.atEnd() && !p.at("end", "elif", "else", "catch", "finally"); first = false {
		p.gap = &gap{kind: softGap, group: g, anchor: anchor, steps: 1, blank: !first}
		if !first && !p.atoms[p.next-1].is(";", "}") && !p.at("{") {
			p.gap.kind = hardGap // nothing else would show where a command ends
		}
		p.phrase = p.next
		p.cmd()
		p.semicolons()
	}
	p.phrase = outer
}

func (p *planner) cmd() {
	switch p.atoms[p.next].value {
	case "ghost":
		p.take()
		p.cmd()
	case "if":
		p.conditional()
	case "while", "for":
		p.loop()
	case "try":
		p.try()
	case "skip", "break", "continue", "return", ";":
		p.take()
	case "{":
		p.take()
		p.expr()
		p.take()
	case "var", "exception", "throw", "assert", "assume", "read", "print":
		p.take()
		p.list(1, p.typed)
	default:
		p.list(1, p.operand)
		if p.accept(":=") {
			p.list(1, p.expr)
		}
	}
}

func (p *planner) loop() {
	head := p.open()
	if p.accept("for") {
		p.binder()
	} else {
		p.take()
		p.expr()
	}
	p.headAndBlock(head)
}

// conditional puts each arm on a line, or else breaks all of them.
func (p *planner) conditional() {
	whole, arms := p.open(), p.open()
	for p.next == whole.from || p.at("elif", "else") {
		if p.next > whole.from {
			p.soft(whole, 0)
		}
		row, test := p.open(), &group{from: p.next}
		p.phrase = p.next
		if !p.accept("else") {
			p.take()
			p.expr()
			p.soft(test, 0)
			p.take()
			p.close(test)
		}
		p.body(arms, whole.from)
		p.close(row)
		arms.rows = append(arms.rows, row)
	}
	if len(arms.rows) == 1 {
		arms.rows[0] = whole
	}
	p.end(whole)
}

func (p *planner) try() {
	whole := p.open()
	p.take()
	p.body(whole, whole.from)
	for p.at("catch", "finally") {
		p.soft(whole, 0)
		part := p.open()
		p.phrase = p.next
		if p.accept("catch") {
			p.handlerPattern()
		}
		p.take()
		p.body(part, whole.from)
		p.close(part)
	}
	p.end(whole)
}
