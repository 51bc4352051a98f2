package refinement

import (
	"slices"
	"strconv"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
)

const (
	// maxInstancesInRound makes the solver look again before too much is added.
	maxInstancesInRound = 400
	// Guesses that no trigger suggests cost this many generations.
	boundCost, guessCost = 2, 3
	maxGuesses           = 24
)

// An occupant is a term in a slot, with the earliest generation that puts it there.
type occupant struct {
	term       *f.Term
	generation int
}

// An instantiation is one round of instances, witnesses and unfoldings.
type instantiation struct {
	*engine
	c         *modelCase // nil for all cases
	limit     int        // on generations
	floor     int        // for phase.instances
	occupants map[slot][]occupant
	progress  bool
}

// instantiate expands quantifiers and calls up to a generation, and reports
// whether that gave a new lemma.
func (e *engine) instantiate(c *modelCase, generation int) (progress bool) {
	in := instantiation{engine: e, c: c, limit: generation, floor: max(0, e.phase.instances-maxInstancesInRound)}
	for in.progress = true; in.progress && in.affordable(); progress = progress || in.progress {
		in.progress, in.occupants = false, nil
		var universal []*f.Term
		for i := 0; i < len(e.terms) && in.affordable(); i++ {
			t := e.terms[i]
			switch {
			case t.IsQuantifier() || lemma.IsArrayEquality(t):
				sign := in.polarity(t)
				if sign&polarityOf(t.Op == f.OpExists) != none {
					in.progress = e.witness(t, t) || in.progress
				}
				if sign&polarityOf(t.Op != f.OpExists) != none {
					universal = append(universal, t)
				}
			case t.Op == f.OpApply && t.Func.Body != nil:
				in.progress = e.unfold(t, in.polarity(t), generation) || in.progress
			}
			e.settle()
		}
		for _, q := range universal {
			in.instances(q)
		}
		e.settle()
	}
	if progress {
		e.result.Method = "instantiation"
	}
	return progress
}

func (in *instantiation) affordable() bool {
	return in.phase.instances > in.floor && in.ctx.Err() == nil
}

// polarity returns the truth values of t that matter in this round.
func (in *instantiation) polarity(t *f.Term) polarity {
	switch {
	case in.c == nil || !in.c.knows(t):
		return in.nodes[t].polarity
	case !in.c.relevant[t]:
		return none
	case t.Sort != f.BoolSort:
		return both
	}
	return polarityOf(in.c.holds(t))
}

// witness tells the one lemma that q needs where it is existential.
func (e *engine) witness(q, owner *f.Term) bool {
	n := e.nodes[q]
	if n.expanded != none || !q.IsQuantifier() && !lemma.IsArrayEquality(q) {
		return false
	}
	n.expanded = both
	name := "index"
	if q.IsQuantifier() {
		name = q.Args[0].Name
	}
	witness, l := lemma.Witness(q, name+"#"+strconv.Itoa(len(e.witnesses)+1))
	e.witnesses = append(e.witnesses, witness)
	e.register(witness, none, n.generation)
	e.phase.instances--
	return e.tell(l, owner, n.generation)
}

// unfold defines a call, unless that would pass the limit on generations.
func (e *engine) unfold(call *f.Term, sign polarity, limit int) (progress bool) {
	n := e.nodes[call]
	generation := n.generation
	if sign &^= n.expanded; sign == none {
		return false
	}
	if call.Func.Recursive && !decidesRecursion(call) {
		generation += 1 + min(generation, 1) // most proofs unfold only the calls that they start with
	}
	if generation > limit {
		return false
	}
	n.expanded |= sign
	e.phase.instances--
	if call.Func.Recursive && !slices.ContainsFunc(call.Args, varies) && e.tell(e.compute(call, call.Args), call, generation) {
		n.expanded = both
		return true
	}
	for _, truth := range []bool{true, false} {
		if sign&polarityOf(truth) != none {
			progress = e.tell(lemma.Unfold(call, truth), call, generation) || progress
		}
	}
	return progress
}

// compute evaluates a call. Where that fails again and again, as down a
// recursion that does not end, it tries only now and then.
func (e *engine) compute(call *f.Term, constants []*f.Term) (l lemma.Lemma) {
	const patience, stride = 32, 32
	if e.uncomputed++; e.uncomputed <= patience || e.uncomputed%stride == 0 {
		if l = lemma.Compute(call, constants); !l.Empty() {
			e.uncomputed = 0
		}
	}
	return l
}

func varies(t *f.Term) bool {
	if t = t.Definition(); t.Op == f.OpArray {
		return slices.ContainsFunc(t.Args, varies)
	}
	return t.Op != f.OpInt && t != f.True && t != f.False
}

// decidesRecursion reports whether the arguments of a call settle the first
// test in its function, as in pow(x, 3). Such a call unfolds to the end.
func decidesRecursion(call *f.Term) bool {
	body := call.Func.Body
	if body.Op != f.OpIte && body.Op != f.OpOr && body.Op != f.OpAnd && body.Op != f.OpImplies {
		return false
	}
	arguments := map[*f.Term]*f.Term{}
	for i, param := range call.Func.Params {
		arguments[param] = call.Args[i]
	}
	return !varies(f.Substitute(body.Args[0], arguments))
}

func (in *instantiation) instances(q *f.Term) {
	info := in.quantifierOf(q)
	if info.definitional {
		return
	}
	own := in.nodes[q].generation
	if lemma.IsArrayEquality(q) && in.tell(lemma.SameLength(q.Args[0], q.Args[1]), q, own) {
		in.progress = true
	}
	try := func(at *f.Term, generation int) {
		if generation = max(generation, own); generation <= in.limit && in.affordable() {
			in.progress = in.instance(q, at, generation, in.c) || in.progress
		}
	}
	for _, t := range info.triggers {
		for _, o := range in.occupantsOf(t.slot) {
			if o.generation < in.limit && o.term.Sort == info.sort {
				try(in.match(t, o.term), o.generation+1)
			}
		}
	}
	if q.IsQuantifier() {
		in.guess(q, info, try)
	}
}

// guess proposes values that no trigger suggests.
func (in *instantiation) guess(q *f.Term, info *quantifier, try func(at *f.Term, generation int)) {
	if info.sort == f.BoolSort {
		try(f.True, 0)
		try(f.False, 0)
		return
	}
	own, cost := in.nodes[q].generation, guessCost
	if info.unguided {
		cost = 1
	}
	for _, w := range in.witnesses {
		if w.Sort == info.sort {
			try(w, in.nodes[w].generation+cost)
		}
	}
	for _, solution := range info.solutions {
		try(solution, own+cost)
	}
	if len(q.Args) == 4 {
		try(q.Args[2], own+min(cost+1, guessCost))
		try(f.Sub(q.Args[3], f.One), own+min(cost+1, guessCost))
	}
	if own+cost+1 <= in.limit {
		for _, solution := range in.solveCongruences(q, info.congruences, own+cost) {
			in.progress = in.guessInstance(q, solution, own+cost) || in.progress
		}
		info.congruences = nil
	}
	if cost += boundCost; cost > in.limit {
		return
	}
	try(f.Default(info.sort), cost)
	guesses := 0
	for _, t := range slices.Backward(in.terms) {
		named := t.Op == f.OpSymbol || t.Op == f.OpNamed || t.Sort.Depth > 0
		if named && t.Sort == info.sort && in.nodes[t].generation == 0 && guesses < maxGuesses {
			guesses++
			try(t, cost)
		}
	}
}

// solveCongruences names a solution of each congruence, and of all together, as
// in the Chinese remainder theorem. Under a range it takes the least residues.
func (e *engine) solveCongruences(q *f.Term, congruences [][3]*f.Term, generation int) (solutions []*f.Term) {
	const maxJoined = 3
	solve := func(a, b, m *f.Term) *f.Term {
		x, l := lemma.Solvable(a, b, m)
		e.tell(l, q, generation)
		return x
	}
	_, _, ranged := q.Bounds()
	offer := func(x, m *f.Term) {
		if solutions = append(solutions, x); ranged {
			solutions = append(solutions, f.Mod(x, m))
		}
	}
	var joint, period *f.Term
	for i, c := range congruences {
		a, b, m := c[0], c[1], c[2]
		x := solve(a, b, m)
		if offer(x, m); i == 0 {
			joint, period = x, m
		} else if i < maxJoined && m != period {
			steps := solve(f.Mul(a, period), f.Add(f.Mul(a, joint), b), m)
			joint, period = f.Add(joint, f.Mul(period, steps)), f.Mul(period, m)
			offer(joint, period)
		}
	}
	return solutions
}

// instance applies q to a value, unless the case puts that out of its range.
func (e *engine) instance(q, at *f.Term, generation int, c *modelCase) bool {
	info := e.quantifierOf(q)
	if info.tried[at] {
		return false
	}
	normal := at
	if at.Sort == f.IntSort {
		normal = e.ring.Term(e.ring.Poly(at))
	}
	if info.tried[normal] || c != nil && c.fails(lemma.InRange(q, at)) {
		return false
	}
	info.tried[at], info.tried[normal] = true, true
	e.phase.instances--
	l := lemma.Instance(q, at)
	if info.unguided && generation < concrete {
		l = l.Whole() // in pure arithmetic, being out of range is a bound to use
	}
	return e.tell(l, q, generation)
}

// guessInstance applies q to a value whose place in the range may itself need
// an argument, so a case that puts it outside has to say why.
func (e *engine) guessInstance(q, at *f.Term, generation int) bool {
	info := e.quantifierOf(q)
	if info.guessed[at] {
		return false
	}
	info.tried[at], info.guessed[at] = true, true
	l := lemma.Instance(q, at).Whole()
	delete(e.told, l.Formula()) // it may have been told with its guard apart
	e.phase.instances--
	return e.tell(l, q, generation)
}

func (in *instantiation) occupantsOf(s slot) []occupant {
	if in.occupants == nil {
		in.occupants = map[slot][]occupant{}
		for _, t := range in.terms {
			if in.polarity(t) != none {
				in.places(t, func(s slot, arg *f.Term) { in.occupy(s, occupant{arg, in.nodes[t].generation}) })
			}
		}
	}
	if s.family != nil {
		s.family = s.family.root()
	}
	return in.occupants[s]
}

func (in *instantiation) occupy(s slot, o occupant) {
	const maxOccupants = 200
	list := in.occupants[s]
	if i := slices.IndexFunc(list, func(other occupant) bool { return other.term == o.term }); i >= 0 {
		list[i].generation = min(list[i].generation, o.generation)
	} else if o.generation < in.limit && len(list) < maxOccupants {
		in.occupants[s] = append(list, o)
	}
}
