package replay

import (
	"fmt"
	"strings"
	"testing"

	"github.com/impexc/impexc/hoare/internal/certify/coqtest"
	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

// A builder makes a telescope out of formulas.
type builder struct {
	gallina.Telescope
	terms     map[*f.Term]*gallina.Term
	functions []*gallina.Function
	// The functions are declared in a section, so that a test need not define a recursive one.
	declarations strings.Builder
}

func newBuilder() *builder { return &builder{terms: map[*f.Term]*gallina.Term{}} }

func (b *builder) lift(t *f.Term) *gallina.Term {
	if b.terms[t] != nil {
		return b.terms[t]
	}
	lifted := &gallina.Term{Op: t.Op, Args: lists.Map(t.Args, b.lift), Simplified: t}
	switch last := len(t.Args) - 1; {
	case t.Op == f.OpSymbol || t.Op == f.OpNamed:
		b.Names = append(b.Names, lifted)
	case (t.Op == f.OpAnd || t.Op == f.OpOr) && last > 1:
		lifted = gallina.Node(t.Op, lifted.Args[0], b.lift(t.With(t.Args[1:])))
	}
	b.terms[t] = lifted
	return lifted
}

func (b *builder) name(t *gallina.Term) *gallina.Term {
	named := gallina.Named(fmt.Sprint("n", len(b.Names)), t)
	b.Names = append(b.Names, named)
	if f.Nameable(t.Simplified) {
		b.terms[named.Simplified] = named
	}
	return named
}

func (b *builder) require(goal *f.Term, hypotheses ...*f.Term) {
	context := gallina.True
	for _, h := range hypotheses {
		context = b.name(gallina.Node(f.OpAnd, context, b.lift(h)))
	}
	b.Conditions = append(b.Conditions, gallina.Condition{Context: context, Goal: b.lift(goal)})
}

func (b *builder) declare(symbol *f.Func, measure ...*f.Term) {
	function := &gallina.Function{
		Identifier: "f'" + symbol.Name, Unfolding: "unfold'" + symbol.Name, Symbol: symbol,
		Params: lists.Map(symbol.Params, b.lift), Body: b.lift(symbol.Body), Domain: gallina.True, Measure: lists.Map(measure, b.lift),
	}
	if symbol.Domain != nil {
		function.Domain = b.lift(symbol.Domain)
	}
	b.functions = append(b.functions, function)
	w := newWriter(NewFile(b.functions))
	binders, result := strings.Join(lists.Map(symbol.Params, w.binder), " "), gallina.Type(symbol.Result)
	if !symbol.Recursive {
		fmt.Fprintf(&b.declarations, "Definition %s %s : %s := %s.\n", function.Identifier, binders, result, w.Term(function.Body))
		return
	}
	fmt.Fprintf(&b.declarations, "Context (%s : forall %s, %s) (%s : forall %[2]s, %[5]s = true -> %s = %s).\n", function.Identifier, binders,
		result, function.Unfolding, w.Term(function.Domain), w.Formula(f.Apply(symbol, symbol.Params...)), w.Term(function.Body))
}

// check has Coq check a proof of the builder's telescope.
func (b *builder) check(t *testing.T, proof *Proof) {
	t.Helper()
	file := NewFile(b.functions)
	file.Write("Section functions.\n" + b.declarations.String())
	if failure := file.add("conditions", proof); failure != nil {
		t.Fatalf("%v: %v", b.Conditions[failure.Condition].Goal.Simplified, failure)
	}
	file.Write("End functions.\n")
	if output, err := coqtest.Check(t, file.Text("")); err != nil || output != "" {
		t.Fatalf("%v\n%.3000s", err, output)
	}
}
