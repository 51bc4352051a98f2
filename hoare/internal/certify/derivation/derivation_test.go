package derivation

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/impexc/impexc/hoare/internal/certify/coqtest"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// derive checks or finds the derivations of some files. It takes a theorem that
// has none as decided in the model.
func derive(t *testing.T, sources ...string) (all []Theorem) {
	t.Helper()
	for _, source := range sources {
		syntax, err := lang.Parse("test.imp", []byte(source))
		if err != nil {
			t.Fatal(err)
		}
		program := semantics.Translate(syntax)
		if err := program.Err(); err != nil {
			t.Fatal(err)
		}
		var earlier []semantics.Earlier
		for _, c := range program.Conjectures {
			var d *semantics.Derivation
			var rejected *semantics.StepError
			if c.Syntax.Proof == nil {
				d = semantics.Search(t.Context(), c, earlier)
			} else if d, rejected = semantics.Check(c, earlier); rejected != nil {
				t.Fatalf("%s: %v", c.Syntax.Name, rejected)
			}
			earlier = append(earlier, semantics.Earlier{Conjecture: c, Derivation: d, Decided: d == nil})
			all = append(all, Theorem{Conjecture: c, Derivation: d, Claim: fmt.Sprint("claim", len(all)), Proof: fmt.Sprint("proof", len(all))})
		}
	}
	return all
}

func written(t *testing.T, theorems []Theorem) (statement, proofs string) {
	t.Helper()
	statement, proofs, failures := Write(theorems)
	for i, err := range failures {
		if err != nil {
			t.Errorf("%s: %v", theorems[i].Conjecture.Syntax.Name, err)
		}
	}
	return statement, proofs
}

func check(t *testing.T, statement, proofs string) (string, error) {
	t.Helper()
	return coqtest.CheckFiles(t, map[string]string{"Statement.v": statement, "Replays.v": proofs})
}

func TestCoqAcceptsEachReplay(t *testing.T) {
	var sources []string
	for _, name := range []string{"state", "exceptions", "handling"} {
		sources = append(sources, read(t, filepath.Join("../../../../examples/laws", name+".imp")))
	}
	theorems := derive(t, append(sources, read(t, "testdata/corners.imp"))...)
	statement, proofs := written(t, theorems)
	for _, used := range []string{"rule_retest", "rule_hoist", "rule_unfold", "rule_pair_unique", "rule_copair_unique", "evaluation", "retyped", "choose_name"} {
		if !strings.Contains(proofs, used) {
			t.Errorf("no proof uses %s", used)
		}
	}
	if output, err := check(t, statement, proofs); err != nil || output != "" {
		t.Errorf("%v\n%s", err, output)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	source, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(source)
}

const handled = `exception T(int)
theorem handled(u: X -> int @ (2,0), h: int -> int @ (2,1)) given h ~== const(1) o forget:
  try(throw(T) o u, T, h) === h o u`

func TestAClaimReadsLikeItsSource(t *testing.T) {
	const want = `
Definition claim0 : Prop :=
  let T' := the_exception Int "T" in
  forall X' : Type,
  forall u' : term X' Z, decorated 2 0 u' ->
  forall h' : term Z Z, decorated 2 1 h' ->
  (h' : term Z Z) ~== const 1 ∘ forget ->
  (try (throw T' ∘ u') T' h' : term X' Z) === h' ∘ u'.
`
	if statement, _ := written(t, derive(t, handled)); !strings.Contains(statement, want) {
		t.Errorf("got %s", statement)
	}
}

func TestAChangedClaimIsRejected(t *testing.T) {
	statement, proofs := written(t, derive(t, handled, "theorem sum: do x := 1; y := 2 + 3 end === do y := 5; x := 1 end"))
	for _, change := range [][2]string{{"decorated 2 0", "decorated 2 1"}, {"const 5", "const 6"}, {`"y"`, `"x"`}} {
		if !strings.Contains(statement, change[0]) {
			t.Fatalf("no %s in %s", change[0], statement)
		}
		if output, err := check(t, strings.Replace(statement, change[0], change[1], 1), proofs); err == nil || !strings.Contains(output, "Replays.v") {
			t.Errorf("with %s: %v\n%s", change[1], err, output)
		}
	}
}

func TestWhatIsNotCertifiedHasAReason(t *testing.T) {
	step := func(claim, by string) string { return fmt.Sprintf("theorem t: %s proof %[1]s by %s end", claim, by) }
	const (
		doubling = "theorem doubling: do x := y + y end === do x := 2 * y end\n"
		stream   = "do ghost if consumed() < 0 then assume false end end === id"
	)
	for source, want := range map[string]string{
		doubling: "no derivation",
		doubling + step("do a := b + b end === do a := 2 * b end", "doubling"):                                                        "rests on `doubling`",
		"theorem t given " + stream + ": " + stream + " proof " + stream + " by given end":                                            "a given about a stream",
		"proc p() do throw E end\n" + step("down(do try p() catch E => skip end end) ==~ do try p() catch E => skip end end", "down"): "does not say what that is",
	} {
		statement, proofs, failures := Write(derive(t, source))
		if err := failures[len(failures)-1]; err == nil || !strings.Contains(err.Error(), want) || statement+proofs != "" {
			t.Errorf("%s: got %v, want %q and no text", source, err, want)
		}
	}
}
