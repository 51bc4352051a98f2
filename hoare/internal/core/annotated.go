package core

// This file checks that one tree is another with annotations added. It compares
// every field by reflection, so that a new construct is covered as it stands.
//
// What may be added cannot change a run or a claim, and is proved like anything
// written: invariants, a measure where there was none, a ghost assignment to a
// new variable, and a function of its own.

import (
	"errors"
	"math/big"
	"reflect"
	"slices"

	"github.com/impexc/impexc/lang"
)

// ErrAltered is the error for a copy that differs from its program by more than annotations.
var ErrAltered = errors.New("the annotated program is not the one that was written")

type comparison struct {
	// Variables and declarations are known by their addresses, which must pair off.
	copyOf, originalOf map[any]any
	added              []*lang.Var // which no written node may turn out to mention
}

func onlyAnnotates(written, annotated *lang.Program) bool {
	c := comparison{copyOf: map[any]any{}, originalOf: map[any]any{}}
	return c.same(reflect.ValueOf(written), reflect.ValueOf(annotated)) &&
		!slices.ContainsFunc(c.added, func(v *lang.Var) bool { return c.originalOf[v] != nil })
}

func (c *comparison) same(a, b reflect.Value) bool {
	switch a.Kind() {
	case reflect.Interface:
		return a.IsNil() == b.IsNil() && (a.IsNil() || a.Elem().Type() == b.Elem().Type() && c.same(a.Elem(), b.Elem()))
	case reflect.Pointer:
		return a.IsNil() == b.IsNil() && (a.IsNil() || c.samePointee(a.Interface(), b.Interface()))
	case reflect.Struct:
		for i := range a.NumField() {
			if !c.same(a.Field(i), b.Field(i)) {
				return false
			}
		}
		return true
	case reflect.Slice:
		if block, ok := reflect.TypeAssert[[]lang.Cmd](b); ok && len(block) > a.Len() {
			b = reflect.ValueOf(slices.DeleteFunc(slices.Clone(block), c.isSnapshot(a.Interface().([]lang.Cmd))))
		}
		for i := range min(a.Len(), b.Len()) {
			if !c.same(a.Index(i), b.Index(i)) {
				return false
			}
		}
		return a.Len() == b.Len()
	}
	return a.Equal(b)
}

func (c *comparison) samePointee(a, b any) bool {
	switch a := a.(type) {
	case *lang.Source:
		return a == b
	case *big.Int:
		return a.Cmp(b.(*big.Int)) == 0
	case *lang.Var, lang.Decl:
		if c.copyOf[a] != nil || c.originalOf[b] != nil {
			return c.copyOf[a] == b
		}
		c.copyOf[a], c.originalOf[b] = b, a
	}
	// A node that both share may have been changed in both.
	erased, allowed := c.erase(a, b)
	return allowed && a != b && c.same(reflect.ValueOf(a).Elem(), reflect.ValueOf(erased).Elem())
}

// erase returns a node like annotated without what it may have beyond written.
func (c *comparison) erase(written, annotated any) (erased any, allowed bool) {
	switch w := written.(type) {
	case *lang.While:
		loop := *annotated.(*lang.While)
		loop.Invariants, loop.Decreases = upTo(w.Invariants, loop.Invariants), measureUpTo(w.Decreases, loop.Decreases)
		return &loop, true
	case *lang.For:
		loop := *annotated.(*lang.For)
		loop.Invariants = upTo(w.Invariants, loop.Invariants)
		return &loop, true
	case *lang.Proc:
		p := *annotated.(*lang.Proc)
		if w.Cycle != 0 { // on any other, a measure would be a contract
			p.Decreases = measureUpTo(w.Decreases, p.Decreases)
		}
		p.Vars, c.added = upTo(w.Vars, p.Vars), append(c.added, p.Vars[min(len(w.Vars), len(p.Vars)):]...)
		return &p, true
	case *lang.Function:
		f := *annotated.(*lang.Function)
		// Cycles were found without the measure, so it must not join further functions.
		allowed = w.Decreases != nil || f.Decreases == nil || appliesOnly(f.Decreases, applied(f.Body))
		f.Decreases = measureUpTo(w.Decreases, f.Decreases)
		return &f, allowed
	case *lang.Program:
		p := *annotated.(*lang.Program)
		added := p.Functions[min(len(w.Functions), len(p.Functions)):]
		p.Functions, p.Warnings = upTo(w.Functions, p.Functions), w.Warnings
		p.Decls = slices.DeleteFunc(slices.Clone(p.Decls), func(d lang.Decl) bool { f, _ := d.(*lang.Function); return slices.Contains(added, f) })
		return &p, !slices.ContainsFunc(added, func(f *lang.Function) bool { return !standsAlone(f, annotated.(*lang.Program)) })
	}
	return annotated, true
}

func upTo[T any](written, annotated []T) []T { return annotated[:min(len(written), len(annotated))] }

func measureUpTo(written, annotated *lang.Measure) *lang.Measure {
	if written == nil {
		return nil
	}
	return annotated
}

// isSnapshot returns a test for a command that the written block lacks, and that
// only saves a variable in a ghost. The ghost must turn out to be new.
func (c *comparison) isSnapshot(written []lang.Cmd) func(lang.Cmd) bool {
	return func(cmd lang.Cmd) bool {
		ghost, ok := cmd.(*lang.Ghost)
		if !ok || slices.ContainsFunc(written, func(own lang.Cmd) bool { return own.Where() == ghost.Span }) {
			return false
		}
		assign, ok := ghost.Cmd.(*lang.Assign)
		if !ok || len(assign.Targets) != 1 || len(assign.Values) != 1 || len(assign.Targets[0].Indices) > 0 {
			return false
		}
		target := assign.Targets[0].Var
		_, saves := assign.Values[0].(*lang.Ref)
		c.added = append(c.added, target)
		return saves && target.Ghost
	}
}

// standsAlone reports whether f applies no other function, and is marked as a
// cycle of its own, so that it must be shown to end.
func standsAlone(f *lang.Function, p *lang.Program) bool {
	return appliesOnly(f, []*lang.Function{f}) && (f.Cycle != 0 || len(applied(f)) == 0) &&
		!slices.ContainsFunc(p.Functions, func(other *lang.Function) bool { return other != f && f.Cycle != 0 && other.Cycle == f.Cycle })
}

func applied(root lang.Node) (functions []*lang.Function) {
	lang.Inspect(root, func(n lang.Node) bool {
		if call, ok := n.(*lang.Apply); ok {
			functions = append(functions, call.Function)
		}
		return true
	})
	return functions
}

func appliesOnly(root lang.Node, allowed []*lang.Function) bool {
	return !slices.ContainsFunc(applied(root), func(f *lang.Function) bool { return !slices.Contains(allowed, f) })
}
