package lang

import (
	"cmp"
	"maps"
	"slices"
)

// This file finds Proc.Inputs by a definite-assignment analysis. One forward
// pass over a body is enough, since later rounds of a loop have only more
// assigned. Recursive procedures are repeated until their summaries settle.

// An exit is a way out of a command: the Index of an exception, or one of these.
type exit int

const (
	byBreak exit = -1 - iota
	byContinue
	byReturn // also a procedure's normal end
)

// A summary is what a call does to global variables.
type summary struct {
	reads   []*Var          // before assigning them
	assigns map[exit][]*Var // for each way that it can end
}

// progress grows whenever a summary changes, as exits and reads are only ever
// added, and assigned variables removed.
func (s summary) progress(globals int) int {
	progress := len(s.reads)
	for _, assigned := range s.assigns {
		progress += 1 + globals - len(assigned)
	}
	return progress
}

type inputFinder struct {
	cursor
	summaries map[*Proc]summary
	exits     map[exit]*assignedSet // taken so far from the construct at hand
	inputs    map[*Var]bool
}

func findInputs(program *Program, graph callGraph) {
	summaries := make(map[*Proc]summary, len(graph.order))
	waiting := make(map[*Proc]bool, len(graph.order))
	for _, p := range graph.order {
		waiting[p] = true
	}
	for work := graph.order; len(work) > 0; work = work[1:] {
		p := work[0]
		waiting[p] = false
		before := summaries[p].progress(len(program.Globals))
		summaries[p] = summarize(p, summaries)
		if summaries[p].progress(len(program.Globals)) == before {
			continue
		}
		for _, caller := range graph.callers[p] {
			if !waiting[caller] {
				waiting[caller], work = true, append(work, caller)
			}
		}
	}
	summarize(program.Main, summaries)
}

// summarize also sets p.Inputs.
func summarize(p *Proc, summaries map[*Proc]summary) summary {
	f := &inputFinder{cursor: newCursor(), summaries: summaries, exits: map[exit]*assignedSet{}, inputs: map[*Var]bool{}}
	entry := f.here()
	f.annotations(p.Requires...)
	f.measure(p.Decreases)
	f.cmds(p.Body)
	f.leave(byReturn)
	f.moveTo(f.exits[byReturn])
	f.annotations(p.Ensures...)
	for _, clause := range p.Throws {
		f.moveTo(f.exits[exit(clause.Exception.Index)])
		f.annotations(clause.Cond)
	}

	s := summary{assigns: map[exit][]*Var{}}
	s.reads = slices.SortedFunc(maps.Keys(f.inputs), func(a, b *Var) int { return cmp.Compare(a.Start, b.Start) })
	for way, assigned := range f.exits {
		s.assigns[way] = assigned.since(entry)
	}
	p.Inputs = slices.Concat(p.Params, s.reads)
	return s
}

func isState(v *Var) bool { return v.Kind == GlobalVar || v.Kind == StateVar }

func (f *inputFinder) read(v *Var) {
	if f.reached && isState(v) && !f.members[v] {
		f.inputs[v] = true
	}
}

// mayLeave notes that a run can take an exit here.
func (f *inputFinder) mayLeave(way exit) {
	if f.reached {
		f.exits[way] = f.meet(f.exits[way])
	}
}

func (f *inputFinder) leave(way exit) {
	f.mayLeave(way)
	f.moveTo(nil)
}

func (f *inputFinder) measure(m *Measure) {
	if m != nil {
		f.annotations(m.Parts...)
	}
}

func (f *inputFinder) annotations(exprs ...Expr) { inspectAll(f.reads, exprs...) }

func (f *inputFinder) reads(n Node) bool {
	switch n := n.(type) {
	case *Ref:
		f.read(n.Var)
	case *Old:
		each(n, func(ref *Ref) {
			if f.reached && isState(ref.Var) {
				f.inputs[ref.Var] = true
			}
		})
		return false
	}
	return true
}

// evaluate notes what the expressions and targets of a simple command read and throw.
func (f *inputFinder) evaluate(n Node) {
	Inspect(n, func(n Node) bool {
		switch n := n.(type) {
		case *Target:
			if len(n.Indices) > 0 {
				f.read(n.Var)
				f.mayLeave(IndexOutOfRange)
			}
		case *Index:
			f.mayLeave(IndexOutOfRange)
		case *ApplyBuiltin:
			if n.Builtin == Array {
				f.mayLeave(IndexOutOfRange)
			}
		case *Binary:
			if n.Op == Div || n.Op == Mod {
				f.mayLeave(DivByZero)
			}
		}
		return f.reads(n)
	})
}

func (f *inputFinder) store(targets ...*Target) {
	for _, t := range targets {
		if isState(t.Var) {
			f.assign(t.Var)
		}
	}
}

func (f *inputFinder) cmds(cmds []Cmd) {
	for _, c := range cmds {
		f.cmd(c)
	}
}

func (f *inputFinder) cmd(c Cmd) {
	before := f.here()
	switch c := c.(type) {
	case *Break:
		f.leave(byBreak)
	case *Continue:
		f.leave(byContinue)
	case *Return:
		f.leave(byReturn)
	case *Assign:
		f.evaluate(c)
		f.store(c.Targets...)
	case *Call:
		f.call(c)
	case *If:
		f.branch(c)
	case *While:
		f.annotations(c.Invariants...)
		f.measure(c.Decreases)
		f.evaluate(c.Cond)
		literal, ok := c.Cond.(*BoolLit)
		f.loop(c.Body, ok && literal.Value)
	case *For:
		f.evaluate(c.Lo)
		f.evaluate(c.Hi)
		f.annotations(c.Invariants...)
		f.loop(c.Body, false)
	case *Throw:
		f.evaluate(c)
		f.leave(exit(c.Exception.Index))
	case *Try:
		f.try(c)
	case *Assert:
		f.annotations(c.Cond)
	case *Assume:
		f.annotations(c.Cond)
	case *Read:
		f.evaluate(c)
		f.mayLeave(EndOfInput)
		f.store(c.Target)
	case *Print:
		f.evaluate(c)
	case *Ghost:
		f.cmd(c.Cmd)
	}
	if !f.reached && isGhostCode(c) { // A run may skip it, and so get past.
		f.moveTo(before)
	}
}

func isGhostCode(c Cmd) bool {
	switch c := c.(type) {
	case *Ghost:
		return true
	case *Call:
		return c.Proc.Kind == Lemma
	}
	return false
}

func (f *inputFinder) call(c *Call) {
	f.evaluate(c)
	callee, before := f.summaries[c.Proc], f.here()
	for _, v := range callee.reads {
		f.read(v)
	}
	for way, assigned := range callee.assigns {
		if way != byReturn {
			f.assign(assigned...)
			f.mayLeave(way)
			f.moveTo(before)
		}
	}
	assigned, returns := callee.assigns[byReturn]
	if !returns {
		f.moveTo(nil)
	}
	f.assign(assigned...)
	f.store(c.Targets...)
}

func (f *inputFinder) branch(c *If) {
	before := f.here()
	var after *assignedSet
	for _, arm := range c.Arms {
		f.evaluate(arm.Cond)
		f.cmds(arm.Body)
		after = f.meet(after)
		f.moveTo(before)
	}
	f.cmds(c.Else)
	f.moveTo(f.meet(after))
}

func (f *inputFinder) loop(body []Cmd, endless bool) {
	after := f.here()
	exits := f.apart(body)
	if endless {
		after = exits[byBreak]
	}
	delete(exits, byBreak)
	delete(exits, byContinue)
	f.passOn(exits, nil)
	f.moveTo(after)
}

// apart analyses commands, and returns their exits instead of noting them.
func (f *inputFinder) apart(cmds []Cmd) map[exit]*assignedSet {
	outer := f.exits
	f.exits = map[exit]*assignedSet{}
	f.cmds(cmds)
	exits := f.exits
	f.exits = outer
	return exits
}

// passOn takes each of the exits, with more variables assigned on the way.
func (f *inputFinder) passOn(exits map[exit]*assignedSet, more []*Var) {
	for way, assigned := range exits {
		f.moveTo(assigned)
		f.assign(more...)
		f.leave(way)
	}
}

func (f *inputFinder) try(c *Try) {
	outer := f.exits
	pending := f.apart(c.Body)
	after := f.here()
	caught := make([]*assignedSet, len(c.Handlers))
	for i, handler := range c.Handlers {
		caught[i] = pending[exit(handler.Exception.Index)]
		delete(pending, exit(handler.Exception.Index))
	}
	f.exits = pending
	for i, handler := range c.Handlers {
		f.moveTo(caught[i])
		f.cmds(handler.Body)
		after = f.meet(after)
	}
	f.exits = outer

	// The finally part starts with what all ways into it have in common.
	f.moveTo(after)
	for _, assigned := range pending {
		f.moveTo(f.meet(assigned))
	}
	start := f.here()
	f.cmds(c.Finally)
	if !f.reached {
		return
	}
	gained := f.here().since(start)
	f.passOn(pending, gained)
	f.moveTo(after)
	f.assign(gained...)
}
