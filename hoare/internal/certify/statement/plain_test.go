package statement

import (
	"fmt"
	"strings"

	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/lang"
)

// plain prints a routine with no notation, coercion or precedence, for the
// notations and their printer to be held against.
type plain struct {
	top, own *scope
	module   string
}

func apply(f string, args ...string) string { return "(" + f + " " + strings.Join(args, " ") + ")" }

func nest(pair, none string, parts ...string) string {
	switch len(parts) {
	case 0:
		return none
	case 1:
		return parts[0]
	}
	return apply(pair, parts[0], nest(pair, none, parts[1:]...))
}

const nothing = `(Text "")`

func operate(op string, args ...string) string {
	return apply("Operate", op, nest("Tuple", nothing, args...))
}

func bracket(items []string) string { return "[" + strings.Join(items, "; ") + "]" }

func (p plain) name(thing any) string {
	if identifier, ok := p.top.of[thing]; ok {
		return "Source." + identifier
	}
	return "Source." + p.module + "." + p.own.of[thing]
}

func (p plain) tag(e *lang.Exception) string {
	return apply("Tag", Type(e.Payload...), apply("Exception", String(e.Name)))
}

func (p plain) tuple(es []lang.Expr) string { return nest("Tuple", nothing, lists.Map(es, p.expr)...) }
func (p plain) list(es []lang.Expr) string  { return bracket(lists.Map(es, p.expr)) }

func (p plain) measure(m *lang.Measure) string {
	if m == nil {
		return "[]"
	}
	return p.list(m.Parts)
}

func (p plain) names(vars []*lang.Var) string {
	return nest("Names", "Unnamed", lists.Map(vars, func(v *lang.Var) string { return apply("Name", p.name(v)) })...)
}

func operator(op lang.Op, x, y string) string {
	switch op {
	case lang.And, lang.Or, lang.Implies:
		return apply("Connect", map[lang.Op]string{lang.And: "And", lang.Or: "Or", lang.Implies: "Implies"}[op], x, y)
	case lang.Ne:
		return operate("Not", operate("Equal", x, y))
	default:
		return operate(map[lang.Op]string{
			lang.Add: "Add", lang.Sub: "Subtract", lang.Mul: "Multiply", lang.Div: "Divide", lang.Mod: "Modulo",
			lang.Iff: "Equal", lang.Eq: "Equal", lang.Lt: "Less", lang.Le: "AtMost", lang.Gt: "Greater", lang.Ge: "AtLeast",
		}[op], x, y)
	}
}

func (p plain) expr(e lang.Expr) string {
	switch e := e.(type) {
	case *lang.IntLit:
		return apply("Number", e.Value.String())
	case *lang.BoolLit:
		return apply("Truth", fmt.Sprint(e.Value))
	case *lang.Text:
		return apply("Text", String(e.Value))
	case *lang.Ref:
		return apply("Lookup", p.name(e.Var))
	case *lang.ArrayLit:
		if len(e.Elems) == 0 {
			return operate(apply("Nil", Type(e.Type().Elem())))
		}
		return operate("Cons", p.expr(e.Elems[0]), p.expr(&lang.ArrayLit{Typed: e.Typed, Elems: e.Elems[1:]}))
	case *lang.Index:
		return operate("Index", p.expr(e.Array), p.expr(e.At))
	case *lang.Apply:
		return apply("Apply", p.name(e.Function), p.tuple(e.Args))
	case *lang.ApplyBuiltin:
		if e.Builtin >= lang.Inputs {
			return apply("Lookup", e.Builtin.String())
		}
		return operate([]string{"Abs", "Min", "Max", "Gcd", "Divides", "Length", "Fill", "Append"}[e.Builtin], lists.Map(e.Args, p.expr)...)
	case *lang.Old:
		return apply("Old", p.expr(e.X))
	case *lang.Power:
		return operate(apply("Power", fmt.Sprint(e.Exponent)), p.expr(e.X))
	case *lang.Unary:
		return operate([]string{lang.Neg: "Negate", lang.Not: "Not"}[e.Op], p.expr(e.X))
	case *lang.Binary:
		return operator(e.Op, p.expr(e.X), p.expr(e.Y))
	case *lang.Compare:
		var links []string
		for i, op := range e.Ops {
			links = append(links, operator(op, p.expr(e.Operands[i]), p.expr(e.Operands[i+1])))
		}
		return nest("Connect And", "", links...)
	case *lang.Congruence:
		congruent := operate("Congruent", p.expr(e.X), p.expr(e.Y), p.expr(e.Modulus))
		if e.Negated {
			return operate("Not", congruent)
		}
		return congruent
	case *lang.Conditional:
		return apply("Conditional", p.expr(e.Cond), p.expr(e.Then), p.expr(e.Else))
	case *lang.Quantifier:
		q := map[bool]string{false: "All", true: "Any"}[e.Exists]
		if e.Lo == nil {
			return apply("Unranged", q, p.name(e.Var), p.expr(e.Body))
		}
		return apply("Ranged", q, p.name(e.Var), p.expr(e.Lo), p.expr(e.Hi), p.expr(e.Body))
	}
	return "?"
}

func (p plain) source(e lang.Expr) string {
	if _, ok := e.(*lang.Choice); ok {
		return "Any" + Type(e.Type())
	}
	return apply("Compute", p.expr(e))
}

func (p plain) targets(targets ...*lang.Target) string {
	return nest("Targets", "Dropped", lists.Map(targets, func(t *lang.Target) string {
		x := apply("Whole", p.name(t.Var))
		for _, i := range t.Indices {
			x = apply("Element", x, p.expr(i))
		}
		return x
	})...)
}

func (p plain) block(cmds []lang.Cmd) string { return nest("Seq", "Skip", lists.Map(cmds, p.cmd)...) }

func (p plain) cmd(c lang.Cmd) string {
	jump := func(label string) string { return apply("Throw", apply("Tag Unit", label), nothing) }
	switch c := c.(type) {
	case *lang.Skip:
		return "Skip"
	case *lang.Break:
		return jump("Breaking")
	case *lang.Continue:
		return jump("Continuing")
	case *lang.Return:
		return jump("Returning")
	case *lang.Assign:
		return apply("Assign", p.targets(c.Targets...), nest("Sources", "", lists.Map(c.Values, p.source)...))
	case *lang.Call:
		call := apply("Assign", p.targets(c.Targets...), apply("Call", p.name(c.Proc), p.tuple(c.Args)))
		if c.Proc.Kind == lang.Lemma {
			return apply("Ghost", call)
		}
		return call
	case *lang.If:
		if len(c.Arms) == 0 {
			return p.block(c.Else)
		}
		return apply("If", p.source(c.Arms[0].Cond), p.block(c.Arms[0].Body), p.cmd(&lang.If{Arms: c.Arms[1:], Else: c.Else}))
	case *lang.While:
		return apply("While", p.source(c.Cond), p.list(c.Invariants), p.measure(c.Decreases), p.block(c.Body))
	case *lang.For:
		return apply("For", p.name(c.Var), p.expr(c.Lo), p.expr(c.Hi), p.list(c.Invariants), p.block(c.Body))
	case *lang.Throw:
		return apply("Throw", p.tag(c.Exception), p.tuple(c.Args))
	case *lang.Try:
		tree := p.block(c.Body)
		if len(c.Handlers) > 0 {
			tree = apply("Try", tree, p.handlers(c.Handlers))
		}
		if len(c.Finally) > 0 {
			tree = apply("Finally", tree, p.block(c.Finally))
		}
		return tree
	case *lang.Assert:
		return apply("Assert", p.expr(c.Cond))
	case *lang.Assume:
		return apply("Assume", p.expr(c.Cond))
	case *lang.Read:
		return apply("Assign", p.targets(c.Target), "Input")
	case *lang.Print:
		return apply("Output", p.tuple(c.Args))
	case *lang.Ghost:
		return apply("Ghost", p.cmd(c.Cmd))
	}
	return "?"
}

func (p plain) handlers(hs []*lang.Handler) string {
	if len(hs) == 0 {
		return "Uncaught"
	}
	return apply("Catch", p.tag(hs[0].Exception), p.names(hs[0].Binds), p.block(hs[0].Body), p.handlers(hs[1:]))
}

func (p plain) throws(c *lang.ThrowsClause) string {
	conditions := "[]"
	if c.Cond != nil {
		conditions = p.list([]lang.Expr{c.Cond})
	}
	return apply("Throws", p.tag(c.Exception), p.names(c.Binds), conditions)
}

func plainProgram(program *lang.Program) string {
	top := declarations(program)
	functions := lists.Map(program.Functions, func(f *lang.Function) string {
		p := plain{top, top.inner(f, f.Vars), top.of[f]}
		return apply("Build_function", String(f.Name), typeOf(f.Params), Type(f.Result), p.names(f.Params),
			p.list(f.Requires), p.measure(f.Decreases), p.expr(f.Body))
	})
	procedure := func(q *lang.Proc) string {
		p := plain{top, top.inner(q, q.Vars), top.of[q]}
		return apply("Build_procedure", String(ProcName(program, q)), kinds[q.Kind].constructor, typeOf(q.Params), typeOf(q.Results),
			p.names(q.Params), p.names(q.Results), p.list(q.Requires), p.list(q.Ensures),
			bracket(lists.Map(q.Throws, p.throws)), p.measure(q.Decreases), p.block(q.Body))
	}
	return apply("Build_program", bracket(functions), bracket(append(lists.Map(program.Procs, procedure), procedure(program.Main))))
}
