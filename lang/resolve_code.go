package lang

import (
	"fmt"
	"maps"
	"slices"
)

func (r *resolver) cmds(cmds []Cmd) {
	for i, c := range cmds {
		if call, ok := c.(*Call); ok && i > 0 && r.callables[call.Proc.Name] == nil && r.visible[call.Proc.Name] == nil {
			if throw, ok := cmds[i-1].(*Throw); ok && throw.Exception.Name == "new" {
				r.errorf(codeName, call.NameSpan, "an exception is thrown without `new`, as in `throw E(1)`")
			}
		}
		cmds[i] = r.cmd(c)
	}
}

func (r *resolver) cmd(c Cmd) Cmd {
	switch c := c.(type) {
	case *Break, *Continue:
		if r.loops == 0 {
			r.errorf(codeSyntax, c, "%s can only stand inside a loop", r.quote(c))
		}
	case *Assign:
		return r.assign(c)
	case *Call:
		return r.call(c)
	case *If:
		for _, arm := range c.Arms {
			arm.Cond = r.exprOrChoice(arm.Cond)
			r.cmds(arm.Body)
		}
		r.cmds(c.Else)
	case *While:
		c.Cond = r.exprOrChoice(c.Cond)
		r.exprs(c.Invariants)
		r.measure(c.Decreases)
		r.loopBody(c.Body)
	case *For:
		c.Lo, c.Hi = r.expr(c.Lo), r.expr(c.Hi)
		defer r.bind(c.Var)()
		r.exprs(c.Invariants)
		r.loopBody(c.Body)
	case *Throw:
		c.Exception = r.exception(c.Exception)
		r.exprs(c.Args)
	case *Try:
		r.try(c)
	case *Assert:
		c.Cond = r.expr(c.Cond)
	case *Assume:
		c.Cond = r.expr(c.Cond)
	case *Read:
		r.target(c.Target)
	case *Print:
		for i, arg := range c.Args {
			if _, isText := arg.(*Text); !isText {
				c.Args[i] = r.expr(arg)
			}
		}
	case *Ghost:
		c.Cmd = r.cmd(c.Cmd)
	}
	return c
}

func (r *resolver) loopBody(body []Cmd) {
	r.loops++
	r.cmds(body)
	r.loops--
}

func (r *resolver) try(c *Try) {
	r.cmds(c.Body)
	handled := map[*Exception]*Handler{}
	for _, handler := range c.Handlers {
		mention := handler.Exception
		handler.Exception = r.exception(mention)
		if earlier, ok := handled[handler.Exception]; ok {
			r.errorf(codeName, mention, "this `try` already catches %s, on line %d", quoted(mention.Name), r.line(earlier))
		}
		handled[handler.Exception] = handler
		unbind := r.bind(handler.Binds...)
		r.cmds(handler.Body)
		unbind()
	}
	r.cmds(c.Finally)
}

func (r *resolver) target(t *Target) {
	t.Var = r.variable(t.Var)
	r.assigned[t.Var] = true
	r.exprs(t.Indices)
	switch t.Var.Kind {
	case ParamVar:
		r.errorf(codeName, t, "the parameter %s is read-only; copy it to a local variable and change that", quoted(t.Var.Name))
	case BoundVar:
		r.errorf(codeName, t, "%s is read-only, since it is bound by the `for` or `catch` on line %d", quoted(t.Var.Name), r.line(t.Var))
	default:
	}
}

func (r *resolver) assign(c *Assign) Cmd {
	for _, t := range c.Targets {
		r.target(t)
	}
	if call, ok := c.Values[0].(*application); ok && len(c.Values) == 1 {
		if proc, ok := r.callables[call.name].(*Proc); ok {
			return r.call(&Call{Span: c.Span, Targets: c.Targets, Proc: proc, NameSpan: call.nameSpan, Args: call.args})
		}
	}
	for i, value := range c.Values {
		c.Values[i] = r.exprOrChoice(value)
	}
	if len(c.Targets) != len(c.Values) {
		r.errorf(codeType, c.Values[0], "this assignment has %s but %s", count(len(c.Targets), "target"), count(len(c.Values), "value"))
		return &Skip{c.Span}
	}
	return c
}

func (r *resolver) call(c *Call) Cmd {
	name := c.Proc.Name
	r.exprs(c.Args)
	if param := r.visible[name]; param != nil && param.Type == cmdType {
		if len(c.Args)+len(c.Targets) > 0 {
			r.errorf(codeType, c.NameSpan, "the command %s has no arguments or results; run it as %s", quoted(name), quoted(name+"()"))
		}
		return &RunParam{Span: c.Span, Param: param}
	}
	proc, ok := r.callables[name].(*Proc)
	_, isBuiltin := builtinNamed(name)
	switch {
	case !ok && (isBuiltin || r.callables[name] != nil):
		r.errorf(codeType, c.NameSpan, "%s is a function, which changes nothing; use its value, as in %s", quoted(name), quoted("x := "+name+"(…)"))
	case !ok:
		r.errorf(codeName, c.NameSpan, "there is no procedure or lemma %s%s", quoted(name), r.nearCallable(name))
	case !r.arity(c.NameSpan, name, len(proc.Params), len(c.Args)):
	case len(c.Targets) > 0 && len(c.Targets) != len(proc.Results):
		r.errorf(codeType, c.NameSpan, "%s returns %s, but this call has %s",
			quoted(name), count(len(proc.Results), "result"), count(len(c.Targets), "target"))
	default:
		c.Proc = proc
		return c
	}
	return &Skip{c.Span}
}

func (r *resolver) arity(at Span, name string, params, args int) bool {
	if params != args {
		r.errorf(codeType, at, "%s takes %s, but is given %d", quoted(name), count(params, "argument"), args)
	}
	return params == args
}

func (r *resolver) nearCallable(name string) string {
	if r.full() {
		return ""
	}
	if advice, ok := foreignCallables[name]; ok {
		return "; " + advice
	}
	if r.visible[name] != nil || r.globals[name] != nil {
		return "; an element is written " + quoted(name+"[i]") + ", and a product " + quoted(name+" * (…)")
	}
	names := slices.Collect(maps.Keys(r.callables))
	for b := range Outputs + 1 {
		names = append(names, b.String())
	}
	return didYouMean(name, slices.Values(names))
}

func (r *resolver) exprs(exprs []Expr) {
	for i, e := range exprs {
		exprs[i] = r.expr(e)
	}
}

func (r *resolver) exprOrChoice(e Expr) Expr {
	if _, ok := e.(*Choice); ok {
		return e
	}
	return r.expr(e)
}

var exprTooDeep = fmt.Sprintf("this chain of operators is longer than the limit of %d", maxExprDepth)

func (r *resolver) expr(e Expr) Expr {
	if r.depth > maxExprDepth {
		if !slices.ContainsFunc(r.errors, func(d Diagnostic) bool { return d.Message == exprTooDeep }) {
			r.errorf(codeLimit, e, "%s", exprTooDeep)
		}
		return invalid(e)
	}
	r.depth++
	e = r.parts(e)
	r.depth--
	return e
}

func (r *resolver) parts(e Expr) Expr {
	switch e := e.(type) {
	case *Choice:
		r.errorf(codeSyntax, e, "expected an expression, found `*`; a choice stands alone, as in `x := *` or `while * do`")
		return invalid(e)
	case *Text:
		r.errorf(codeType, e, "a string can only be an argument of `print`, on its own between commas")
		return invalid(e)
	case *application:
		return r.apply(e)
	case *Ref:
		e.Var = r.variable(e.Var)
	case *ArrayLit:
		r.exprs(e.Elems)
	case *Unary:
		e.X = r.expr(e.X)
	case *Binary:
		e.X, e.Y = r.expr(e.X), r.expr(e.Y)
	case *Compare:
		r.exprs(e.Operands)
	case *Congruence:
		e.X, e.Y, e.Modulus = r.expr(e.X), r.expr(e.Y), r.expr(e.Modulus)
	case *Power:
		e.X = r.expr(e.X)
	case *Conditional:
		e.Cond, e.Then, e.Else = r.expr(e.Cond), r.expr(e.Then), r.expr(e.Else)
	case *Index:
		e.Array, e.At = r.expr(e.Array), r.expr(e.At)
	case *Old:
		e.X = r.expr(e.X)
	case *Quantifier:
		if e.Lo != nil {
			e.Lo, e.Hi = r.expr(e.Lo), r.expr(e.Hi)
		}
		unbind := r.bind(e.Var)
		e.Body = r.expr(e.Body)
		unbind()
	}
	return e
}

func (r *resolver) apply(e *application) Expr {
	r.exprs(e.args)
	switch callee := r.callables[e.name].(type) {
	case *Function:
		if r.arity(e.nameSpan, e.name, len(callee.Params), len(e.args)) {
			return &Apply{Typed: e.Typed, Function: callee, Args: e.args}
		}
	case *Proc:
		r.errorf(codeType, e.nameSpan, "%s is not a function, so it cannot be called inside an expression; call it first, as in %s",
			quoted(e.name), quoted("t := "+e.name+"(…)"))
	default:
		builtin, ok := builtinNamed(e.name)
		if !ok {
			r.errorf(codeName, e.nameSpan, "there is no function %s%s", quoted(e.name), r.nearCallable(e.name))
		} else if r.arity(e.nameSpan, e.name, builtin.arity(), len(e.args)) {
			return &ApplyBuiltin{Typed: e.Typed, Builtin: builtin, Args: e.args}
		}
	}
	return invalid(e)
}

// invalid stands in for an expression in error. It fits any type.
func invalid(e Expr) Expr {
	return &Ref{Typed: Typed{Span: e.Where()}, Var: &Var{Span: e.Where(), Kind: BoundVar}}
}

func builtinNamed(name string) (Builtin, bool) {
	for b := range Outputs + 1 {
		if b.String() == name {
			return b, true
		}
	}
	return 0, false
}

func (b Builtin) arity() int {
	switch b {
	case Inputs, Consumed, Outputs:
		return 0
	case Abs, Len:
		return 1
	default:
		return 2
	}
}
