package replay

// This file proves what a constructor of formulas does to one node. It knows
// few of their rules: it finds how much of the arguments the constructor looked
// at, and leaves the rest to a schema.

import (
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

// step proves t, which is node's operator on args.
func (w *writer) step(node *f.Term, args []*term, t *term) string {
	switch {
	case node.IsQuantifier():
		return w.quantifierStep(node, args, t)
	case reads(t.value, node):
		return w.congruence(node, args)
	case node.Op == f.OpLen:
		return transitive(f.IntSort, w.text(t), lengthText(w, node.Args[0]), w.formula(t.value), w.congruence(node, args), w.length(node.Args[0]))
	}
	for _, args := range [][]*term{args, lists.Map(args, (*term).opened)} {
		if r := (rule{node, values(args), t.value, map[*f.Term]bool{}}); r.find() {
			return w.rewrite(r, args)
		}
	}
	return w.fail("Coq is not told why %v is simplified", t.value)
}

// congruence proves that node's operator has one value on the texts of args and on their values.
func (w *writer) congruence(node *f.Term, args []*term) string {
	if !slices.ContainsFunc(args, func(arg *term) bool { return w.proof(arg) != "" }) {
		return ""
	}
	s := newSchema()
	applied := func(args []string) string { return s.Applied(node, args) }
	if node.Op == f.OpApply {
		types := append(lists.Map(node.Args, func(arg *f.Term) string { return gallina.Type(arg.Sort) }), gallina.Type(node.Sort))
		function := s.parameter(strings.Join(types, " -> "), w.Function(node.Func))
		applied = func(args []string) string { return gallina.Call(function, args...) }
	}
	after := lists.Map(args, func(arg *term) string { return s.parameter(gallina.Type(arg.value.Sort), w.formula(arg.value)) })
	before := make([]string, len(args))
	for i, arg := range args {
		before[i] = w.argument(s, arg, after[i])
	}
	return w.conclude(s, equation(node.Sort, applied(before), applied(after)), "intros; subst; reflexivity")
}

// argument returns what stands in s for the text of arg, given what stands for its value.
func (w *writer) argument(s *schema, arg *term, value string) string {
	if w.proof(arg) == "" {
		return value
	}
	name := s.parameter(gallina.Type(arg.value.Sort), w.text(arg))
	s.assume(equation(arg.value.Sort, name, value), w.proof(arg))
	return name
}

// A rule is one of a constructor's: node's operator makes result of args,
// whatever stands for the subterms that are not open.
type rule struct {
	node   *f.Term
	args   []*f.Term
	result *f.Term
	open   map[*f.Term]bool
}

// maxRuleDepth is how far into its arguments a constructor may look.
const maxRuleDepth = 3

// find opens as few subterms as it can, so that the schema is simple and serves often.
func (r rule) find() bool {
	var opened []*f.Term
	for level, depth := r.args, 0; !r.applies(); depth++ {
		if depth == maxRuleDepth {
			return false
		}
		var next []*f.Term
		for _, t := range level {
			if !r.open[t] && (isLiteral(t) || f.OpNot <= t.Op && t.Op <= f.OpAppend) {
				r.open[t], opened, next = true, append(opened, t), append(next, t.Args...)
			}
		}
		level = next
	}
	for _, t := range opened {
		r.open[t] = false
		r.open[t] = !r.applies()
	}
	return true
}

func (r rule) abstract(vs *variables) (args []*f.Term, result *f.Term) {
	var general func(*f.Term) *f.Term
	general = func(t *f.Term) *f.Term {
		if !r.open[t] {
			return vs.variable(t)
		}
		return t.MapArgs(general)
	}
	args = lists.Map(r.args, general)
	return args, construct(r.node, args)
}

func (r rule) applies() bool {
	var vs variables
	var matches func(general, t *f.Term) bool
	matches = func(general, t *f.Term) bool {
		if general.Op == f.OpSymbol {
			return vs.of[t] == general
		}
		return general == t || len(t.Args) > 0 && general.Op == t.Op && slices.EqualFunc(general.Args, t.Args, matches)
	}
	_, result := r.abstract(&vs)
	return matches(result, r.result)
}

// rewrite applies the schema of a rule.
func (w *writer) rewrite(r rule, args []*term) string {
	s := newSchema()
	general, result := r.abstract(&s.variables)
	before := make([]string, len(args))
	for i, arg := range args {
		others := append(slices.Delete(slices.Clone(general), i, i+1), result)
		if general[i].Op == f.OpSymbol && arg.text != nil && !slices.Contains(f.Symbols(others...), general[i]) {
			// The rule drops this argument, which then need not be simplified.
			s.terms = slices.DeleteFunc(s.terms, func(t *f.Term) bool { return t == arg.value })
			before[i] = s.parameter(gallina.Type(arg.value.Sort), w.text(arg))
		} else {
			before[i] = w.argument(s, arg, s.Formula(general[i]))
		}
	}
	tactic := "LemmasArithmetic.simplification"
	if len(f.Symbols(general...)) == 0 {
		tactic = "intros; subst; " + byComputation
	}
	return w.conclude(s, equation(r.node.Sort, s.Applied(r.node, before), s.Formula(result)), tactic)
}

// quantifierName returns the library's name for the operator of q.
func quantifierName(q *f.Term) string {
	name := map[f.Op]string{f.OpForall: "every", f.OpExists: "some"}[q.Op]
	if len(q.Args) == 4 {
		return name + "_in"
	}
	return name
}

// quantifierArgs returns the arguments of that operator, given the texts of q's own.
func (w *writer) quantifierArgs(q *f.Term, args []string) []string {
	body := lambda(args[1], w.binder(q.Args[0]))
	if len(args) == 2 {
		return []string{gallina.Code(q.Args[0].Sort), body}
	}
	return []string{args[2], args[3], body}
}

func (w *writer) quantifierStep(q *f.Term, args []*term, t *term) string {
	name, after := quantifierName(q), w.quantifierArgs(q, lists.Map(q.Args, w.formula))
	var same, fold string
	if slices.ContainsFunc(args, func(arg *term) bool { return w.proof(arg) != "" }) {
		before, pointwise := w.quantifierArgs(q, lists.Map(args, w.text)), lambda(w.equation(args[1]), w.binder(q.Args[0]))
		if len(args) == 2 {
			same = use(name+"_same", append(before, after[1], pointwise)...)
		} else {
			same = use(name+"_same", slices.Concat(before, after, []string{w.equation(args[2]), w.equation(args[3]), pointwise})...)
		}
	}
	switch body := q.Args[1]; {
	case len(args) == 2 && t.value == body:
		fold = use(name+"_constant", after[0], w.formula(body))
	case t.value.Op == q.Op:
	case t.value == body && body == f.Bool(q.Op == f.OpForall):
		fold = use(name+"_constant", after[:2]...)
	case len(args) == 4 && f.Lt(q.Args[2], q.Args[3]) == f.False:
		fold = use(name+"_empty", append(after, w.equation(operate(f.OpLt, plain(q.Args[2]), plain(q.Args[3]))))...)
	default:
		return w.fail("Coq is not told why a quantifier is simplified to %v", t.value)
	}
	return transitive(f.BoolSort, w.text(t), gallina.Call(name, after...), w.formula(t.value), same, fold)
}

func lengthText(w *writer, array *f.Term) string {
	return gallina.Call("len", gallina.Code(array.Sort.Elem()), w.formula(array))
}

// length proves what formula.Len makes of an array.
func (w *writer) length(array *f.Term) string {
	result := f.Len(array)
	if result.Op == f.OpLen && result.Args[0] == array {
		return ""
	}
	if array.Op == f.OpArray {
		return typed(reflexive(f.IntSort, w.formula(result)), equation(f.IntSort, lengthText(w, array), w.formula(result)))
	}
	prove := func() string {
		next, proof := access(gallina.Shape(f.OpLen, f.IntSort, nil, array))
		if next == nil || next.value != result {
			return w.fail("Coq is not told why the length of %v is %v", array, result)
		}
		return transitive(f.IntSort, lengthText(w, array), w.text(next), w.formula(result), proof(w), w.proof(next))
	}
	if array.Op == f.OpNamed {
		return w.once([2]*f.Term{array, result}, prove)
	}
	return prove()
}
