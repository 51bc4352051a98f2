package lang

import "github.com/alecthomas/participle/v2/lexer"

func (p *parser) file() *Program {
	main := &Proc{Kind: MainProgram, Name: "main"}
	program := &Program{Source: p.source, Main: main}
	program.Decls = p.decls(nil)
	for started := false; !p.done(); started = true {
		first := p.peek()
		if started {
			p.misplaced()
		}
		main.Body = p.cmds()
		for !p.done() && p.at("throws") {
			p.attempt(func() { main.Throws = append(main.Throws, throwsPhrase.parse(p).tree()) })
			p.accept(";")
		}
		main.Span = p.from(first)
		main.NameSpan = Span{main.Start, main.Start}
		program.Decls = p.decls(program.Decls)
	}
	p.splitTriple(main)
	return program
}

// misplaced reports what stands after the main program and is no declaration.
func (p *parser) misplaced() {
	at := spanOf(p.peek())
	switch {
	case len(p.errors) > 0:
	case p.atCloser():
		p.errorf(codeSyntax, at, "%s", p.strayCloser())
	default:
		p.errorf(codeSyntax, at, "the main program ended before this: its commands come in one piece, "+
			"then its `throws` clauses, with declarations before or after")
	}
	if p.atCloser() {
		p.take()
	}
}

// splitTriple takes the precondition and the postcondition out of the body.
// Braces that stand alone are a postcondition, so that they are checked.
func (p *parser) splitTriple(main *Proc) {
	braced := func(i int) []Expr {
		if claim, ok := main.Body[i].(*Assert); ok && p.source.Text[claim.Start] == '{' {
			return []Expr{claim.Cond}
		}
		return nil
	}
	if last := len(main.Body) - 1; last >= 0 {
		main.Ensures = braced(last)
		main.Body = main.Body[:len(main.Body)-len(main.Ensures)]
	}
	if len(main.Body) > 0 {
		main.Requires = braced(0)
		main.Body = main.Body[len(main.Requires):]
	}
}

func (p *parser) decls(decls []Decl) []Decl {
	for held := len(p.windows); !p.done() && p.atDecl(); p.recycle(held) {
		p.suspect = nil
		p.attempt(func() { decls = append(decls, p.decl()) })
		p.accept(";")
	}
	return decls
}

func (p *parser) decl() Decl {
	first := p.peek()
	switch first.Value {
	case "exception":
		syntax := exceptionPhrase.parse(p)
		exception := &Exception{Span: p.from(first), Name: syntax.Name.Value}
		for _, t := range syntax.Payload {
			exception.Payload = append(exception.Payload, t.valueType())
		}
		return exception
	case "function":
		return p.function()
	case "proc", "lemma":
		return p.proc()
	case "equiv":
		return p.equiv()
	case "theorem":
		return p.theorem()
	}
	syntax := varPhrase.parse(p)
	if p.at(":=", "=") {
		panic(mistake(p.peek(), "`var` only declares a global variable and takes no value; "+
			"to set one, write "+quoted(syntax.Vars[0].Name.Value+" := …")+", which needs no declaration"))
	}
	decl := &VarDecl{Span: p.from(first), Vars: p.params(syntax.Vars, GlobalVar)}
	for _, v := range decl.Vars {
		v.Ghost = syntax.Ghost
	}
	return decl
}

func (p *parser) function() *Function {
	first := p.peek()
	syntax := functionPhrase.parse(p)
	f := &Function{
		Span: p.from(first), Name: syntax.Name.Value, NameSpan: spanOf(&syntax.Name),
		Params: p.params(syntax.Params, ParamVar), Requires: syntax.Requires,
		Decreases: p.measure(syntax.Measures), Body: syntax.Body,
	}
	if syntax.Result != nil {
		f.Result, p.written[f] = syntax.Result.valueType(), true
	}
	return f
}

func (p *parser) proc() *Proc {
	first := p.peek()
	proc := &Proc{Kind: Procedure}
	p.attempt(func() {
		head := procPhrase.parse(p)
		if head.Lemma {
			proc.Kind = Lemma
		}
		proc.Name, proc.NameSpan = head.Name.Value, spanOf(&head.Name)
		proc.Params, proc.Results = p.params(head.Params, ParamVar), p.params(head.Results, ResultVar)
		proc.Requires, proc.Ensures, proc.Decreases = head.Requires, head.Ensures, p.measure(head.Measures)
		for _, clause := range head.Throws {
			proc.Throws = append(proc.Throws, clause.tree())
		}
	})
	proc.Body = p.block(first)
	proc.Span = p.from(first)
	return proc
}

func (p *parser) equiv() *Equiv {
	first := p.peek()
	e := &Equiv{}
	p.attempt(func() {
		head := equivPhrase.parse(p)
		e.Name, e.NameSpan, e.Requires = head.Name.Value, spanOf(&head.Name), head.Requires
		e.Params, e.Observe = p.params(head.Params, StateVar), newVars(head.Observe, StateVar)
	})
	e.Left = p.block(first)
	e.Relation = p.relation()
	opener := p.peek()
	p.expect("do")
	e.Right = p.block(opener)
	e.Span = p.from(first)
	return e
}

var relations = map[string]Relation{
	"===": Strong, "≡": Strong, "==~": WeakForExceptions, "~==": WeakForState, "~~": WeakForBoth,
}

func (p *parser) relation() Relation {
	relation, ok := relations[p.peek().Value]
	if !ok {
		panic(expected(p.peek(), "one of `===`, `==~`, `~==` and `~~`"))
	}
	p.take()
	return relation
}

func (p *parser) params(list []paramSyntax, kind VarKind) []*Var {
	var vars []*Var
	for _, param := range list {
		v := newVar(&param.Name, kind)
		switch t := param.Type; {
		case t == nil:
		case kind == StateVar && t.Base.Value == "cmd" && len(t.Brackets) == 0:
			v.Kind, v.Type, p.written[v] = ParamVar, cmdType, true
		default:
			v.Type, p.written[v] = t.valueType(), true
		}
		vars = append(vars, v)
	}
	return vars
}

func (p *parser) measure(clauses []measureSyntax) *Measure {
	if len(clauses) == 0 {
		return nil
	}
	if len(clauses) > 1 {
		p.errorf(codeSyntax, spanOfAll(clauses[1].Tokens),
			"there is already a `decreases` clause; write one, with its parts between commas")
	}
	return &Measure{Span: spanOfAll(clauses[0].Tokens), Parts: clauses[0].Parts}
}

func (t *typeSyntax) valueType() Type { return valueType(&t.Base, len(t.Brackets)) }

func valueType(base *lexer.Token, depth int) Type {
	switch {
	case depth > maxArrayDepth:
		panic(limitError(base, arrayTooDeep))
	case base.Value == "int":
		return Type{IntType, depth}
	case base.Value == "bool":
		return Type{BoolType, depth}
	case base.Value == "cmd":
		panic(mistake(base, "only a parameter of an `equiv` can have the type `cmd`, and it has no arrays"))
	}
	panic(expected(base, aType))
}

func (s *throwsSyntax) tree() *ThrowsClause {
	return &ThrowsClause{
		Span: spanOfAll(s.Tokens), Exception: newException(&s.Pattern.Name),
		Binds: newVars(s.Pattern.Binds, BoundVar), Cond: s.Cond,
	}
}

func newVars(names []word, kind VarKind) []*Var {
	var vars []*Var
	for _, name := range names {
		vars = append(vars, newVar(&name.Token, kind))
	}
	return vars
}
