package lang

import "fmt"

// A typer infers all types of a file together, by unification. Each variable,
// result and payload has one type; what nothing settles is int.
type typer struct {
	*reporter
	*unifier
	written  map[Node]bool
	vars     map[*Var]partialType
	results  map[*Function]partialType
	payloads map[*Exception]*payload
	pending  []pendingType
	choices  []*Choice
}

// A payload is the types of an exception's values, and where their number was settled.
type payload struct {
	types []partialType
	from  Span
}

// A pendingType is a field of the tree to fill when inference is done.
type pendingType struct {
	field *Type
	of    partialType
	at    Node
}

var arrayTooDeep = fmt.Sprintf("arrays are nested deeper than the limit of %d levels", maxArrayDepth)

func inferTypes(report *reporter, program *Program, written map[Node]bool) {
	units, vars := program.units(), len(program.Globals)+len(program.Main.Vars)
	for _, p := range program.Procs {
		vars += len(p.Vars)
	}
	t := &typer{
		reporter: report, unifier: newUnifier(), written: written,
		vars: make(map[*Var]partialType, vars), results: map[*Function]partialType{}, payloads: map[*Exception]*payload{},
	}
	for _, builtin := range program.Exceptions[:EndOfInput+1] {
		t.declarePayload(builtin)
	}
	for _, decl := range program.Decls {
		if exception, ok := decl.(*Exception); ok {
			t.declarePayload(exception)
		}
	}
	for _, unit := range units {
		earlier := len(t.pending)
		t.unit(unit)
		t.settle(earlier)
	}
	for _, p := range t.pending {
		if *p.field = t.final(p.of); p.field.Depth > maxArrayDepth {
			t.errorf(codeLimit, p.at, "%s", arrayTooDeep)
			return
		}
	}
	for _, choice := range t.choices {
		if choice.Of.Depth > 0 {
			t.errorf(codeType, choice, "`*` picks an int or a bool, but here it would have to be of type %s", choice.Of)
		}
	}
}

func (t *typer) fill(field *Type, of partialType, at Node) {
	if of = t.find(of); of.unknown < baseTypes && of.depth <= maxArrayDepth {
		*field = t.final(of)
		return
	}
	t.pending = push(t.pending, pendingType{field, of, at})
}

// settle fills those pending types from an index on that are now known, to keep the list short.
func (t *typer) settle(from int) {
	recent := t.pending[from:]
	t.pending = t.pending[:from]
	for _, p := range recent {
		t.fill(p.field, p.of, p.at)
	}
}

// typeOf returns the type in a field of n: as written, or else to be inferred.
func typeOf[N interface {
	Node
	comparable
}](t *typer, types map[N]partialType, n N, field *Type) partialType {
	of, ok := types[n]
	switch {
	case ok:
		return of
	case t.written[n]:
		of = known(*field)
	default:
		of = t.fresh()
		t.fill(field, of, n)
	}
	types[n] = of
	return of
}

func (t *typer) variable(v *Var) partialType    { return typeOf(t, t.vars, v, &v.Type) }
func (t *typer) result(f *Function) partialType { return typeOf(t, t.results, f, &f.Result) }

func (t *typer) declarePayload(e *Exception) {
	p := &payload{from: e.Span}
	for _, of := range e.Payload {
		p.types = append(p.types, known(of))
	}
	t.payloads[e] = p
}

// payload returns the types of e's values, of which a use has n; or nil if it has not.
func (t *typer) payload(e *Exception, n int, use Node) []partialType {
	p := t.payloads[e]
	if p == nil {
		p = &payload{from: use.Where()}
		t.payloads[e], e.Payload = p, make([]Type, n)
		for i := range n {
			p.types = append(p.types, t.fresh())
			t.fill(&e.Payload[i], p.types[i], use)
		}
	}
	if len(p.types) == n {
		return p.types
	}
	why := ""
	if e.Index > EndOfInput {
		why = fmt.Sprintf(" (see line %d)", t.line(p.from))
	}
	t.errorf(codeType, use, "%s carries %s%s, but here it has %d", quoted(e.Name), count(len(p.types), "value"), why, n)
	return nil
}

func (t *typer) bindPayload(e *Exception, binds []*Var) {
	if len(binds) == 0 {
		return
	}
	for i, of := range t.payload(e, len(binds), binds[0]) {
		t.unify(t.variable(binds[i]), of, binds[i].Span)
	}
}

func (t *typer) unit(unit Decl) {
	switch d := unit.(type) {
	case *Function:
		t.conditions("a precondition", d.Requires...)
		t.measure(d.Decreases)
		t.check(d.Body, t.result(d), role{"the result of %s", d.Name})
	case *Proc:
		t.conditions("a precondition", d.Requires...)
		t.cmds(d.Body)
		t.conditions("a postcondition", d.Ensures...)
		t.measure(d.Decreases)
		for _, clause := range d.Throws {
			t.bindPayload(clause.Exception, clause.Binds)
			if clause.Cond != nil {
				t.conditions("a postcondition", clause.Cond)
			}
		}
	case *Equiv:
		t.conditions("a precondition", d.Requires...)
		t.cmds(d.Left)
		t.cmds(d.Right)
	case *Theorem:
		Inspect(d, func(n Node) bool {
			c, isCmd := n.(Cmd)
			if isCmd {
				t.cmd(c)
			}
			return !isCmd
		})
	}
}

func (t *typer) conditions(what string, conds ...Expr) {
	for _, cond := range conds {
		t.check(cond, known(boolType), role{format: what})
	}
}

func (t *typer) integers(what role, exprs ...Expr) {
	for _, e := range exprs {
		t.check(e, known(intType), what)
	}
}

func (t *typer) measure(m *Measure) {
	if m != nil {
		t.integers(role{format: "a measure"}, m.Parts...)
	}
}

func (t *typer) cmds(cmds []Cmd) {
	for _, c := range cmds {
		t.cmd(c)
	}
}

func (t *typer) cmd(c Cmd) {
	switch c := c.(type) {
	case *Assign:
		for i, target := range c.Targets {
			t.store(target, t.target(target), t.infer(c.Values[i]), c.Values[i])
		}
	case *Call:
		t.arguments(c.Args, c.Proc.Params)
		for i, target := range c.Targets {
			t.store(target, t.target(target), t.variable(c.Proc.Results[i]), Span{c.NameSpan.Start, c.End})
		}
	case *If:
		for _, arm := range c.Arms {
			t.conditions("a condition", arm.Cond)
			t.cmds(arm.Body)
		}
		t.cmds(c.Else)
	case *While:
		t.conditions("a condition", c.Cond)
		t.conditions("an invariant", c.Invariants...)
		t.measure(c.Decreases)
		t.cmds(c.Body)
	case *For:
		t.ranged(c.Var, c.Lo, c.Hi)
		t.conditions("an invariant", c.Invariants...)
		t.cmds(c.Body)
	case *Throw:
		for i, of := range t.payload(c.Exception, len(c.Args), c) {
			t.check(c.Args[i], of, role{"this value of %s", c.Exception.Name})
		}
	case *Try:
		t.cmds(c.Body)
		for _, handler := range c.Handlers {
			t.bindPayload(handler.Exception, handler.Binds)
			t.cmds(handler.Body)
		}
		t.cmds(c.Finally)
	case *Assert:
		t.conditions("an assertion", c.Cond)
	case *Assume:
		t.conditions("an assumption", c.Cond)
	case *Read:
		t.expect(c.Target, t.target(c.Target), known(intType), role{"the target of %s", "read"})
	case *Print:
		for _, arg := range c.Args {
			t.infer(arg)
		}
	case *Ghost:
		t.cmd(c.Cmd)
	}
}

func (t *typer) target(target *Target) partialType {
	of := t.variable(target.Var)
	for i, index := range target.Indices {
		element := t.fresh()
		if !t.unify(of, element.array(), target.Span) {
			t.errorf(codeType, target, "%s is %s%s, so it cannot take %s", quoted(target.Var.Name),
				t.describe(t.variable(target.Var)), t.why(target), [...]string{"an index", "so many indices"}[min(i, 1)])
		}
		t.integers(role{format: "an index"}, index)
		of = element
	}
	return of
}

func (t *typer) store(target *Target, holds, given partialType, value Node) {
	if t.unify(holds, given, target.Span) {
		return
	}
	if t.find(holds).unknown == t.find(given).unknown && t.find(holds).unknown >= baseTypes {
		t.errorf(codeType, value, "%s cannot be assigned to %s: an array and its elements have different types", t.quote(value), t.quote(target))
		return
	}
	t.errorf(codeType, value, "%s is %s%s, so it cannot be assigned %s, which is %s%s",
		t.quote(target), t.describe(holds), t.why(target), t.quote(value), t.describe(given), t.why(value))
}

func (t *typer) arguments(args []Expr, params []*Var) {
	for i, arg := range args {
		t.check(arg, t.variable(params[i]), role{"the argument for %s", params[i].Name})
	}
}

func (t *typer) ranged(v *Var, lo, hi Expr) {
	t.integers(role{format: "the bound of a range"}, lo, hi)
	t.expect(v, t.variable(v), known(intType), role{format: "a variable with a range"})
}
