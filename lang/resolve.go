package lang

import (
	"maps"
	"slices"
)

// A resolver replaces the parser's stand-ins by what their names mean, and
// gives each variable its slot. What it cannot resolve it reports and replaces
// by something harmless, so that later passes can find more errors.
type resolver struct {
	*reporter
	program    *Program
	globals    map[string]*Var
	exceptions map[string]*Exception
	callables  map[string]Decl // each a *Function or a *Proc
	declared   int             // how many exceptions are built in or declared

	scope
}

// A scope is the state of resolving one declaration.
type scope struct {
	visible  map[string]*Var
	vars     *[]*Var
	place    place
	assigned map[*Var]bool
	loops    int // loops around the command
	depth    int // expressions around the expression
}

// A place decides which names can be used, and what an unknown name is.
type place int

const (
	inState    place = iota // the main program, an equiv or a theorem
	inBody                  // of a procedure or lemma
	inFunction              // anywhere in it
	inEntry                 // requires or decreases of a procedure
	inEnsures
	inThrows
)

func resolveNames(report *reporter, program *Program) {
	r := &resolver{
		reporter: report, program: program,
		globals: map[string]*Var{}, exceptions: map[string]*Exception{}, callables: make(map[string]Decl, len(program.Decls)),
	}
	r.declareAll()
	r.declared = len(program.Exceptions)
	for _, unit := range program.units() {
		switch unit := unit.(type) {
		case *Function:
			r.function(unit)
		case *Proc:
			r.proc(unit)
		case *Equiv:
			r.equiv(unit)
		case *Theorem:
			r.theorem(unit)
		}
	}
}

func (r *resolver) declareAll() {
	program := r.program
	r.exception(&Exception{Name: "DivByZero"})
	r.exception(&Exception{Name: "IndexOutOfRange", Payload: []Type{intType}})
	r.exception(&Exception{Name: "EndOfInput"})
	claims := map[string]Decl{}
	for _, decl := range program.Decls {
		switch d := decl.(type) {
		case *Exception:
			if earlier := r.exception(d); earlier.Index <= EndOfInput {
				r.errorf(codeName, d, "%s is built in, and needs no declaration", quoted(d.Name))
			} else if earlier != d {
				r.duplicate(d, d.Name, earlier)
			}
		case *VarDecl:
			for _, v := range d.Vars {
				declare(r, r.globals, v.Name, v, v)
				v.Slot = len(program.Globals)
				program.Globals = append(program.Globals, v)
			}
		case *Function:
			declare(r, r.callables, d.Name, d.NameSpan, decl)
			program.Functions = append(program.Functions, d)
		case *Proc:
			declare(r, r.callables, d.Name, d.NameSpan, decl)
			program.Procs = append(program.Procs, d)
		case *Equiv:
			declare(r, claims, d.Name, d.NameSpan, decl)
			program.Equivs = append(program.Equivs, d)
		case *Theorem:
			declare(r, claims, d.Name, d.NameSpan, decl)
			program.Theorems = append(program.Theorems, d)
		}
	}
}

func declare[N Node](r *resolver, names map[string]N, name string, at Node, meaning N) {
	if earlier, taken := names[name]; taken {
		r.duplicate(at, name, earlier)
		return
	}
	names[name] = meaning
}

func (r *resolver) duplicate(at Node, name string, earlier Node) {
	r.errorf(codeName, at, "%s is already declared, on line %d", quoted(name), r.line(earlier))
}

// exception returns what a mention stands for; the first one stands for itself.
func (r *resolver) exception(mention *Exception) *Exception {
	known, ok := r.exceptions[mention.Name]
	if !ok {
		mention.Index = len(r.program.Exceptions)
		r.exceptions[mention.Name] = mention
		r.program.Exceptions = append(r.program.Exceptions, mention)
		return mention
	}
	if known.Index >= r.declared && mention.Start < known.Start {
		known.Span = mention.Span
	}
	return known
}

func (r *resolver) open(vars *[]*Var, place place, params ...[]*Var) {
	r.scope = scope{visible: map[string]*Var{}, vars: vars, place: place, assigned: map[*Var]bool{}}
	for _, v := range slices.Concat(params...) {
		declare(r, r.visible, v.Name, v, v)
		r.giveSlot(v)
	}
}

func (r *resolver) giveSlot(v *Var) {
	v.Slot = len(*r.vars)
	*r.vars = append(*r.vars, v)
}

// bind makes names visible, hiding outer ones, until its result is called.
func (r *resolver) bind(vars ...*Var) (unbind func()) {
	hidden := make([]*Var, len(vars))
	firstSlot := len(*r.vars)
	for i, v := range vars {
		hidden[i] = r.visible[v.Name]
		if hidden[i] != nil && hidden[i].Slot >= firstSlot {
			r.duplicate(v, v.Name, hidden[i])
		}
		r.visible[v.Name] = v
		r.giveSlot(v)
	}
	return func() {
		for i, v := range slices.Backward(vars) {
			if r.visible[v.Name] = hidden[i]; hidden[i] == nil {
				delete(r.visible, v.Name)
			}
		}
	}
}

func (r *resolver) function(f *Function) {
	r.open(&f.Vars, inFunction, f.Params)
	r.exprs(f.Requires)
	r.measure(f.Decreases)
	f.Body = r.expr(f.Body)
}

func (r *resolver) proc(p *Proc) {
	if p.Kind == MainProgram {
		r.open(&p.Vars, inState)
		r.exprs(p.Requires)
		r.cmds(p.Body)
		r.exprs(p.Ensures)
		r.throws(p.Throws)
		return
	}
	r.open(&p.Vars, inEntry, p.Params, p.Results)
	r.exprs(p.Requires)
	r.measure(p.Decreases)
	r.place = inEnsures
	r.exprs(p.Ensures)
	r.place = inThrows
	r.throws(p.Throws)
	r.place = inBody
	r.cmds(p.Body)
	for _, v := range p.Vars {
		if v.Kind == LocalVar && !r.assigned[v] && !r.full() {
			hint := r.nearVariable(v.Name)
			if hint == "" {
				hint = "; a procedure sees only its own variables and those declared with `var`"
			}
			r.errorf(codeName, v, "%s is read but never assigned in %s%s", quoted(v.Name), quoted(p.Name), hint)
		}
	}
}

func (r *resolver) throws(clauses []*ThrowsClause) {
	for _, clause := range clauses {
		clause.Exception = r.exception(clause.Exception)
		unbind := r.bind(clause.Binds...)
		if clause.Cond != nil {
			clause.Cond = r.expr(clause.Cond)
		}
		unbind()
	}
}

func (r *resolver) measure(m *Measure) {
	if m != nil {
		r.exprs(m.Parts)
	}
}

func (r *resolver) equiv(e *Equiv) {
	r.open(&e.Vars, inState, e.Params)
	for _, v := range e.Params {
		if global, taken := r.globals[v.Name]; taken {
			r.duplicate(v, v.Name, global)
		}
	}
	r.exprs(e.Requires)
	r.cmds(e.Left)
	r.cmds(e.Right)
	runsAnything := slices.ContainsFunc(e.Params, func(v *Var) bool { return v.Type == cmdType })
	for i, mention := range e.Observe {
		// A misspelt name is a new variable, on which both sides agree.
		if r.visible[mention.Name] == nil && r.globals[mention.Name] == nil && !runsAnything && len(r.warnings) < maxErrors {
			r.warn(codeUnmentioned, mention.Span, quoted(mention.Name)+" is observed, but neither side mentions it"+r.nearVariable(mention.Name))
		}
		e.Observe[i] = r.variable(mention)
	}
}

func (r *resolver) theorem(t *Theorem) {
	r.open(&t.Vars, inState)
	binders := map[string]*TermBinder{}
	for _, binder := range t.Binders {
		declare(r, binders, binder.Name, binder, binder)
		r.termType(binder.From)
		r.termType(binder.To)
	}
	Inspect(t, func(n Node) bool {
		term, ok := n.(*TermSyntax)
		if !ok {
			return true
		}
		if term.Location != nil {
			term.Location = r.variable(term.Location)
		}
		if term.Exception != nil {
			term.Exception = r.exception(term.Exception)
		}
		r.cmds(term.Block)
		return term.Form != BlockTerm
	})
}

func (r *resolver) termType(t *TermType) {
	if t.Exception != nil {
		t.Exception = r.exception(t.Exception)
	}
	for _, part := range t.Parts {
		r.termType(part)
	}
}

// variable returns what a mention stands for. The first mention of a state
// variable or a local stands for itself, as does one that is in error.
func (r *resolver) variable(mention *Var) *Var {
	name := mention.Name
	v, global := r.visible[name], r.globals[name]
	switch {
	case v != nil && v.Type == cmdType:
		r.errorf(codeType, mention, "%s is a command, which can only be run, as %s", quoted(name), quoted(name+"()"))
	case v != nil && v.Kind == ResultVar && r.place == inEntry:
		r.errorf(codeName, mention, "`requires` and `decreases` speak of the state at entry, so they cannot mention the result %s", quoted(name))
	case v != nil && v.Kind == ResultVar && r.place == inThrows:
		r.errorf(codeName, mention, "a `throws` clause cannot mention the result %s: a call that throws gives no results", quoted(name))
	case v != nil:
		return v
	case r.place == inFunction:
		r.errorf(codeName, mention, "%s is not a parameter, and a function reads only its parameters%s", quoted(name), r.nearVariable(name))
	case global != nil:
		return global
	case r.place == inState || r.place == inBody:
		if r.place == inBody {
			mention.Kind = LocalVar
		}
		r.visible[name] = mention
		r.giveSlot(mention)
	default:
		r.errorf(codeName, mention, "a contract can mention only parameters, results and variables declared with `var`, and %s is none of these%s",
			quoted(name), r.nearVariable(name))
	}
	return mention
}

func (r *resolver) nearVariable(name string) string {
	if r.full() {
		return ""
	}
	if hint := notationHint(name); hint != "" {
		return hint
	}
	return didYouMean(name, slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(r.visible)), maps.Keys(r.globals))))
}
