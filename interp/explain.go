package interp

import (
	"slices"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

const maxParts = 16

// An explainer finds the values that show why a conjunct is false.
type explainer struct {
	run   *run
	out   *exporter
	parts []Binding
}

// explain evaluates parts of a false conjunct again, with steps of its own,
// since a part that the conjunct did not need may not end.
func (k *conjunct) explain(r *run) []Binding {
	if r.muted {
		return nil
	}
	spent, fuel := r.budget, r.Fuel
	r.muted, r.maxSteps = true, 4*r.steps()+stepsPerPoll
	x := explainer{run: r, out: newExporter()}
	x.blame(k.context, k.expr)
	x.showVariables(k.context, k.expr)
	r.muted, r.budget, r.Fuel = false, spent, fuel
	return x.parts
}

// evaluate returns the value of e, or an unknown one if it has none.
func (x *explainer) evaluate(c compiler, e lang.Expr) Value {
	// Other runs read the compiled code, so what compiling records goes to a copy.
	private := *c.code
	c.code = &private
	v, compiled := value.Unknown(), c.expr(e)
	if end := x.run.protect(func() { v = compiled.get(x.run) }); end != nil || x.run.failed {
		v, x.run.failed = value.Unknown(), false
	}
	return v
}

func (x *explainer) isFalse(c compiler, e lang.Expr) bool {
	v := x.evaluate(c, e)
	return v.Kind() == BoolKind && !v.Bool()
}

// blame descends into the false e as far as one part is at fault.
func (x *explainer) blame(c compiler, e lang.Expr) {
	if len(x.parts) >= maxParts {
		return
	}
	switch e := e.(type) {
	case *lang.Quantifier:
		if !e.Exists && x.isFalse(c, e) { // which leaves the witness in its slot
			x.parts = x.out.add(x.parts, e.Var.Name, e.Var, &x.run.frame[e.Var.Slot])
			x.blame(c, e.Body)
		}
	case *lang.Binary:
		switch e.Op {
		case lang.And:
			conjuncts := lang.Conjuncts(e)
			if i := slices.IndexFunc(conjuncts, func(e lang.Expr) bool { return x.isFalse(c, e) }); i >= 0 {
				x.blame(c, conjuncts[i])
			}
		case lang.Or:
			x.blame(c, e.X)
			x.blame(c, e.Y)
		case lang.Implies:
			x.blame(c, e.Y)
		default:
			x.showEach(c, e.X, e.Y)
		}
	case *lang.Compare:
		x.showEach(c, e.Operands...)
	case *lang.Congruence:
		x.showEach(c, e.X, e.Y, e.Modulus)
	case *lang.Apply:
		x.showEach(c, e.Args...)
	case *lang.ApplyBuiltin:
		x.showEach(c, e.Args...)
	}
}

func (x *explainer) showEach(c compiler, list ...lang.Expr) {
	for _, e := range list {
		if !isConstant(e) {
			x.show(c, e, x.run.code.excerpt(e))
		}
	}
}

func (x *explainer) show(c compiler, e lang.Expr, name string) {
	if len(x.parts) >= maxParts || slices.ContainsFunc(x.parts, func(b Binding) bool { return b.Name == name }) {
		return
	}
	var variable *lang.Var
	if ref, ok := e.(*lang.Ref); ok && !c.old {
		variable = ref.Var
	}
	v := x.evaluate(c, e)
	x.parts = x.out.add(x.parts, name, variable, &v)
}

// showVariables shows the variables that e mentions and does not bind.
func (x *explainer) showVariables(c compiler, e lang.Expr, inner ...*lang.Var) {
	lang.Inspect(e, func(n lang.Node) bool {
		switch e := n.(type) {
		case *lang.Quantifier:
			inner = append(inner, e.Var)
		case *lang.Old:
			entry := c
			entry.old = !c.atEntry
			x.showVariables(entry, e.X, inner...)
			return false
		case *lang.Ref:
			name := e.Var.Name
			if c.old && e.Var.Kind != lang.BoundVar && e.Var.Kind != lang.ParamVar {
				name = "old(" + name + ")"
			}
			if !slices.Contains(inner, e.Var) {
				x.show(c, e, name)
			}
		}
		return len(x.parts) < maxParts
	})
}

// isConstant reports whether e is a literal, whose value would say nothing new.
func isConstant(e lang.Expr) bool {
	switch e := e.(type) {
	case *lang.IntLit, *lang.BoolLit:
		return true
	case *lang.Unary:
		return isConstant(e.X)
	case *lang.ArrayLit:
		return !slices.ContainsFunc(e.Elems, func(e lang.Expr) bool { return !isConstant(e) })
	}
	return false
}
