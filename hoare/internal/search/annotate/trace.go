package annotate

// This file runs the program to see which states its loops really meet.

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/runs/inputgen"
	"github.com/impexc/impexc/hoare/internal/runs/runner"
	"github.com/impexc/impexc/hoare/internal/search/invariants"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

const (
	enoughStates = 450
	enoughRuns   = 120
	maxRuns      = 600
	// The sampler starts with tiny inputs, on which too much is true by chance.
	// After a few of those it is wound forward.
	tinyRuns, skippedRuns = 20, 400
	firstRun              = 100_000 // steps; a program with no input has no other run
	laterRun              = 1000
	stepBudget            = 200_000
	// A run gives its first states at a loop, and then ever fewer. Those are drawn
	// at random, or all runs would give the same few values of a counter.
	denseStates, denseInOnlyRun = 3, 17
)

// A recorder follows runs.
type recorder struct {
	holes map[lang.Span]*hole
	seen  map[string]bool
	dense int
	rng   *rand.Rand

	// The rest describes the run under way.
	visits   map[*hole]int
	entries  [][]interp.Binding // the variables as each call under way began
	stdin    []value.Value
	outputs  []value.Value
	consumed int
	states   map[*hole][][]value.Value
	began    map[*hole][]interp.Binding // the variables as each loop with snapshots began
}

func (in *inference) trace(ctx context.Context) {
	r := &recorder{holes: map[lang.Span]*hole{}, seen: map[string]bool{}, rng: rand.New(rand.NewPCG(1, 1))}
	for _, h := range in.sketch.holes {
		if h.loop != nil && !h.loop.Closed {
			r.holes[h.owner.Where()] = h
		}
	}
	for _, j := range in.jobs {
		holes := slices.DeleteFunc(in.holesOf(j.proof), func(h *hole) bool { return h.loop.Closed })
		wanting := func(h *hole) bool { return len(h.loop.States) < enoughStates }
		sampler, limit, spent := inputgen.New(j.subject, 1), int64(firstRun), int64(0)
		varies := len(j.subject.Inputs) > 0 || sampler.Reads() || sampler.Chooses()
		for run := 0; len(holes) > 0 && run < maxRuns && spent < stepBudget && ctx.Err() == nil; run++ {
			if r.dense = denseInOnlyRun; varies {
				r.dense = denseStates
			}
			if run == tinyRuns {
				for range skippedRuns {
					sampler.Next()
				}
			}
			c := sampler.Next()
			if sampler.Chooses() && run%2 == 1 {
				c.Choices = mostlyTrue(c.Seed)
			}
			spent, limit = spent+r.follow(ctx, j.subject, c, limit, func(l *invariants.Loop) *[][]value.Value { return &l.States }), laterRun
			if !varies || run >= enoughRuns && !slices.ContainsFunc(holes, wanting) {
				break
			}
		}
		if given := in.primeModuli(j); len(given) > 0 && len(holes) > 0 {
			for run := 0; run < enoughRuns && ctx.Err() == nil; run++ {
				r.follow(ctx, j.subject, sampler.NextWith(given), laterRun, func(l *invariants.Loop) *[][]value.Value { return &l.ModularStates })
			}
		}
	}
}

// primeModuli gives a large prime to each input that is a modulus in an open condition.
func (in *inference) primeModuli(j *job) map[*lang.Var]value.Value {
	var goals []*formula.Term
	for _, c := range j.proof.Conditions {
		if slices.Contains(j.Open, c.Obligation) {
			goals = append(goals, c.Goal)
		}
	}
	moduli, given := invariants.Moduli(goals...), map[*lang.Var]value.Value{}
	for _, v := range j.subject.Inputs {
		if slices.Contains(moduli, j.proof.Start.State.Get(in.theory.Program.Location(v))) {
			given[v] = value.Int(invariants.LargePrime)
		}
	}
	return given
}

// mostlyTrue returns choices that keep a loop on * going, as fair ones seldom do.
func mostlyTrue(seed int64) []value.Value {
	rng := rand.New(rand.NewPCG(uint64(seed), 0))
	choices := make([]value.Value, rng.IntN(80))
	for i := range choices {
		choices[i] = value.Int(rng.Int64N(16) - 4)
	}
	return choices
}

// follow adds the states of a run to the list that into picks of each loop.
func (r *recorder) follow(ctx context.Context, subject *runner.Subject, c runner.Case, limit int64, into func(*invariants.Loop) *[][]value.Value) (steps int64) {
	r.began = map[*hole][]interp.Binding{}
	r.visits, r.states = map[*hole]int{}, map[*hole][][]value.Value{}
	r.entries, r.stdin, r.outputs, r.consumed = [][]interp.Binding{subject.Bindings(c)}, c.Stdin, nil, 0
	options := subject.Options(c, limit)
	options.Trace = r.observe
	result, err := subject.Machine.Run(ctx, options)
	if err != nil || result.Unconfirmed {
		return limit
	}
	for h, states := range r.states {
		for _, state := range states {
			if key := fmt.Sprintf("%d %v", h.at.Start, value.Array(state...)); !r.seen[key] {
				r.seen[key], *into(h.loop) = true, append(*into(h.loop), state)
			}
		}
	}
	return result.Steps
}

func (r *recorder) observe(e interp.Event) {
	switch e.Kind {
	case interp.CallEvent:
		r.entries = append(r.entries[:min(e.Depth, len(r.entries))], e.Variables())
	case interp.ReadEvent:
		r.consumed++
	case interp.PrintEvent:
		r.outputs = append(r.outputs, printed(e)...)
	case interp.GuardEvent:
		maps.DeleteFunc(r.began, func(inner *hole, _ []interp.Binding) bool {
			return e.Span.Start < inner.owner.Where().Start && inner.owner.Where().End <= e.Span.End
		})
		h := r.holes[e.Span]
		if h == nil {
			return
		}
		if len(h.snapshots) > 0 && r.began[h] == nil {
			r.began[h] = e.Variables()
		}
		if r.visits[h]++; r.rng.IntN(r.visits[h]) < r.dense {
			if state := r.state(h, e); state != nil {
				r.states[h] = append(r.states[h], state)
			}
		}
	}
}

// printed returns the integers that a print wrote. Its text has them last, unless
// they are mixed with other numbers; a wrong guess only loses a candidate.
func printed(e interp.Event) []value.Value {
	var numbers []value.Value
	for _, word := range strings.Fields(strings.NewReplacer(",", " ", `"`, " ").Replace(e.Text())) {
		if v, err := value.Parse(word); err == nil && v.Kind() == value.IntKind {
			numbers = append(numbers, v)
		}
	}
	count := 0
	for _, arg := range e.Node.(*lang.Print).Args {
		if _, isText := arg.(*lang.Text); !isText && arg.Type() == intType {
			count++
		}
	}
	numbers = append(make([]value.Value, count), numbers...)
	return numbers[len(numbers)-count:]
}

// maxStateSize leaves out states whose huge values would make candidates slow to try.
const maxStateSize = 200

func (r *recorder) state(h *hole, e interp.Event) []value.Value {
	now, state, size := e.Variables(), make([]value.Value, len(h.args)), 0
	for i, arg := range h.args {
		switch arg := arg.(type) {
		case *lang.Ref:
			if saved := i - (len(h.args) - len(h.snapshots)); saved >= 0 {
				state[i] = valueOf(h.snapshots[saved].of, r.began[h])
			} else {
				state[i] = valueOf(arg.Var, now)
			}
		case *lang.Old:
			state[i] = valueOf(arg.X.(*lang.Ref).Var, r.entries[min(e.Depth, len(r.entries)-1)])
		case *lang.ApplyBuiltin:
			switch arg.Builtin {
			case lang.Inputs:
				state[i] = value.Array(r.stdin...)
			case lang.Outputs:
				state[i] = value.Array(r.outputs...)
			default:
				state[i] = value.Int(int64(r.consumed))
			}
		}
		if size += sizeOf(state[i]); size > maxStateSize {
			return nil
		}
	}
	return state
}

func sizeOf(v value.Value) int {
	size := 1
	switch _, small := v.Int64(); {
	case v.Kind() == value.ArrayKind:
		for i := 0; i < v.Len() && size <= maxStateSize; i++ {
			size += sizeOf(v.At(i))
		}
	case v.Kind() == value.IntKind && !small:
		size += v.Big().BitLen() / 4
	}
	return size
}

// valueOf finds a variable of the copy among those of the original.
func valueOf(v *lang.Var, bindings []interp.Binding) value.Value {
	for _, b := range slices.Backward(bindings) {
		if b.Var != nil && b.Var.Span == v.Span && b.Name == v.Name {
			return b.Value
		}
	}
	return value.Zero(v.Type)
}
