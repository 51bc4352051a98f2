package inputgen

// This file bends a case towards the precondition: where a comparison is
// false, it changes one side to fit the other. One repair may undo another, so
// it makes a few passes, each with smaller moves.

import (
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

const (
	passes      = 6
	repairSteps = 50_000 // for one case
	maxLength   = 256    // of an array that is resized
)

// standardInput stands for inputs() among a draft's variables.
var standardInput = &lang.Var{Name: "inputs()", Type: lang.Type{Depth: 1}}

// A draft is a case that is being repaired.
type draft struct {
	*Sampler
	values  map[*lang.Var]value.Value
	given   map[*lang.Var]value.Value
	slack   int // how far inside a bound a repair may land
	steps   int
	changed bool
}

func (d *draft) meet(clauses []lang.Expr) {
	d.slack, d.changed = d.size, true
	for pass := 0; pass < passes && d.changed; pass++ {
		d.changed = false
		for _, clause := range clauses {
			d.repair(clause)
		}
		d.slack /= 3
	}
}

func (d *draft) repair(e lang.Expr) {
	switch e := e.(type) {
	case *lang.Binary:
		d.repairConnective(e)
	case *lang.Compare:
		for i, op := range e.Ops {
			d.repairComparison(e.Operands[i], op, e.Operands[i+1])
		}
	case *lang.Quantifier:
		if !e.Exists {
			d.each(e, func() { d.repair(e.Body) })
		}
	case *lang.Unary:
		if d.is(e.X, true) {
			d.set(e.X, value.Bool(false))
		}
	case *lang.Apply:
		d.enter(e, func() { d.repair(e.Function.Body) })
	default:
		if d.is(e, false) {
			d.set(e, value.Bool(true))
		}
	}
}

func (d *draft) repairConnective(e *lang.Binary) {
	switch {
	case e.Op == lang.And:
		d.repair(e.X)
		d.repair(e.Y)
	case e.Op == lang.Implies && d.is(e.X, true):
		d.repair(e.Y)
	case e.Op == lang.Or && d.is(e, false):
		d.repair(pick(d.Sampler, []lang.Expr{e.X, e.Y}))
	}
}

func (d *draft) repairComparison(left lang.Expr, op lang.Op, right lang.Expr) {
	x, knownX := d.eval(left)
	y, knownY := d.eval(right)
	if !knownX || !knownY || holds(x, op, y) {
		return
	}
	if op != lang.Eq && x.Kind() != value.IntKind {
		return
	}
	gap := int64(d.rng.Intn(d.slack + 1))
	var offset int64 // what left - right is to be
	switch op {
	case lang.Lt:
		offset = -1 - gap
	case lang.Le:
		offset = -gap
	case lang.Gt, lang.Ne:
		offset = 1 + gap
	case lang.Ge:
		offset = gap
	}
	if offset != 0 {
		x, y = value.Sub(x, value.Int(offset)), value.Add(y, value.Int(offset))
	}
	if d.oneIn(2) {
		left, right, x, y = right, left, y, x
	}
	if !d.set(left, y) {
		d.set(right, x)
	}
}

// set makes e have the value v, if e is an input, a part or the length of
// one, or a sum or remainder of such a thing.
func (d *draft) set(e lang.Expr, v value.Value) bool {
	switch e := e.(type) {
	case *lang.Ref:
		return d.assign(e.Var, v)
	case *lang.Index:
		array, i, ok := d.place(e)
		return ok && d.set(e.Array, value.With(array, i, v))
	case *lang.ApplyBuiltin:
		return e.Builtin == lang.Inputs && d.assign(standardInput, v) || e.Builtin == lang.Len && d.resize(e.Args[0], v)
	case *lang.Binary:
		now, ok := d.eval(e)
		if !ok || e.Op != lang.Add && e.Op != lang.Sub && e.Op != lang.Mod {
			return false
		}
		x, _ := d.eval(e.X)
		return d.set(e.X, value.Add(x, value.Sub(v, now)))
	}
	return false
}

func (d *draft) assign(variable *lang.Var, v value.Value) bool {
	if _, fixed := d.given[variable]; fixed || variable.Kind == lang.BoundVar {
		return false
	}
	d.values[variable], d.changed = v, true
	return true
}

func (d *draft) resize(e lang.Expr, length value.Value) bool {
	array, known := d.eval(e)
	n, ok := asLength(length, maxLength)
	if !known || !ok || n-array.Len() > d.room {
		return false
	}
	elems, elem := runner.Elements(array), e.Type().Elem()
	lengths := make([]int, elem.Depth)
	for i := range lengths {
		lengths[i] = d.length
	}
	for len(elems) < n {
		d.room = max(d.room-1, 0)
		elems = append(elems, d.shaped(elem, lengths, false))
	}
	return d.set(e, value.Array(elems[:n]...))
}

// enter visits the body of a function that is not recursive, and hands any
// change of a parameter back to its argument.
func (d *draft) enter(call *lang.Apply, visit func()) {
	args, ok := d.evalAll(call.Args...)
	if !ok || call.Function.Cycle != 0 {
		return
	}
	for i, param := range call.Function.Params {
		d.values[param] = args[i]
	}
	visit()
	for i, param := range call.Function.Params {
		if !value.Equal(d.values[param], args[i]) {
			d.set(call.Args[i], d.values[param])
		}
	}
}

// each visits the instances of a quantifier with a short range.
func (d *draft) each(q *lang.Quantifier, visit func()) {
	if q.Lo == nil {
		return
	}
	bounds, ok := d.evalAll(q.Lo, q.Hi)
	if !ok {
		return
	}
	n, ok := asLength(value.Sub(bounds[1], bounds[0]), maxLength)
	for i := 0; ok && i < n && d.steps < repairSteps; i++ {
		d.steps++
		d.values[q.Var] = value.Add(bounds[0], value.Int(int64(i)))
		visit()
	}
}
