package alignment

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/runs/inputgen"
	"github.com/impexc/impexc/hoare/internal/search/difference"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/hoare/internal/solvertest"
	"github.com/impexc/impexc/internal/progen"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

var (
	pairs = flag.Int("pairs", 40, "how many random pairs each property test tries")
	seed  = flag.Uint64("seed", 1, "the seed of the property tests")
)

var (
	tokenPattern = regexp.MustCompile(`\w+\(\)|\w+|[<>=!]=+|:=|=>|[-+*<>]`)
	neighbours   = [][]string{
		{"0", "1", "2"}, {"+", "-", "*"}, {"<", "<=", "!=", ">", ">=", "=="}, {"true", "false"},
		{"break", "continue", "skip", "return"}, {"f()", "g()", "skip"}, {"x", "y", "i", "n", "s"},
	}
)

func pick[T any](rng *rand.Rand, from []T) T { return from[rng.IntN(len(from))] }

func equivOf(t *testing.T, program *lang.Program, index int) *core.Equiv {
	t.Helper()
	file, err := core.Open(program, program.Equivs[index].Name)
	if err != nil {
		t.Fatal(err)
	}
	return file.Equivs()[0]
}

// mutated changes one token of text to a like one.
func mutated(rng *rand.Rand, text string) string {
	tokens := tokenPattern.FindAllStringIndex(text, -1)
	for range len(tokens) {
		at := pick(rng, tokens)
		for _, alike := range neighbours {
			if slices.Contains(alike, text[at[0]:at[1]]) {
				return text[:at[0]] + pick(rng, alike) + text[at[1]:]
			}
		}
	}
	return text
}

// oddPlans are mixtures that the search never proposes, and that the core accepts all the same.
func oddPlans(rng *rand.Rand) (plans []plan) {
	coin := func() bool { return rng.IntN(2) == 0 }
	for range 3 {
		plans = append(plans, plan{vcgen.Plan{
			Fold: coin(), Rotate: coin(), Bare: coin(), Doubled: [2]bool{coin(), coin()}, Bound: rng.IntN(3) * rng.IntN(2),
			Unreachable: func(*vcgen.Hypothesis) bool { return coin() }, Peel: func(int, *semantics.Term) bool { return coin() },
		}, "odd"})
	}
	return plans
}

// provedBySomePlan tries the plans with no search before them, which would
// keep a false claim from ever reaching them.
func provedBySomePlan(t *testing.T, rng *rand.Rand, solver *evidence.Solver, e *core.Equiv) bool {
	t.Helper()
	d := newDecision(solver, e, Options{})
	d.effort, d.deadline = prover.Quick, time.Now().Add(time.Second/2)
	for _, p := range slices.Concat([]plan{plain}, d.plans(t.Context()), oddPlans(rand.New(rand.NewPCG(rng.Uint64(), 0)))) {
		if d.search = difference.NewSearch(e.Terms()); d.goesOn() {
			d.try(t.Context(), p, true)
		}
	}
	if d.err != nil {
		t.Fatal(d.err)
	}
	return d.best.Proved()
}

// checkRuns fails if runs tell the sides of e apart, or if one side ends
// quickly where the other is still going after far longer.
func checkRuns(t *testing.T, e *semantics.Equivalence) {
	t.Helper()
	s := difference.NewSearch(e)
	s.TrySamples(t.Context())
	if s.TryRandomCommands(t.Context()); s.Found() {
		t.Fatalf("proved, but %+v\n%s", s.Shrunk(t.Context()), e.Program.Syntax.Source.Text)
	}
	sampler := inputgen.New(s.Sides(0)[0], 2)
	for i := range 30 {
		start, sides := sampler.Next(), s.Sides(i)
		outcome := func(side int, maxSteps int64) interp.Outcome {
			result, err := sides[side].Run(t.Context(), start, maxSteps)
			if err != nil {
				t.Fatal(err)
			}
			return result.Outcome
		}
		for side := range sides {
			if quick := outcome(side, 200); (quick == interp.Normal || quick == interp.Uncaught) && outcome(1-side, 1_000_000) == interp.Limit {
				t.Fatalf("proved, but only the %s side ends from %v\n%s", sideNames[side], start, e.Program.Syntax.Source.Text)
			}
		}
	}
}

// checkProperty holds each equiv that some plan proves against its runs.
func checkProperty(t *testing.T, generate func(*rand.Rand) (source string, equiv int)) {
	t.Helper()
	solver, rng, proved := solvertest.Start(t), rand.New(rand.NewPCG(*seed, 0)), 0
	for tried := 0; tried < *pairs; {
		source, index := generate(rng)
		program, err := lang.Parse("pair.imp", []byte(source))
		if err != nil {
			continue
		}
		tried++
		if e := equivOf(t, program, index); provedBySomePlan(t, rng, solver, e) {
			proved++
			checkRuns(t, e.Terms())
		}
	}
	if t.Logf("%d of %d proved", proved, *pairs); proved == 0 || proved == *pairs {
		t.Error("the pairs should be a mix of true and false claims")
	}
}

func TestProvedRandomBlocksAgree(t *testing.T) {
	t.Parallel()
	rewrites := []string{"%s", "try %s finally skip end", "for once in 0..1 do %s end", "if true then %s end"}
	checkProperty(t, func(rng *rand.Rand) (string, int) {
		text := progen.Program(rng, progen.Config{Size: 3, NoAnnotations: true, NoChoices: true, NoFunctions: true})
		program, err := lang.Parse("random.imp", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		var source strings.Builder
		for _, decl := range program.Decls {
			fmt.Fprintln(&source, text[decl.Where().Start:decl.Where().End])
		}
		body := program.Main.Body
		left := text[body[0].Where().Start:body[len(body)-1].Where().End]
		right := fmt.Sprintf(pick(rng, rewrites), left)
		for range rng.IntN(3) {
			right = mutated(rng, right)
		}
		return fmt.Sprintf("%sequiv e do\n%s\nend === do\n%s\nend\n", &source, left, right), 0
	})
}

func TestProvedNearMissesAgree(t *testing.T) {
	t.Parallel()
	archive, err := txtar.ParseFile("../../../../cmd/impexc/testdata/cases/equiv_corners.txtar")
	if err != nil {
		t.Fatal(err)
	}
	// A proof that rests on a function or a lemma is not judged here.
	files := slices.DeleteFunc(archive.Files, func(f txtar.File) bool {
		return !regexp.MustCompile(`^// verify: proved\n(?s:.*)(while|for|proc) `).Match(f.Data) || strings.Contains(string(f.Data), "function")
	})
	checkProperty(t, func(rng *rand.Rand) (string, int) {
		text := string(pick(rng, files).Data)
		program, err := lang.Parse("law.imp", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		index := rng.IntN(len(program.Equivs))
		at := program.Equivs[index].Span
		return text[:at.Start] + mutated(rng, text[at.Start:at.End]) + text[at.End:], index
	})
}

func symbolOf(loop *vcgen.Loop, name string) *formula.Term {
	return loop.Forgotten[slices.IndexFunc(loop.Forgotten, func(b vcgen.Binding) bool { return b.Location.Name == name })].Value
}

func TestProposedCandidatesAreCheckedAndUsed(t *testing.T) {
	t.Parallel()
	program, err := lang.Parse("squares.imp", []byte(`equiv e observe s
		do i := 0; while i < n do s := s + i * i; i := i + 1 end end
		=== do j, q := 0, 0; while j < n do s := s + q; q := q + 2 * j + 1; j := j + 1 end end`))
	if err != nil {
		t.Fatal(err)
	}
	solver := solvertest.Start(t)
	for name, test := range map[string]struct {
		candidate func(i, q *formula.Term) *formula.Term
		proved    bool
	}{
		"true":          {func(i, q *formula.Term) *formula.Term { return formula.Eq(q, formula.Mul(i, i)) }, true},
		"not inductive": {formula.Eq, false},
		"false":         {func(_, _ *formula.Term) *formula.Term { return formula.False }, false},
	} {
		propose := func(_ context.Context, pair Pair) []*formula.Term {
			return []*formula.Term{test.candidate(symbolOf(pair.Left, "i"), symbolOf(pair.Right, "q"))}
		}
		result, err := Decide(t.Context(), solver, equivOf(t, program, 0), Options{Timeout: time.Minute, Propose: propose})
		if err != nil || result.Difference != nil || result.Proved() != test.proved {
			t.Errorf("with a candidate that is %s: %+v, %v", name, result, err)
		}
	}
}
