package invariants

// This file reads the clauses for what each loop's invariant may have to say.

import (
	"slices"
	"strings"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/internal/value"
)

// Clues are what the program suggests for one loop, in that loop's parameters.
type clues struct {
	atoms     []*f.Term // comparisons of integers
	constants []value.Value
	guards    []*f.Term // conditions that may split the loop into phases
	calls     []*f.Term // applications of functions, and of gcd
	seeds     []*f.Term // what is needed after the loop, or known before it
	claims    []*f.Term // the seeds and their generalisations
	equations map[int][]*f.Term
}

const (
	maxSeeds = 60
	maxAtoms = 40
)

func addNew(list *[]*f.Term, limit int, terms ...*f.Term) {
	for _, t := range terms {
		if t != nil && t != f.True && t != f.False && len(*list) < limit && !slices.Contains(*list, t) {
			*list = append(*list, t)
		}
	}
}

// questions returns the clauses that are to be made true, steps of measures too.
func (s *search) questions() []*clause {
	all := slices.Clone(s.open)
	for _, ranking := range s.unranked {
		for _, step := range ranking.Steps {
			all = append(all, s.newClause(&Clause{Path: step.Path, Goal: f.False}))
		}
	}
	return all
}

func (s *search) gatherClues() {
	questions := s.questions()
	s.findRelevant(questions)
	for _, l := range s.loops {
		l.clues.equations = map[int][]*f.Term{}
		l.takeStates()
	}
	for _, c := range slices.Concat(questions, s.rules) {
		for _, use := range c.uses {
			s.loopOf[use.Func].readClause(c, use)
		}
	}
	// What a later or an inner loop needs is needed of this one too, and what an
	// earlier or an outer one may keep may be kept by this one.
	for range 2 {
		for _, l := range s.loops {
			l.generalise()
		}
		for _, rule := range slices.Backward(s.rules) {
			s.passSeeds(rule)
		}
	}
	for _, l := range s.loops {
		l.generalise()
		l.findGuards()
		for _, other := range s.loops { // parameters of one name are one symbol
			for _, call := range other.clues.calls {
				if !slices.ContainsFunc(f.Symbols(call), func(symbol *f.Term) bool { return !slices.Contains(l.Params, symbol) }) {
					addNew(&l.clues.calls, maxAtoms, call)
				}
			}
		}
	}
	for _, l := range s.loops {
		l.findCalls()
	}
}

// takeStates keeps one of the states that differ only in what does not matter,
// since repeats would lend weight to coincidences.
func (l *loop) takeStates() {
	seen, relevant := map[string]bool{}, slices.Concat(l.written, l.steady)
	for _, values := range l.States {
		var key strings.Builder
		for i, param := range l.Params {
			if slices.Contains(relevant, param) {
				key.WriteString(values[i].String() + " ")
			}
		}
		if !seen[key.String()] {
			seen[key.String()], l.states = true, append(l.states, newState(l.Params, values))
		}
	}
}

// findRelevant finds the parameters that can bear on a question. It leaves out
// temporaries, whose values at the head of the loop are never used.
func (s *search) findRelevant(questions []*clause) {
	reached := map[*f.Term]bool{}
	var reach func(*f.Term)
	reach = func(t *f.Term) {
		if !reached[t] && s.loopOf[t.Func] == nil {
			reached[t] = true
			for _, arg := range t.Args {
				reach(arg)
			}
		}
	}
	for _, c := range slices.Concat(questions, s.rules) {
		reach(c.Goal)
		for _, fact := range c.facts {
			reach(fact)
		}
	}
	matters := func(l *loop, i int) bool {
		return slices.ContainsFunc(l.Visits, func(v Visit) bool {
			return len(f.Symbols(v.Head[i])) > 0 && (reached[v.Head[i]] || v.Head[i].Sort.Depth > 0 && reached[f.Len(v.Head[i])])
		})
	}
	for before := -1; before < len(reached); {
		before = len(reached)
		for _, rule := range s.rules {
			for i, arg := range rule.Goal.Args {
				if rule.head.writes(i) && matters(rule.head, i) {
					reach(arg)
				}
			}
		}
	}
	for _, l := range s.loops {
		for i, param := range l.Params {
			copied := slices.ContainsFunc(l.steady, func(earlier *f.Term) bool {
				j := slices.Index(l.Params, earlier)
				return !slices.ContainsFunc(l.Visits, func(v Visit) bool { return v.Head[j] != v.Head[i] })
			})
			switch {
			case !matters(l, i) || copied:
			case l.writes(i):
				l.written = append(l.written, param)
			default:
				l.steady = append(l.steady, param)
			}
		}
	}
}

// readClause takes clues from a clause that comes after the head of l.
func (l *loop) readClause(c *clause, use *f.Term) {
	atHead := l.reader(use.Args)
	roots := []*f.Term{c.Goal}
	var guards, before []*f.Term
	past := false
	for h := c.Path; h != nil; h = h.Earlier {
		if past = past || h.Formula == use; !past && h.Guard {
			guards = append(guards, h.Formula)
		} else if past && h.Origin != "frame" {
			before = append(before, h.Formula)
		}
		roots = append(roots, h.Formula)
	}
	slices.Reverse(guards)
	f.Walk(func(t *f.Term) bool {
		switch {
		case t.Op == f.OpInt:
			if v := value.Big(t.Value); t.Value.BitLen() < 100 && !slices.ContainsFunc(l.clues.constants, func(c value.Value) bool { return value.Equal(c, v) }) {
				l.clues.constants = append(l.clues.constants, v)
			}
		case !t.Closed():
		case comparison(t):
			if atom := atHead.read(t); atom != nil && comparison(atom) {
				addNew(&l.clues.atoms, maxAtoms, atom)
			}
		case t.Sort == f.IntSort && (t.Op == f.OpGcd || t.Op == f.OpApply && t.Func.Body != nil):
			addNew(&l.clues.calls, maxAtoms, atHead.read(t))
		}
		return true
	}, roots...)

	if c.head == nil {
		l.needAfter(atHead, guards, c.Goal)
		return
	}
	if c.head == l && c.Goal.Args != nil {
		l.readWrites(atHead, c.Goal.Args, use.Args)
	}
	for _, v := range l.Visits {
		if slices.Equal(v.Head, use.Args) {
			l.knowBefore(v, before)
		}
	}
}

func comparison(t *f.Term) bool {
	return (t.Op == f.OpLt || t.Op == f.OpLe || t.Op == f.OpEq) && t.Args[0].Sort == f.IntSort
}

// needAfter seeds a goal: as it is, under the guards that follow the loop's
// own, and under all of them.
func (l *loop) needAfter(atHead *reader, guards []*f.Term, goal *f.Term) {
	var conditions []*f.Term
	for _, guard := range guards {
		if condition := atHead.read(guard); condition != nil {
			conditions = append(conditions, condition)
		}
	}
	for _, part := range parts(goal) {
		need := atHead.read(part)
		if need == nil {
			continue
		}
		for _, piece := range parts(need) {
			// Past a handler, the way out of the loop is a premise and not a guard.
			if piece.Op == f.OpImplies && !costly(piece.Args[0]) && hasQuantifier(piece) {
				addNew(&l.clues.seeds, maxSeeds, piece.Args[1])
			}
			addNew(&l.clues.seeds, maxSeeds, piece)
			if len(conditions) > 0 {
				addNew(&l.clues.seeds, maxSeeds, f.Implies(f.And(conditions[1:]...), piece))
				if !costly(piece) {
					addNew(&l.clues.seeds, maxSeeds, f.Implies(f.And(conditions...), piece))
				}
			}
		}
	}
}

// knowBefore seeds facts about the values that the loop starts with.
func (l *loop) knowBefore(v Visit, facts []*f.Term) {
	onEntry := l.reader(v.Entry)
	for _, fact := range facts {
		for _, part := range parts(fact) {
			if seed := onEntry.read(part); seed != nil && mentions(seed, l.written) {
				addNew(&l.clues.seeds, maxSeeds, seed)
			}
		}
	}
}

// passSeeds carries claims both ways along a rule that joins two loops. Those
// that a run breaks stay behind.
func (s *search) passSeeds(rule *clause) {
	for _, use := range rule.uses {
		from, to := s.loopOf[use.Func], rule.head
		if from == to {
			continue
		}
		atHead := from.reader(use.Args)
		for _, claim := range to.plausible() {
			// Read through writes, a claim turns into cases that no one would state.
			if need := atHead.read(to.at(claim, rule.Goal.Args)); need != nil && (!has(need, f.OpIte) || !readsArray(need)) {
				addNew(&from.clues.seeds, maxSeeds, parts(need)...)
			}
		}
		var facts []*f.Term
		for _, claim := range from.plausible() {
			facts = append(facts, from.at(claim, use.Args))
		}
		to.knowBefore(Visit{Entry: rule.Goal.Args}, facts)
	}
}

// plausible returns the first claims that no run breaks.
func (l *loop) plausible() []*f.Term {
	const few = 12
	r := newRegion(f.True, nil, nil, nil, nil, l.clues.claims)
	for _, s := range spread(l.states, regionStates) {
		r.learn(s)
	}
	r.settle(l.states)
	return r.pool[:min(len(r.pool), few)]
}

// parts splits a formula into conjuncts, also under implications and quantifiers.
func parts(t *f.Term) []*f.Term {
	var all []*f.Term
	under := func(inner *f.Term, wrap func(*f.Term) *f.Term) {
		for _, part := range parts(inner) {
			all = append(all, wrap(part))
		}
	}
	switch t = t.Definition(); {
	case f.Larger(maxReadSize*4, t):
	case t.Op == f.OpAnd:
		for _, arg := range t.Args {
			all = append(all, parts(arg)...)
		}
	case t.Op == f.OpImplies:
		under(t.Args[1], func(part *f.Term) *f.Term { return f.Implies(t.Args[0], part) })
	case t.Op == f.OpIte:
		all = parts(f.And(f.Implies(t.Args[0], t.Args[1]), f.Implies(f.Not(t.Args[0]), t.Args[2])))
	case t.Op == f.OpForall:
		under(t.Args[1], func(part *f.Term) *f.Term { return f.Forall(t.Args[0], part, t.Args[2:]...) })
	case t.Op == f.OpEq && t.Args[0].Sort.Depth > 0:
		a, b, k := t.Args[0], t.Args[1], f.Bound("k", f.IntSort)
		all = []*f.Term{t, f.Eq(f.Len(a), f.Len(b))}
		if t.Closed() {
			all = append(all, f.Forall(k, f.Eq(f.Get(a, k), f.Get(b, k)), f.Zero, f.Len(b)))
		}
	case t.Op == f.OpApply && t.Func.Body != nil && !t.Func.Recursive && t.Func.Body != f.True:
		_, body := t.Unfold()
		all = append([]*f.Term{t}, parts(body)...)
	default:
		all = []*f.Term{t}
	}
	return all
}

// findGuards lists the program's conditions, both ways, and "no round has run yet".
func (l *loop) findGuards() {
	var conditions []*f.Term
	for _, param := range slices.Concat(l.written, l.steady) {
		if param.Sort == f.BoolSort {
			conditions = append(conditions, param)
		}
	}
	scalar := slices.DeleteFunc(slices.Clone(l.clues.atoms), costly)
	for _, atom := range scalar {
		if !slices.Contains(conditions, f.Not(atom)) && !slices.Contains(l.clues.seeds, atom) {
			conditions = append(conditions, atom)
		}
	}
	var atStart []*f.Term
	for _, param := range l.written {
		if start := l.start(param); start != nil && param.Sort == f.IntSort {
			atStart = append(atStart, f.Eq(param, start))
		}
	}
	const few = 2
	conditions = slices.Insert(conditions, min(len(conditions), maxGuards/2-few), atStart[:min(len(atStart), few)]...)
	for _, condition := range conditions {
		addNew(&l.clues.guards, maxGuards, condition, f.Not(condition))
	}
	// A phase may also lie between two conditions on the same variables.
	occurs := func(p *f.Term) bool { return slices.ContainsFunc(l.states, func(s *state) bool { return s.meets(p) }) }
	singles := slices.DeleteFunc(slices.Clone(l.clues.guards), func(g *f.Term) bool { return g.Op != f.OpLt && g.Op != f.OpLe })
	for i, a := range singles {
		for _, b := range singles[:i] {
			between := f.And(a, b)
			if slices.Equal(f.Symbols(a), f.Symbols(b)) && occurs(between) && occurs(f.And(a, f.Not(b))) && occurs(f.And(b, f.Not(a))) {
				addNew(&l.clues.guards, maxGuards+maxPhases, between)
			}
		}
	}
}
