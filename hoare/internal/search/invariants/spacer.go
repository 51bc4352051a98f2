package invariants

// This file hands the clauses to Spacer, Z3's solver for Horn clauses, which
// finds disjunctive linear invariants. It is weak on long counted loops and on
// relations among many counters, so it starts from all that is already known.

import (
	"fmt"
	"slices"
	"strings"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
	"github.com/impexc/impexc/hoare/internal/core/z3"
)

// maxBranchedUses bounds the loops under branches in one clause, each of which doubles it.
const maxBranchedUses = 4

// Inlining and slicing would leave quantifiers in the solution.
const spacerOptions = `(set-option :fp.xform.inline_linear false)
(set-option :fp.xform.inline_eager false)
(set-option :fp.xform.slice false)
`

// A relation is a loop's invariant over the integers and Booleans that matter.
type relation struct {
	name    string
	scalars []*f.Term
}

// spacer returns conjuncts for each loop, or nil.
func (s *search) spacer(resources int) map[*loop][]*f.Term {
	if len(s.open) == 0 || s.system.Unsafe {
		return nil
	}
	var script strings.Builder
	relations := map[*loop]relation{}
	for i, l := range s.loops {
		r := relation{fmt.Sprint("invariant", i), l.variables()}
		sorts := slices.Repeat([]string{"Int"}, len(r.scalars))
		for _, param := range slices.Concat(l.written, l.steady) {
			if param.Sort == f.BoolSort {
				r.scalars, sorts = append(r.scalars, param), append(sorts, "Bool")
			}
		}
		relations[l] = r
		fmt.Fprintf(&script, "(declare-fun %s (%s) Bool)\n", r.name, strings.Join(sorts, " "))
	}
	for _, c := range slices.Concat(s.rules, s.open) {
		if c.head == nil || !c.head.Closed {
			script.WriteString(s.hornClauses(c, relations))
		}
	}
	// Spacer refuses some clauses and crashes on others, which only means no answer.
	status, definitions, _ := s.solver.SolveHorn(s.ctx, spacerOptions+script.String(), resources)
	if s.system.Unsafe = status == z3.Unsat; status != z3.Sat {
		return nil
	}
	solved := map[*loop][]*f.Term{}
	for l, r := range relations {
		solved[l] = r.read(definitions)
	}
	return solved
}

// hornClauses writes c once for each set of its branches' loops that a run may pass.
func (s *search) hornClauses(c *clause, relations map[*loop]relation) string {
	var always, branched []*f.Term
	for _, use := range c.uses {
		switch {
		case s.loopOf[use.Func].Closed:
		case slices.Contains(c.facts, use):
			always = append(always, use)
		case len(branched) < maxBranchedUses:
			branched = append(branched, use)
		}
	}
	var text strings.Builder
	for passed := range 1 << len(branched) {
		premises, skipped := slices.Clone(always), map[*f.Term]*f.Term{}
		for i, use := range branched {
			if passed&(1<<i) != 0 {
				premises = append(premises, use)
			} else {
				skipped[use] = f.False
			}
		}
		variant := *c
		variant.facts = slices.Clone(c.facts)
		for i, fact := range c.facts {
			if c.sites[i] {
				variant.facts[i] = f.Substitute(fact, skipped)
			}
		}
		w := &clauseWriter{encoder: smtlib.NewEncoder(smtlib.Abstract), done: map[*f.Term]string{}}
		applied := func(call *f.Term) string {
			l := s.loopOf[call.Func]
			words := []string{relations[l].name}
			for _, scalar := range relations[l].scalars {
				words = append(words, w.variable(l.at(scalar, call.Args)))
			}
			return list(words)
		}
		body, head := []string{"and", "true"}, "false"
		for _, premise := range premises {
			body = append(body, applied(premise))
		}
		for _, fact := range s.hypotheses(&variant, known) {
			body = append(body, w.term(fact))
		}
		if c.head != nil {
			head = applied(c.Goal)
		} else {
			body = append(body, w.term(f.Not(c.Goal)))
		}
		fmt.Fprintf(&text, "(assert (forall ((unused Int) %s) (=> %s %s)))\n", strings.Join(w.variables, " "), list(append(body, w.definitions...)), head)
	}
	return text.String()
}

func list(words []string) string {
	if len(words) == 1 {
		return words[0]
	}
	return "(" + strings.Join(words, " ") + ")"
}

// A clauseWriter writes one clause. What is beyond linear arithmetic becomes a
// variable of which nothing is known.
type clauseWriter struct {
	encoder                *smtlib.Encoder
	done                   map[*f.Term]string
	variables, definitions []string
}

var operators = map[f.Op]string{
	f.OpNot: "not", f.OpAnd: "and", f.OpOr: "or", f.OpImplies: "=>", f.OpIte: "ite", f.OpEq: "=", f.OpLt: "<", f.OpLe: "<=",
	f.OpNeg: "-", f.OpAdd: "+", f.OpSub: "-", f.OpMul: "*", f.OpDiv: "div", f.OpMod: "mod",
}

func (w *clauseWriter) fresh(sort f.Sort) string {
	name, word := fmt.Sprint("v", len(w.variables)), "Int"
	if sort == f.BoolSort {
		word = "Bool"
	}
	w.variables = append(w.variables, "("+name+" "+word+")")
	return name
}

// variable returns a variable that equals t.
func (w *clauseWriter) variable(t *f.Term) string {
	text := w.term(t)
	name := w.fresh(t.Sort)
	w.definitions = append(w.definitions, "(= "+name+" "+text+")")
	return name
}

func (w *clauseWriter) term(t *f.Term) string {
	text, ok := w.done[t]
	switch {
	case ok:
	case t.Op == f.OpInt || t == f.True || t == f.False:
		text = w.encoder.Term(t)
	case t.Op == f.OpNamed:
		text = w.variable(t.Args[0])
	case t.Op == f.OpDivides && !beyondLinear(t):
		text = w.term(f.Eq(f.Mod(t.Args[1], t.Args[0]), f.Zero))
	case operators[t.Op] == "" || beyondLinear(t) || t.Args[0].Sort.Depth > 0:
		if text = w.fresh(t.Sort); t.Op == f.OpLen {
			w.definitions = append(w.definitions, "(<= 0 "+text+")")
		}
	default:
		words := []string{operators[t.Op]}
		for _, arg := range t.Args {
			words = append(words, w.term(arg))
		}
		const longest = 400
		if text = list(words); len(text) > longest {
			w.done[t] = text
			text = w.variable(t)
		}
	}
	w.done[t] = text
	return text
}
