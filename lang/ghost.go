package lang

import (
	"fmt"
	"slices"
)

// A ghostChecker decides which variables are ghost, and checks that erasing
// all ghost code and annotations leaves the outcome of a run unchanged, if it
// has one.
type ghostChecker struct {
	*reporter
	ghostWrites map[*Var]Span // the first assignment by ghost code
	realUses    []use         // reads and writes by other code
	mentioned   map[*Var]bool // by an annotation or ghost code
	unbounded   map[*Function]*Quantifier

	unit Decl
}

type use struct {
	of *Var
	at Span
}

// A mode says what kind of code an expression or command is part of.
type mode struct {
	annotation bool // or in a function
	ghost      bool
	inLoop     bool       // of the ghost code
	catchers   *tryInside // of the ghost code
}

// A tryInside is a try of ghost code whose body is being checked.
type tryInside struct {
	try   *Try
	outer *tryInside
}

func (m mode) real() bool { return !m.annotation && !m.ghost }

func checkGhosts(report *reporter, program *Program) {
	g := &ghostChecker{
		reporter: report, ghostWrites: map[*Var]Span{}, mentioned: map[*Var]bool{},
		unbounded: unboundedFunctions(program),
	}
	for _, g.unit = range program.units() {
		g.checkUnit()
	}
	for _, u := range g.realUses {
		delete(g.mentioned, u.of)
		if write, written := g.ghostWrites[u.of]; (written || u.of.Ghost) && !g.full() {
			why := fmt.Sprintf("it is declared ghost on line %d", g.line(u.of))
			if !u.of.Ghost {
				why = fmt.Sprintf("ghost code assigns it on line %d", g.line(write))
			}
			g.errorf(codeGhost, u.at, "only annotations and ghost code can use %s, since %s", quoted(u.of.Name), why)
		}
	}
	for v := range g.mentioned {
		if v.Kind == GlobalVar || v.Kind == StateVar || v.Kind == LocalVar {
			// A cmd parameter or a binder may write a global that no code of the file mentions.
			_, written := g.ghostWrites[v]
			v.Logical, v.Ghost = true, v.Ghost || written || v.Kind != GlobalVar
		}
	}
}

func (g *ghostChecker) checkUnit() {
	switch unit := g.unit.(type) {
	case *Function:
		g.walk(unit, mode{annotation: true})
	case *Proc:
		if unit.Kind == Lemma {
			for _, v := range unit.Vars {
				v.Ghost = true
			}
			if len(unit.Throws) > 0 {
				g.errorf(codeGhost, unit.Throws[0], "a lemma cannot throw, so it has no `throws` clause")
			}
		}
		m := mode{ghost: unit.Kind == Lemma}
		g.annotations(m, unit.Requires...)
		g.annotations(m, unit.Ensures...)
		walkAll(g, mode{annotation: true}, unit.Throws...)
		walkAll(g, m, unit.Decreases)
		walkAll(g, m, unit.Body...)
	case *Equiv:
		g.annotations(mode{}, unit.Requires...)
		for _, v := range unit.Observe {
			g.use(v, unit.NameSpan, mode{})
		}
		walkAll(g, mode{}, slices.Concat(unit.Left, unit.Right)...)
	default:
		g.walk(unit, mode{})
	}
}

func (g *ghostChecker) walk(n Node, m mode) { walkAll(g, m, n) }

func walkAll[N interface {
	Node
	comparable
}](g *ghostChecker, m mode, nodes ...N) {
	inspectAll(func(n Node) bool { return g.visit(n, m) }, nodes...)
}

func (g *ghostChecker) annotations(m mode, exprs ...Expr) {
	m.annotation = true
	walkAll(g, m, exprs...)
}

// visit checks n, and reports whether its parts are still to be checked in the same mode.
func (g *ghostChecker) visit(n Node, m mode) bool {
	switch n := n.(type) {
	case Expr:
		g.expr(n, m)
	case Cmd:
		if m.ghost {
			g.ghostCmd(n, m)
		}
		return g.cmd(n, m)
	case *Measure:
		g.annotations(m, n.Parts...)
		return false
	case *Target:
		g.target(n, m)
	case *TermSyntax:
		if n.Location != nil {
			g.use(n.Location, n.Span, m)
		}
	}
	return true
}

func (g *ghostChecker) cmd(c Cmd, m mode) bool {
	inLoop := m
	inLoop.inLoop = m.ghost
	switch c := c.(type) {
	case *Ghost:
		m.ghost = true
		g.walk(c.Cmd, m)
	case *Call:
		m.ghost = m.ghost || c.Proc.Kind == Lemma
		walkAll(g, m, c.Targets...)
		walkAll(g, m, c.Args...)
	case *Assert:
		g.annotations(m, c.Cond)
	case *Assume:
		g.annotations(m, c.Cond)
	case *While:
		g.walk(c.Cond, m)
		g.annotations(m, c.Invariants...)
		walkAll(g, m, c.Decreases)
		walkAll(g, inLoop, c.Body...)
	case *For:
		c.Var.Ghost = m.ghost
		walkAll(g, m, c.Lo, c.Hi)
		g.annotations(m, c.Invariants...)
		walkAll(g, inLoop, c.Body...)
	case *Try:
		guarded := m
		if m.ghost {
			guarded.catchers = &tryInside{c, m.catchers}
		}
		walkAll(g, guarded, c.Body...)
		for _, handler := range c.Handlers {
			for _, v := range handler.Binds {
				v.Ghost = m.ghost
			}
			walkAll(g, m, handler.Body...)
		}
		walkAll(g, m, c.Finally...)
	default:
		return true
	}
	return false
}

// ghostCmd refuses the commands by which ghost code could steer a run.
func (g *ghostChecker) ghostCmd(c Cmd, m mode) {
	forbid := func(what string) { g.errorf(codeGhost, c, "ghost code and lemmas cannot %s", what) }
	switch c := c.(type) {
	case *Read:
		forbid("read input")
	case *Print:
		forbid("print")
	case *RunParam:
		forbid("run a `cmd` parameter")
	case *Call:
		if c.Proc.Kind != Lemma {
			forbid("call the procedure " + quoted(c.Proc.Name) + ", only lemmas and functions")
		}
	case *Break, *Continue:
		if !m.inLoop {
			forbid("use " + g.quote(c) + " on a loop that is not ghost code itself")
		}
	case *Return:
		if proc, ok := g.unit.(*Proc); !ok || proc.Kind != Lemma {
			forbid("return from code that is not ghost")
		}
	case *Throw:
		if !m.catchers.catches(c.Exception) {
			forbid("throw " + quoted(c.Exception.Name) + " without catching it themselves")
		}
	}
}

func (t *tryInside) catches(e *Exception) bool {
	for ; t != nil; t = t.outer {
		if slices.ContainsFunc(t.try.Handlers, func(h *Handler) bool { return h.Exception == e }) {
			return true
		}
	}
	return false
}

func (g *ghostChecker) target(t *Target, m mode) {
	g.use(t.Var, t.Span, m)
	_, seen := g.ghostWrites[t.Var]
	switch {
	case !m.ghost || seen || t.Var.Ghost || t.Var.Kind == ParamVar || t.Var.Kind == BoundVar:
	case t.Var.Kind == ResultVar:
		g.errorf(codeGhost, t, "ghost code cannot assign %s, which is a result of a procedure", quoted(t.Var.Name))
	default:
		g.ghostWrites[t.Var] = t.Span
	}
}

func (g *ghostChecker) use(v *Var, at Span, m mode) {
	if m.real() {
		g.realUses = push(g.realUses, use{v, at})
	} else {
		g.mentioned[v] = true
	}
}

func (g *ghostChecker) expr(e Expr, m mode) {
	const addRange = "give it one, as in `forall i in 0..n :: …`"
	switch e := e.(type) {
	case *Ref:
		g.use(e.Var, e.Span, m)
	case *Old:
		g.history(e, "old(…)", m)
	case *ApplyBuiltin:
		if e.Builtin >= Inputs {
			g.history(e, e.Builtin.String()+"()", m)
		}
	case *Quantifier:
		e.Var.Ghost = m.ghost
		if e.Lo == nil && m.real() {
			g.errorf(codeGhost, e, "code cannot evaluate a quantifier whose %s has no range; %s", quoted(e.Var.Name), addRange)
		}
	case *Apply:
		if q := g.unbounded[e.Function]; q != nil && m.real() {
			g.errorf(codeGhost, e, "code cannot call %s, since it needs the quantifier on line %d, whose %s has no range; %s",
				quoted(e.Function.Name), g.line(q), quoted(q.Var.Name), addRange)
		}
	}
}

// history checks a form that tells of the run so far.
func (g *ghostChecker) history(e Expr, form string, m mode) {
	if _, inFunction := g.unit.(*Function); inFunction {
		g.errorf(codeName, e, "a function reads only its parameters, so it cannot use `%s`; pass the value as an argument", form)
	} else if m.real() {
		g.errorf(codeGhost, e, "only annotations and ghost code can use `%s`", form)
	}
}

// unboundedFunctions finds the functions whose value needs a quantifier with no range.
func unboundedFunctions(program *Program) map[*Function]*Quantifier {
	causes := map[*Function]*Quantifier{}
	callers := map[*Function][]*Function{}
	for _, f := range program.Functions {
		Inspect(f.Body, func(n Node) bool {
			switch n := n.(type) {
			case *Quantifier:
				if n.Lo == nil && causes[f] == nil {
					causes[f] = n
				}
			case *Apply:
				callers[n.Function] = append(callers[n.Function], f)
			}
			return true
		})
	}
	spread(program.Functions, callers, causes)
	return causes
}
