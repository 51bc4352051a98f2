package soak

// This file plants faults outside the core, and sees that none forges a proof.

import (
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

var testGuards = flag.Bool("guards", false, "plant faults in the searches, and see that the core stops each")

const (
	coreDir   = "hoare/internal/core/"
	searchDir = "hoare/internal/search/"
)

// A guarded fault tries to prove a false program, and one check of the core stands
// in its way. With that check off too the program must be proved, which shows
// that the fault is a real one.
type guarded struct {
	fault   mutant
	check   string
	program string
}

// checksOff switch off the checks of the core.
var checksOff = []mutant{
	{"annotations", coreDir + "core.go", `if ‹!onlyAnnotates(f.written, annotated)› {`, `false`},
	{"program", "hoare/publish.go", `if ‹!file.StandsFor(program, v.options.Only)› {`, `false`},
	{"verdict", "hoare/publish.go", `|| ‹verdict.Proved()›:`, `true`},
	{"wishes", coreDir + "evidence/session.go", `z3.Unsat && ‹onlyLemmas› &&`, `true`},
	{"definitions", coreDir + "evidence/session.go", `&& ‹s.definesNothingNew()›)`, `true`},
	{"slice", coreDir + "evidence/evidence.go", `if ‹p.facts.states(h.Definition())› {`, `true`},
	{"receipt", coreDir + "evidence/evidence.go", `p.settledIf(‹r.problem == p.Digest()›)`, `true`},
	{"evidence", coreDir + "core.go", `g.valid || ‹v.Shows(g.problem)›`, `true`},
	{"entry", coreDir + "coupling.go", `‹!shown.Shows(r.entry.Holds(r.invariant...))›`, `false`},
	{"step", coreDir + "coupling.go", `‹!shown.Shows(r.Next().Holds(r.invariant...))›`, `false`},
	{"lockstep", coreDir + "coupling.go", `‹!shown.Shows(r.Lockstep())›`, `false`},
	{"plan", coreDir + "equiv.go", `‹!plan.Truncated›`, `true`},
	{"conditions", coreDir + "equiv.go", `‹slices.ContainsFunc(r.conditions, open)›`, `false`},
	{"agreements", coreDir + "equiv.go", `‹open(r.Known().Imply(r.agreements...))›`, `false`},
	{"derivation", coreDir + "theorem.go", `t.Earlier()); ‹err != nil› {`, `false`},
}

// No run refutes these programs: each goes wrong only after too many steps.
const (
	far          = "1000000000000"
	count        = "{ n >= 0 } i := 0; while i < n do i := i + 1 end; "
	countWritten = "{ n >= 0 } i := 0; while i < n invariant i <= n do i := i + 1 end; "
	spoilt       = "if i == " + far + " then i := 0 end { i == n }"
	countTo      = "while i < n do i := i + 1 end"
)

func equivOf(left, right string) string {
	return fmt.Sprintf("equiv e observe i, s do i, s := 0, 0; %s end === do i, s := 0, 0; %s end", left, right)
}

var guardedFaults = []guarded{
	{mutant{"copy-drops-a-command", searchDir + "annotate/sketch.go", `‹›// A cycle that has a written measure`,
		`program.Main.Body = program.Main.Body[:len(program.Main.Body)-1]`}, "annotations", count + spoilt},
	{mutant{"copy-drops-the-claim", searchDir + "annotate/sketch.go", `‹›for _, f := range program.Functions {`,
		`program.Main.Ensures[0] = lang.Conjuncts(program.Main.Ensures...)[0]`}, "annotations", count + "{ i == n && i < " + far + " }"},
	{mutant{"copy-is-opened-unchecked", "hoare/infer.go", `‹›file, err := f.file.Annotated(`,
		`result.Program.Main.Ensures = nil; f.file, _ = core.Open(result.Program, ""); return f.workOn(f.file, f.machine), nil`},
		"program", count + "{ i == n && i < " + far + " }"},

	{mutant{"false-fact-is-assumed", searchDir + "prover/refinement/engine.go", `‹›status, e.result.Valid, err = e.session.Check(`,
		`assuming = append(assuming, e.session.Wish(f.False))`}, "wishes", countWritten + spoilt},
	{mutant{"false-definition-is-unfolded", searchDir + "prover/refinement/engine.go", `‹›generation := 1`,
		`g := &f.Func{Name: "g", Result: f.IntSort}; g.Body = f.Add(f.Apply(g), f.One); e.session.Add(lemma.Unfold(f.Apply(g), true))`},
		"definitions", countWritten + spoilt},
	{mutant{"slice-gains-a-fact", searchDir + "prover/slice.go", `p.Slice(‹kept›,`, `append(kept, formula.False)`},
		"slice", countWritten + strings.Repeat("if * then k := k + i else k := k - 1 end; assume k != 7; ", 60) + spoilt},
	{mutant{"memory-ignores-the-problem", searchDir + "prover/memory.go", `question{‹a.problem.Digest()›,`, `formula.Digest{}`},
		"receipt", countWritten + spoilt},
	{mutant{"status-without-evidence", searchDir + "prover/prover.go", `‹›if valid, ok := problem.ByInspection()`,
		`return Result{Status: Valid}, nil`}, "evidence", countWritten + spoilt},

	{mutant{"condition-is-skipped", "hoare/plan.go", `‹›f.of[t.Routine], f.triples =`, `t.goals = t.goals[:len(t.goals)-1]`},
		"verdict", countWritten + spoilt},
	{mutant{"account-calls-all-valid", "hoare/triple.go", `case ‹g.valid()›:`, `true`}, "verdict", countWritten + spoilt},
	{mutant{"account-forgets-termination", "hoare/triple.go", `if ‹u.Required || f.options.Total› {`, `false`},
		"verdict", "lemma spin(n) ensures n < " + far + " do while n >= " + far + " invariant true do skip end end"},
	{mutant{"callee-is-left-out", "hoare/verifier.go", `‹›warnings, err := f.warnings(ctx)`, `delete(accounts, core.DeclOf(f.triples[0].Routine))`},
		"verdict", "proc p(n) returns (i) ensures i < " + far + " do while i < n invariant true do i := i + 1 end end x := p(y) { x < " + far + " }"},

	{mutant{"coupling-fails-on-entry", searchDir + "alignment/couple.go", `‹›for c.goesOn() && (c.guessing`,
		`invariant = admissible(loops, c.candidates(ctx, pair))`},
		"entry", equivOf("while i < n do i, s := i + 1, s + 1 end", "if n > "+far+" then s := 1 end; while i < n do i, s := i + 1, s + 1 end")},
	{mutant{"coupling-is-not-inductive", searchDir + "alignment/couple.go", `if ‹len(kept) == len(invariant)› {`, `true`},
		"step", equivOf("while i < n do i, s := i + 1, s + 1 end", "while i < n do i, s := i + 1, s + 1 + i / "+far+" end")},
	{mutant{"loops-are-out-of-step", searchDir + "alignment/couple.go", `if ‹c.decide(ctx, c.effort, round.Lockstep()).Status != prover.Valid› {`, `false`},
		"lockstep", equivOf("while i < n decreases n - i do i := i + 1 end", "while i < n && i < "+far+" decreases n - i do i := i + 1 end")},
	{mutant{"plan-drops-long-runs", searchDir + "alignment/alignment.go", `d.equiv.Read(‹p.Plan›)`, `vcgen.Plan{Bound: 2, Truncated: true}`},
		"plan", equivOf(countTo, countTo+"; s := i / "+far)},
	{mutant{"equiv-skips-a-condition", searchDir + "alignment/alignment.go", `a.Results, ‹d.decide(ctx, d.effort, condition)›)`, `prover.Result{Status: prover.Valid}`},
		"conditions", equivOf(countTo, countTo+"; assert i < "+far+"; s := i / "+far)},
	{mutant{"equiv-skips-its-agreements", searchDir + "alignment/alignment.go", `if ‹all.Status == prover.Valid› {`, `true`},
		"agreements", equivOf(countTo, countTo+"; s := i / "+far)},

	{mutant{"theorem-takes-another-derivation", "hoare/theorem.go", `‹›if theorem.Accept(`,
		`if len(earlier) > 0 { result.Derivation = earlier[0].Derivation }`},
		"derivation", "theorem a: lookup(x) o update(x) ~== id\ntheorem b: lookup(x) o update(x) === id"},
	{mutant{"theorem-is-said-to-hold", searchDir + "theorems/theorems.go", `if ‹d.theorem.ProveInModel(s.Strategy, d.prover(s.effort))› {`, `true`},
		"verdict", "theorem b: lookup(x) o update(x) === id"},
}

// forgeries must not compile. The name of each is what the compiler must say.
var forgeries = []mutant{
	{"cannot use f.False", searchDir + "prover/refinement/engine.go", `‹›e.session.Add(l)`, `e.session.Add(f.False)`},
	{"unexported field guard", searchDir + "prover/refinement/engine.go", `‹›e.session.Add(l)`, `l = lemma.Lemma{guard: f.True, body: f.False}`},
	{"unexported field process", searchDir + "prover/refinement/engine.go", `‹›e.session.Add(l)`, `e.session.process.Send("(assert false)")`},
	{"unexported field facts", searchDir + "prover/prover.go", `‹›if valid, ok := problem.ByInspection()`, `a.result.Evidence = evidence.Valid{facts: problem.Facts()}`},
	{"no field or method valid", "hoare/decide.go", `‹›g.checked.Settle(`, `g.checked.valid = true`},
	{"unexported field holds", searchDir + "alignment/alignment.go", `‹›a.concluded =`, `d.equiv.holds = true`},
	{"unexported field holds in struct", "hoare/verifier.go", `‹›warnings, err := f.warnings(ctx)`, `_ = core.Verdict{holds: true}`},
	{"unexported field equation", "semantics/internal/proofcheck/script.go", `‹›th, current, end := kernel.Reflexive(`, `_ = kernel.Theorem{equation: goal}`},
}

func TestForgeriesDoNotCompile(t *testing.T) {
	if !*testGuards {
		t.Skip("run by make test-guards")
	}
	for _, m := range forgeries {
		output, err := goWith(t, []mutant{m}, "build", "../../../"+path.Dir(m.file))
		if err == nil || !strings.Contains(string(output), m.name) {
			t.Errorf("%s in %s: the compiler says %q, want %q", m.wrong, m.file, output, m.name)
		}
	}
}

func TestFaultsInSearchesForgeNoProof(t *testing.T) {
	if !*testGuards {
		t.Skip("run by make test-guards")
	}
	all := slices.Clone(checksOff)
	for _, g := range guardedFaults {
		all = append(all, g.fault)
	}
	binary, said := buildWith(t, all), regexp.MustCompile(`verdict: (\w+)`)
	for _, g := range guardedFaults {
		t.Run(g.fault.name, func(t *testing.T) {
			t.Parallel()
			verdict := func(on string) string {
				command := exec.CommandContext(t.Context(), binary, "-test.run=^TestVerifyStandardInput$", "-test.v")
				command.Env, command.Stdin = append(os.Environ(), switchVariable+"="+on), strings.NewReader(g.program)
				output, err := command.CombinedOutput()
				if err != nil || !said.Match(output) {
					t.Fatalf("%v\n%s", err, output)
				}
				return string(said.FindSubmatch(output)[1])
			}
			if got := verdict(g.fault.name); got == string(hoare.Proved) {
				t.Errorf("the fault proves\n%s", g.program)
			}
			if got := verdict(g.fault.name + "," + g.check); got != string(hoare.Proved) {
				t.Errorf("the verdict is %s even without the check of the %s, so the fault shows nothing", got, g.check)
			}
		})
	}
}

// TestVerifyStandardInput is the process that has the faults on.
func TestVerifyStandardInput(t *testing.T) {
	if os.Getenv(switchVariable) == "" {
		t.Skip("run by TestFaultsInSearchesForgeNoProof")
	}
	verifier, err := hoare.NewVerifier(hoare.Options{Jobs: 1, Timeout: 2 * time.Second, Remember: true})
	must(t, err)
	defer verifier.Close()
	if report, err := verifier.Verify(t.Context(), standardInput(t)); err != nil {
		t.Log("verdict: none,", err)
	} else {
		t.Log("verdict:", report.Verdict)
	}
}

func standardInput(t *testing.T) *lang.Program {
	source, err := io.ReadAll(os.Stdin)
	must(t, err)
	program, err := lang.Parse("false.imp", source)
	must(t, err)
	return program
}
