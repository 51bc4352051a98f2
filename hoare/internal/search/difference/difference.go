// Package difference looks for a start from which the two sides of an equiv end
// differently, and makes it small. Samples, commands and models only propose: a
// Difference is two runs that the interpreter made.
package difference

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/runs/inputgen"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// Budgets are in the interpreter's steps, so that what is found does not
// depend on the machine's load.
const (
	longRuns       = 5_000_000 // shared by the runs that models propose
	shortRun       = 20_000
	commandRun     = 1000 // many commands keep a loop from ending
	sampleBudget   = 2_000_000
	sampleCount    = 1000
	randomCommands = 300
	casesEach      = 12 // for each choice of commands
	maxSimple      = 200
	shrinkTries    = 2000
)

// A Search holds the first Difference that it finds, for one equiv.
type Search struct {
	equiv    *semantics.Equivalence
	params   []*lang.Var // of type cmd
	vars     []*lang.Var // by Slot
	inputs   []*lang.Var
	compared map[*lang.Var]bool
	family   family

	instances []*instance // each is compiled when it is first run
	patience  int64
	found     *witness
}

// NewSearch has tried nothing yet.
func NewSearch(e *semantics.Equivalence) *Search {
	syntax := e.Program.Syntax
	s := &Search{equiv: e, vars: slices.Clone(e.Decl.Vars), compared: map[*lang.Var]bool{}, patience: longRuns}
	s.family = family{exceptions: syntax.Exceptions, constants: []*big.Int{big.NewInt(0), big.NewInt(1)}, rng: rand.New(rand.NewPCG(1, 0))}
	for _, l := range e.Compared {
		s.compared[l.Var] = true
	}
	for _, v := range slices.Concat(s.vars, syntax.Globals) {
		switch {
		case v.Type.Base == lang.CmdType:
			s.params = append(s.params, v)
		case v.Kind != lang.BoundVar:
			s.inputs = append(s.inputs, v)
		}
	}
	if len(s.params) == 0 {
		s.addInstance(nil)
		return s
	}
	s.widen()
	simple := [][]command{nil}
	for n := range s.params {
		simple = append(simple, s.family.simple(n+1))
	}
	for kind := range min(len(simple[1]), maxSimple) {
		s.addInstance(func(n int) command { return simple[n][kind] })
	}
	return s
}

// Found reports whether there is a Difference.
func (s *Search) Found() bool { return s.found != nil }

// widen gives commands a variable and an exception that the file does not mention.
func (s *Search) widen() {
	decl, source := s.equiv.Decl, s.equiv.Program.Syntax.Source
	other := &lang.Var{Name: unusedName("other", source.Text), Kind: lang.StateVar, Slot: len(s.vars)}
	s.vars, s.inputs = append(s.vars, other), append(s.inputs, other)
	s.compared[other] = decl.Observe == nil && decl.Relation&lang.WeakForState == 0
	f := &s.family
	f.variables = slices.DeleteFunc(slices.Clone(s.inputs), func(v *lang.Var) bool { return v.Ghost })
	f.exceptions = append(slices.Clone(f.exceptions), &lang.Exception{Name: unusedName("Other", source.Text), Index: len(f.exceptions)})
	lang.Inspect(decl, func(n lang.Node) bool {
		if literal, isInt := n.(*lang.IntLit); isInt {
			f.constants = append(f.constants, literal.Value)
		}
		return true
	})
}

// addInstance adds one with a command for each parameter, numbered from 1.
func (s *Search) addInstance(choose func(n int) command) {
	commands := make([]command, len(s.params))
	for i := range commands {
		commands[i] = choose(i + 1)
	}
	s.instances = append(s.instances, &instance{commands: commands})
}

// TryRandomCommands samples again, with longer commands than the search starts with.
func (s *Search) TryRandomCommands(ctx context.Context) {
	if len(s.params) == 0 {
		return
	}
	for range randomCommands {
		s.addInstance(s.family.random)
	}
	s.TrySamples(ctx)
}

func (s *Search) try(ctx context.Context, in *instance, start runner.Case, maxSteps int64) (steps int64) {
	if s.found != nil {
		return 0
	}
	if in.sides[0] == nil {
		*in = *s.instance(in.commands)
	}
	s.found, steps = s.run(ctx, in, start, maxSteps)
	return steps
}

// tryLong runs one start with every instance.
func (s *Search) tryLong(ctx context.Context, start runner.Case) {
	for _, in := range s.instances {
		limit := max(s.patience, shortRun)
		if len(s.params) > 0 {
			limit = commandRun
		}
		s.patience -= s.try(ctx, in, start, limit)
	}
}

// TryModel runs the start that a model of a product's formulas gives.
func (s *Search) TryModel(ctx context.Context, product *vcgen.Product, model formula.Model) {
	if model == nil {
		return
	}
	initial := func(l *semantics.Location, sort lang.Type) value.Value {
		if l != nil {
			if v, given := model[product.Start.State.Get(l)]; given {
				return v
			}
		}
		return value.Zero(sort)
	}
	program := s.equiv.Program
	start := runner.Case{Stdin: runner.Elements(initial(program.Inputs, program.Inputs.Type))}
	for _, v := range s.inputs {
		start.Inputs = append(start.Inputs, initial(program.Location(v), v.Type))
	}
	s.tryLong(ctx, start)
}

// TrySamples runs generated starts, with each choice of commands so far.
func (s *Search) TrySamples(ctx context.Context) {
	// The sampler looks through one body for constants, and for a read.
	decl := s.equiv.Decl
	body := slices.Concat(decl.Left, decl.Right)
	cases, limit := sampleCount, int64(shortRun)
	if len(s.params) > 0 {
		simple := s.family.simple(1)
		body, cases, limit = slices.Concat(instantiate(body, nil), simple[len(simple)-1].body), casesEach, commandRun
	}
	sampler := inputgen.New(s.subject(body), 1)
	s.tryLong(ctx, sampler.Next())
	var spent int64
	for range cases {
		for _, in := range s.instances {
			if s.found != nil || spent > sampleBudget || ctx.Err() != nil {
				return
			}
			spent += s.try(ctx, in, sampler.Next(), limit)
		}
	}
}

// Shrunk returns the Difference that was found, if any, with its commands and
// its start as simple as one change at a time gets them.
func (s *Search) Shrunk(ctx context.Context) *Difference {
	w := s.found
	if w == nil {
		return nil
	}
	tries, spent := 0, int64(0)
	improves := func(in *instance, start runner.Case) bool {
		if tries++; tries > shrinkTries || spent > longRuns {
			return false
		}
		simpler, steps := s.run(ctx, in, start, 2*w.steps+100)
		if spent += steps; simpler != nil {
			w = simpler
		}
		return simpler != nil
	}
	for i := range s.params {
		for _, c := range s.family.simple(i + 1) {
			commands := slices.Clone(w.instance.commands)
			if commands[i] = c; tries >= maxSimple || improves(s.instance(commands), w.start) {
				break
			}
		}
	}
	for improved := true; improved; {
		improved = false
		for start := range w.start.Simpler() {
			if improved = improves(w.instance, start); improved || tries > shrinkTries {
				break
			}
		}
	}
	return s.withoutUnused(w.Difference)
}

// withoutUnused leaves out the variable that widen added, unless a command mentions it.
func (s *Search) withoutUnused(d *Difference) *Difference {
	if len(s.params) == 0 {
		return d
	}
	other := s.vars[len(s.vars)-1]
	if !slices.ContainsFunc(d.Commands, func(c Command) bool { return unusedName(other.Name, c.Text) != other.Name }) {
		for _, list := range []*[]interp.Binding{&d.Inputs, &d.Outcomes[0].State, &d.Outcomes[1].State} {
			*list = slices.DeleteFunc(*list, func(b interp.Binding) bool { return b.Var == other })
		}
	}
	return d
}
