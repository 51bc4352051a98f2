package lang

import "fmt"

// A role words the place of an expression. It is formatted only for an error.
type role struct{ format, name string }

func (r role) String() string {
	if r.name == "" {
		return r.format
	}
	return fmt.Sprintf(r.format, quoted(r.name))
}

func operandOf(op Op) role { return role{"an operand of %s", op.String()} }

func (t *typer) check(e Expr, want partialType, what role) { t.expect(e, t.infer(e), want, what) }

func (t *typer) expect(n Node, got, want partialType, what role) {
	switch {
	case t.unify(got, want, n.Where()) || t.full():
	case t.find(got).unknown == t.find(want).unknown && t.find(got).unknown >= baseTypes:
		t.errorf(codeType, n, "%s cannot be %s: an array and its elements have different types", what, t.quote(n))
	default:
		t.errorf(codeType, n, "%s must be %s%s, but %s is %s%s",
			what, t.describe(want), t.origin(want, n), t.quote(n), t.describe(got), t.why(n))
	}
}

// why says where the type of a variable or call comes from.
func (t *typer) why(n Node) string {
	switch n := n.(type) {
	case *Ref:
		return t.why(n.Var)
	case *Target:
		return t.why(n.Var)
	case *Index:
		return t.why(n.Array)
	case *Apply:
		return t.origin(t.result(n.Function), n)
	case *Var:
		if t.written[n] {
			return fmt.Sprintf(" (declared on line %d)", t.line(n))
		}
		return t.origin(t.variable(n), n)
	}
	return ""
}

func (t *typer) origin(of partialType, use Node) string {
	reason := t.reasons[of.unknown]
	if reason == (Span{}) || t.line(reason) == t.line(use) && reason != use.Where() {
		return ""
	}
	return fmt.Sprintf(" (from its use on line %d)", t.line(reason))
}

// typed gives access to the part that all expressions share.
func (t *Typed) typed() *Typed { return t }

func (t *typer) infer(e Expr) partialType {
	of := t.form(e)
	t.fill(&e.(interface{ typed() *Typed }).typed().Of, of, e)
	return of
}

func (t *typer) form(e Expr) partialType {
	switch e := e.(type) {
	case *BoolLit:
		return known(boolType)
	case *Choice:
		t.choices = append(t.choices, e)
		return t.fresh()
	case *Ref:
		return t.variable(e.Var)
	case *ArrayLit:
		element := t.fresh()
		for _, item := range e.Elems {
			t.check(item, element, role{format: "like the elements before it, this one"})
		}
		return element.array()
	case *Unary:
		return t.operator(e.Op, e.X)
	case *Binary:
		return t.operator(e.Op, e.X, e.Y)
	case *Compare:
		t.compare(e)
		return known(boolType)
	case *Congruence:
		t.integers(role{format: "a part of a congruence"}, e.X, e.Y, e.Modulus)
		return known(boolType)
	case *Power:
		t.integers(role{format: "the base of a power"}, e.X)
	case *Conditional:
		t.conditions("a condition", e.Cond)
		of := t.infer(e.Then)
		t.check(e.Else, of, role{format: "like the value after `then`, the one after `else`"})
		return of
	case *Index:
		element := t.element(e.Array, role{format: "what is indexed"})
		t.integers(role{format: "an index"}, e.At)
		return element
	case *Apply:
		t.arguments(e.Args, e.Function.Params)
		return t.result(e.Function)
	case *ApplyBuiltin:
		return t.builtin(e)
	case *Old:
		return t.infer(e.X)
	case *Quantifier:
		t.quantifier(e)
		return known(boolType)
	}
	return known(intType)
}

func (t *typer) operator(op Op, operands ...Expr) partialType {
	of := known(intType)
	if op.level() <= notLevel {
		of = known(boolType)
	}
	for _, operand := range operands {
		t.check(operand, of, operandOf(op))
	}
	return of
}

func (t *typer) compare(e *Compare) {
	left := t.infer(e.Operands[0])
	for i, op := range e.Ops {
		right := t.infer(e.Operands[i+1])
		if op == Eq || op == Ne {
			t.expect(e.Operands[i+1], right, left, role{"like the left side of %s, the right side", op.String()})
		} else {
			t.expect(e.Operands[i], left, known(intType), operandOf(op))
			t.expect(e.Operands[i+1], right, known(intType), operandOf(op))
		}
		left = right
	}
}

func (t *typer) element(array Expr, what role) partialType {
	element := t.fresh()
	t.check(array, element.array(), what)
	return element
}

func (t *typer) builtin(e *ApplyBuiltin) partialType {
	argument := role{"this argument of %s", e.Builtin.String()}
	switch e.Builtin {
	case Len:
		t.element(e.Args[0], argument)
	case Array:
		t.integers(role{format: "the length of an array"}, e.Args[0])
		return t.infer(e.Args[1]).array()
	case Append:
		element := t.element(e.Args[0], argument)
		t.check(e.Args[1], element, role{format: "like the array's elements, what is appended"})
		return element.array()
	case Inputs, Outputs:
		return known(intType).array()
	case Divides:
		t.integers(argument, e.Args...)
		return known(boolType)
	case Abs, Min, Max, Gcd, Consumed:
		t.integers(argument, e.Args...)
	}
	return known(intType)
}

func (t *typer) quantifier(e *Quantifier) {
	if e.Var.Type != untyped {
		t.written[e.Var] = true
	}
	t.variable(e.Var)
	if e.Lo != nil {
		t.ranged(e.Var, e.Lo, e.Hi)
	}
	t.conditions("the body of a quantifier", e.Body)
}
