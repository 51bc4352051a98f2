package replay

// This file proves lemma.Frame. What that says of a function is shown by
// induction on its measure, and the step is a condition like any other.

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/search/prover"
)

// A frame says that a function has one value on arrays that agree where it looks.
type frame struct {
	left, right []*f.Term // symbols for the arguments of two calls
	compared    []int     // the positions of those arrays
	agreements  []*f.Term // for each, the quantifier that says that they agree
	statement   *f.Term
	// The statement is proved as general, in which the calls share their other arguments.
	variables []*f.Term
	general   *term
	measure   []*f.Term
	smaller   map[*f.Term]func(w *writer, hypothesis string) string // proves what the step may assume
	step      *refutation                                           // nil if none was found
}

type frameKey struct {
	function *f.Func
	compared string
}

// frames returns the claims of a lemma.Frame, or none if it has no proof.
func (s *search) frames(ctx context.Context, a inputs) ([]claim, error) {
	first, second, sights := a.term(0), a.term(1), a[2].([]lemma.Sight)
	var compared []int
	for i, sight := range sights {
		if sight.Index != nil {
			compared = append(compared, i)
		}
	}
	if len(compared) == 0 {
		return one(fixed(first, second.Args)), nil
	}
	once, _ := s.framed.LoadOrStore(frameKey{first.Func, fmt.Sprint(compared)}, sync.OnceValues(func() (*frame, error) {
		return s.frame(ctx, first.Func, compared, sights)
	}))
	fr, err := once.(func() (*frame, error))()
	if err != nil || fr.step == nil {
		return nil, err
	}
	at := func(right []*term) binding {
		return bind(slices.Concat(fr.left, fr.right), append(lists.Map(first.Args, plain), right...))
	}
	whole := at(lists.Map(second.Args, plain))
	mixed := fr.mix(first.Args, second.Args)
	claims := one(equating(mixed, second.Args, plain(whole.in(fr.statement).value), func(w *writer, right []*term) string {
		return w.forth(at(right).in(fr.statement), gallina.Call(w.frame(fr), lists.Map(fr.instance(first.Args, second.Args), w.formula)...))
	}))
	for i, position := range compared {
		if q := whole.in(fr.agreements[i]).value; q.IsQuantifier() {
			claims = append(claims, witnessed(q, sights[position].Index))
		}
	}
	return claims, nil
}

// mix returns the left arguments with the compared arrays of the right.
func (fr *frame) mix(left, right []*f.Term) []*f.Term {
	mixed := slices.Clone(left)
	for _, i := range fr.compared {
		mixed[i] = right[i]
	}
	return mixed
}

// instance returns what stands for the variables in two calls.
func (fr *frame) instance(left, right []*f.Term) []*f.Term {
	return slices.Concat(left, lists.Map(fr.compared, func(i int) *f.Term { return right[i] }))
}

func replacing(keys, replacements []*f.Term) map[*f.Term]*f.Term {
	replace := map[*f.Term]*f.Term{}
	for i, key := range keys {
		replace[key] = replacements[i]
	}
	return replace
}

func (s *search) frame(ctx context.Context, function *f.Func, compared []int, sights []lemma.Sight) (*frame, error) {
	fr := &frame{left: symbolsFor(function.Params, "left"), right: symbolsFor(function.Params, "right"), compared: compared}
	if err := s.stateFrame(ctx, fr, function, sights); err != nil {
		return nil, err
	}
	mixed := fr.mix(fr.left, fr.right)
	fr.variables, fr.general = fr.instance(fr.left, fr.right), bind(fr.right, lists.Map(mixed, plain)).in(fr.statement)
	if i := slices.IndexFunc(s.Functions, func(g *gallina.Function) bool { return g.Symbol == function }); i >= 0 {
		fr.measure = lists.Map(s.Functions[i].Measure, func(t *gallina.Term) *f.Term {
			return f.Substitute(t.Simplified, replacing(function.Params, fr.left))
		})
	}
	fr.smaller = map[*f.Term]func(*writer, string) string{}
	facts := evidence.NewFacts()
	_, body := f.Apply(function, fr.left...).Unfold()
	f.Walk(func(t *f.Term) bool {
		if t.Func == function {
			facts = facts.And(fr.assume(t))
		}
		return true
	}, body)
	var err error
	fr.step, _, err = s.refute(ctx, facts.Imply(fr.general.value), false)
	return fr, err
}

// stateFrame says that the arrays agree within those of their limits that are right.
func (s *search) stateFrame(ctx context.Context, fr *frame, function *f.Func, sights []lemma.Sight) error {
	index, domain := f.Bound("index'", f.IntSort), cmp.Or(function.Domain, f.True)
	premises := []*f.Term{f.Substitute(domain, replacing(function.Params, fr.left)), f.Substitute(domain, replacing(function.Params, fr.right))}
	for _, position := range fr.compared {
		sight, a, b := sights[position], fr.left[position], fr.right[position]
		replace := replacing(function.Params, fr.left)
		replace[sight.Index] = index
		var limits []*f.Term
		for i, kept := range sight.Kept {
			result, err := prover.Decide(ctx, s.Solver, evidence.NewFacts().Imply(kept), prover.Options{Seed: s.Seed, Effort: prover.Quick})
			if err != nil {
				return err
			}
			if result.Status == prover.Valid {
				limits = append(limits, f.Substitute(sight.Limits[i], replace))
			}
		}
		agreement := f.Forall(index, f.Implies(f.And(limits...), f.Eq(f.Get(a, index), f.Get(b, index))))
		if fr.agreements, premises = append(fr.agreements, agreement), append(premises, agreement); sight.Measured {
			premises = append(premises, f.Eq(f.Len(a), f.Len(b)))
		}
	}
	fr.statement = f.Implies(f.And(premises...), f.Eq(f.Apply(function, fr.left...), f.Apply(function, fr.right...)))
	return nil
}

// assume returns the hypothesis of the induction at a recursive call, for all
// values of the variables that are bound around that.
func (fr *frame) assume(call *f.Term) *f.Term {
	bound := lists.Map(call.Free(), func(v *f.Term) *f.Term { return f.Bound(v.Name+" outside", v.Sort) })
	call = f.Substitute(call, replacing(call.Free(), bound))
	args := fr.instance(call.Args, f.Substitute(call, replacing(fr.left, fr.mix(fr.left, fr.right))).Args)
	b := bind(fr.variables, lists.Map(args, plain))
	decreases := plain(f.False)
	for _, m := range slices.Backward(fr.measure) {
		before, after := plain(m), b.in(m)
		decreases = operate(f.OpOr, operate(f.OpAnd, operate(f.OpLt, after, before), operate(f.OpLe, zero, before)),
			operate(f.OpAnd, equal(after, before), decreases))
	}
	nested := []*term{implies(decreases, b.in(fr.general.value))}
	for i, v := range bound {
		nested = append(nested, operate(f.OpForall, plain(v), nested[i]))
	}
	all := nested[len(bound)]
	fr.smaller[all.value] = func(w *writer, hypothesis string) string {
		proof := gallina.Call(hypothesis, lists.Map(args, w.formula)...)
		for i, v := range bound {
			proof = use("every_intro", gallina.Code(v.Sort), lambda(w.text(nested[i]), w.binder(v)), lambda(proof, w.binder(v)))
		}
		return w.forth(all, proof)
	}
	return all.value
}

// frame proves the text of fr.general, for all values of its variables.
func (w *writer) frame(fr *frame) string {
	return w.once(fr, func() string {
		binders, hypothesis := lists.Map(fr.variables, w.binder), w.Fresh("H")
		step := fr.step.prove(w, func(fact *f.Term) string { return fr.smaller[fact](w, hypothesis) })
		over := func(t *f.Term) string { return lambda(w.formula(t), binders...) }
		induction := w.induction(fr.variables, lists.Map(fr.measure, over), over(fr.general.value), lambda(step, append(binders, hypothesis)...))
		return lambda(w.back(fr.general, gallina.Call(induction, lists.Map(fr.variables, w.formula)...)), binders...)
	})
}

// induction is measure_induction for a Boolean function of several variables.
func (w *writer) induction(variables []*f.Term, measure []string, goal, step string) string {
	s := newSchema()
	var xs, ys, fields []string
	arrows, tuple, rest := "", "unit", "p"
	for i, v := range variables {
		xs, ys = append(xs, fmt.Sprint("a", i)), append(ys, fmt.Sprint("b", i))
		arrows, tuple = arrows+gallina.Type(v.Sort)+" -> ", gallina.Call("prod", tuple, gallina.Type(v.Sort))
		fields, rest = slices.Insert(fields, 0, gallina.Call("snd", rest)), gallina.Call("fst", rest)
	}
	parts := lists.Map(measure, func(m string) string { return s.parameter(arrows+"Z", m) })
	p, decreases := s.parameter(arrows+"bool", goal), "false"
	for _, m := range slices.Backward(parts) {
		decreases = fmt.Sprintf("(either (both (Z.ltb %[1]s %[2]s) (Z.leb 0 %[2]s)) (both (equal Int %[1]s %[2]s) %[3]s))",
			gallina.Call(m, ys...), gallina.Call(m, xs...), decreases)
	}
	forall := func(names []string, body string) string {
		return "(forall " + strings.Join(names, " ") + ", " + body + ")"
	}
	packed := func(names []string) string { return "(tt, " + strings.Join(names, ", ") + ")" }
	conclusion := holds(gallina.Call(p, xs...))
	s.assume(forall(xs, forall(ys, holds(gallina.Call("implies", decreases, gallina.Call(p, ys...))))+" -> "+conclusion), step)
	measured := gallina.List(lists.Map(parts, func(m string) string { return gallina.Call(m, fields...) }))
	return w.conclude(s, forall(xs, conclusion), fmt.Sprintf(
		"intros %s step %s; refine (measure_induction %d (fun p : %s => %s) (fun p => %s) (fun _ => le_n _) _ %s); "+
			"intros p smaller; apply step; intros %s; apply implies_true; exact (smaller %s)",
		strings.Join(append(parts, p), " "), strings.Join(xs, " "), len(parts), tuple, measured,
		holds(gallina.Call(p, fields...)), packed(xs), strings.Join(ys, " "), packed(ys)))
}
