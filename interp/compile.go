package interp

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// The tree is compiled to closures of these three types, and variables to slots.
// Some functions that build them are marked go:noinline, because Go inlines
// nothing into the closures of a function that it has inlined.
type (
	exec func(*run) signal // a command
	eval func(*run) Value  // an expression
	test func(*run) bool   // a Boolean expression
)

// A signal is the way that a command ended.
type signal uint8

const (
	next signal = iota
	continued
	broke
	returned
	threw     // run.thrown says what
	undecided // it needed a value that is not known; run.fault says which
)

// A mode selects what is compiled in, so that a run pays only for what it uses.
type mode struct {
	check, trace bool
	ghosts       bool // ghost code is run; check implies it
	whole        bool // every routine, and not only those that the main program can reach
}

// code is a program compiled in one mode. Runs only read it.
type code struct {
	mode
	prog         *lang.Program
	globals      []Value // initial values
	procs        map[*lang.Proc]*routine
	functions    map[functionKey]*routine
	waiting      []func()           // to compile the routines that are only declared
	assigned     map[*lang.Var]bool // holds the ghost variables that some command assigns
	assuming     func() map[*lang.Proc]bool
	maxPayload   int
	maxNesting   int // of the closures around a call
	stackMask    int // a call whose depth has none of these bits gets a new stack
	keepsInputs  bool
	keepsOutputs bool
}

// A function is compiled with and without checks, since annotations that are
// checked by default want its requires checked, and code does not.
type functionKey struct {
	function *lang.Function
	checked  bool
}

// A routine is a compiled procedure, lemma, function or main program.
type routine struct {
	name      string
	span      lang.Span
	proc      *lang.Proc     // nil for a function
	function  *lang.Function // nil otherwise
	cycle     int
	params    int
	variables []*lang.Var // all but the bound names
	// initial is a new frame: the declaration's Vars, then hidden slots.
	initial []Value
	scratch struct{ start, size int } // for use within one command
	olds    map[oldKey]saved

	requires annotation
	measure  *measure // nil unless it is checked
	body     exec
	result   eval // of a function
	ensures  annotation
	throws   []throwsClause
}

// hide adds n slots to the frame and returns the first.
func (rt *routine) hide(n int) int {
	start := len(rt.initial)
	for range n {
		rt.initial = append(rt.initial, value.Unknown())
	}
	return start
}

// borrowScratch returns the first of n slots that the next command may overwrite.
func (rt *routine) borrowScratch(n int) int {
	if n > rt.scratch.size {
		rt.scratch.size = max(n, 2*rt.scratch.size)
		rt.scratch.start = rt.hide(rt.scratch.size)
	}
	return rt.scratch.start
}

// A compiler is the context of the node being compiled. It is passed by value,
// so a change holds for the nodes below.
type compiler struct {
	*code
	routine  *routine
	bound    []*lang.Var
	nesting  int
	repeats  bool     // the node may run more than once
	ghost    bool     // commands are ghost code
	total    bool     // an undefined operation is a violation, not an exception
	checked  bool     // applications check the function's requires
	atEntry  bool     // the state is that at entry, so old changes nothing
	old      bool     // inside old(...)
	mentions *[]place // collects the variables that may be unknown
}

func compile(prog *lang.Program, how mode) *code {
	program := &code{
		mode: how, prog: prog, assigned: assignedGhosts(prog),
		assuming: sync.OnceValue(func() map[*lang.Proc]bool { return assumingProcs(prog) }),
		procs:    map[*lang.Proc]*routine{}, functions: map[functionKey]*routine{},
	}
	for _, exception := range prog.Exceptions {
		program.maxPayload = max(program.maxPayload, len(exception.Payload))
	}
	program.globals = program.initialValues(prog.Globals)

	program.procRoutine(prog.Main)
	if how.whole {
		for _, p := range prog.Procs {
			program.procRoutine(p)
		}
		for _, f := range prog.Functions {
			program.functionRoutine(f, how.check)
		}
	}
	for i := 0; i < len(program.waiting); i++ {
		program.waiting[i]()
	}
	program.waiting = nil
	program.stackMask = (closuresPerStack - 1) >> bits.Len(uint(program.maxNesting))
	return program
}

// procRoutine returns the routine of p, which may not be compiled yet.
func (program *code) procRoutine(p *lang.Proc) *routine {
	if rt := program.procs[p]; rt != nil {
		return rt
	}
	rt := program.declare(p.Vars, p.Decreases)
	rt.name, rt.span, rt.proc, rt.cycle, rt.params = p.Name, p.Span, p, p.Cycle, len(p.Params)
	program.procs[p] = rt
	if lemma := p.Kind == lang.Lemma; program.ghosts || !lemma {
		c := compiler{code: program, routine: rt, ghost: lemma, total: lemma, checked: program.check, repeats: p.Kind != lang.MainProgram}
		program.waiting = append(program.waiting, func() { c.procedure(p) })
	}
	return rt
}

// functionRoutine returns a routine of f, which may not be compiled yet.
func (program *code) functionRoutine(f *lang.Function, checked bool) *routine {
	key := functionKey{f, checked}
	if rt := program.functions[key]; rt != nil {
		return rt
	}
	rt := program.declare(f.Vars, f.Decreases)
	rt.name, rt.span, rt.function, rt.cycle, rt.params = f.Name, f.Span, f, f.Cycle, len(f.Params)
	program.functions[key] = rt
	c := compiler{code: program, routine: rt, total: true, checked: checked, repeats: true}
	program.waiting = append(program.waiting, func() { c.function(f) })
	return rt
}

func (program *code) declare(vars []*lang.Var, decreases *lang.Measure) *routine {
	rt := &routine{initial: program.initialValues(vars), olds: map[oldKey]saved{}}
	for _, v := range vars {
		if v.Kind != lang.BoundVar {
			rt.variables = append(rt.variables, v)
		}
	}
	if program.check && decreases != nil {
		rt.measure = newMeasure(rt, decreases)
	}
	return rt
}

func (program *code) initialValues(vars []*lang.Var) []Value {
	values := make([]Value, len(vars))
	for i, v := range vars {
		values[i] = value.Zero(v.Type)
		if program.logical(v) || program.neverKnown(v) {
			values[i] = value.Unknown()
		}
	}
	return values
}

func (c compiler) function(f *lang.Function) {
	c.entryClauses(f.Requires)
	c.routine.result = c.expr(f.Body).asEval()
}

func (c compiler) procedure(p *lang.Proc) {
	rt := c.routine
	c.entryClauses(p.Requires)
	rt.body = c.block(p.Body)
	if c.ghost {
		rt.body = c.lenient(p.NameSpan, p.Body, rt.body, true)
	}
	if c.check {
		rt.ensures = c.annotation(p.Ensures...)
		for _, clause := range p.Throws {
			rt.throws = append(rt.throws, c.throwsClause(clause))
		}
	}
	rt.body = savingOlds(rt.olds, rt.body)
}

func (c compiler) entryClauses(requires []lang.Expr) {
	c.atEntry = true
	c.routine.requires = c.annotation(requires...)
	if m := c.routine.measure; m != nil {
		m.compile(c)
	}
}

// nested returns the context of a node's children.
func (c compiler) nested() compiler {
	c.nesting++
	return c
}

func (c compiler) binding(vars ...*lang.Var) compiler {
	c.bound = slices.Concat(c.bound, vars)
	return c
}

// excerpt returns a node's source text, cut down for use in a message.
func (program *code) excerpt(node lang.Node) string {
	const width = 100
	text := []rune(program.prog.Source.Excerpt(node.Where()))
	if len(text) > width {
		text = append(text[:width], '…')
	}
	return string(text)
}

// A place is where a variable is kept.
type place struct {
	v      *lang.Var
	slot   int
	global bool
}

func placeOf(v *lang.Var) place { return place{v, v.Slot, v.Kind == lang.GlobalVar} }

func (p *place) in(r *run) *Value {
	if p.global {
		return &r.globals[p.slot]
	}
	return &r.frame[p.slot]
}

// An oldKey names what old(...) reads: a variable, or else a built-in function.
type oldKey struct {
	v       *lang.Var
	builtin lang.Builtin
}

// saved is a hidden slot that is filled on entry.
type saved struct {
	slot    int
	current eval
}

// saveOnEntry returns the slot that holds the value which current had on entry.
func (rt *routine) saveOnEntry(key oldKey, current eval) int {
	if _, known := rt.olds[key]; !known {
		rt.olds[key] = saved{rt.hide(1), current}
	}
	return rt.olds[key].slot
}

func savingOlds(olds map[oldKey]saved, body exec) exec {
	if len(olds) == 0 {
		return body
	}
	var all []saved
	for _, old := range olds {
		all = append(all, old)
	}
	return func(r *run) signal {
		for _, old := range all {
			r.frame[old.slot] = old.current(r)
		}
		return body(r)
	}
}
