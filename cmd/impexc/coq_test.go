package main

import (
	"encoding/json"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/examples"
	"github.com/impexc/impexc/hoare"
)

// everything has an item of each kind that Coq checks, with names and strings that look like Coq.
const everything = `exception Definition(int)
function Type(fun) := fun + 1
lemma Qed(α) ensures Type(α) > α do skip end
proc main(S) returns (O) ensures O == S + 1 throws Definition(Z) => Z == 42 do
  print "\". Require Import Nothing. (* \n";
  if S < 0 then throw Definition(42) end;
  O := Type(S)
end
theorem Proof: untag(Definition) o tag(Definition) ==~ id

{ n >= 0 }
i := 0;
while i < n do i := main(i) end
{ i == n }
throws Definition
`

// TestCoqAcceptsCertificates builds the library once, and starts each certificate from a copy.
func TestCoqAcceptsCertificates(t *testing.T) {
	if os.Getenv("IMPEXC_TEST_COQ") != "1" {
		t.Skip("this needs Coq: set IMPEXC_TEST_COQ=1, or run `make test-coq`")
	}
	built, source := t.TempDir(), filepath.Join(t.TempDir(), `a "(*. b.imp`)
	must(t, os.WriteFile(source, []byte(everything), 0o600))
	if !certifyAllThatIsProved(t, source, built) || t.Failed() {
		t.Fatal("the first certificate is not whole")
	}

	t.Run("make", func(t *testing.T) {
		t.Parallel()
		makeAlone(t, copyOf(t, built))
	})
	must(t, fs.WalkDir(examples.Files, ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			t.Run(path, func(t *testing.T) {
				t.Parallel()
				allProved := certifyAllThatIsProved(t, filepath.Join("..", "..", "examples", path), copyOf(t, built))
				if wrong := strings.HasPrefix(path, "wrong/") || strings.Contains(path, "/false/"); wrong == allProved {
					t.Errorf("all items are proved: %v", allProved)
				}
			})
		}
		return err
	}))
}

// copyOf keeps the times of the files, by which make goes.
func copyOf(t *testing.T, dir string) string {
	to := t.TempDir()
	must(t, exec.CommandContext(t.Context(), "cp", "-pR", dir+"/.", to).Run())
	return to
}

// certifyAllThatIsProved expects no exception but an equiv, and a theorem with no derivation.
func certifyAllThatIsProved(t *testing.T, path, dir string) (allProved bool) {
	started := time.Now()
	output, err := exec.CommandContext(t.Context(), "impexc", "certify", "--total", "--json", path, "-o", dir).Output()
	status, err := exitStatus(err)
	must(t, err)
	var answer struct {
		Verdict string
		Items   []struct {
			Name, Message string
			Verdict       hoare.Standing
			Reason        hoare.Reason
			Verify        struct{ Verdict hoare.Verdict }
		}
		Diagnostics []report.Diagnostic
	}
	must(t, json.Unmarshal(output, &answer))
	if answer.Verdict == "error" || status != int(report.StatusOf(answer.Verdict)) {
		t.Fatalf("%s, with exit status %d: %+v", answer.Verdict, status, answer.Diagnostics)
	}
	certified, allProved := 0, true
	for _, item := range answer.Items {
		allProved = allProved && item.Verify.Verdict == hoare.Proved
		due := item.Verify.Verdict == hoare.Proved && item.Reason != hoare.IsEquiv && item.Reason != hoare.DecidedInModel
		if due != (item.Verdict == hoare.Certified) {
			t.Errorf("%s is %s and %s: %s", item.Name, item.Verify.Verdict, item.Verdict, item.Message)
		} else if due {
			certified++
		}
	}
	t.Logf("%d of %d items certified in %v", certified, len(answer.Items), time.Since(started).Round(time.Second/10))
	return allProved
}

// makeAlone builds a certificate without impexc, and with it the rest of the library.
func makeAlone(t *testing.T, dir string) {
	shell := func(line string) (string, error) {
		command := exec.CommandContext(t.Context(), "sh", "-c", line)
		command.Dir = dir
		output, err := command.CombinedOutput()
		return string(output), err
	}
	output, err := shell("rm *.vo && coq_makefile -f _CoqProject -o Makefile >/dev/null 2>&1 && make")
	if err != nil || strings.Contains(output, "Warning") || !strings.Contains(output, `total the_program "main program"`) {
		t.Fatalf("%v\n%s", err, output)
	}
	manifest, err := os.ReadFile(filepath.Join(dir, "impexc-manifest.json"))
	if must(t, err); strings.Contains(string(manifest), "Warning") {
		t.Errorf("the library has warnings:\n%s", manifest)
	}

	path := filepath.Join(dir, "Statement.v")
	statement, err := os.ReadFile(path)
	must(t, err)
	must(t, os.WriteFile(path, []byte(strings.Replace(string(statement), "Z == 42", "Z == 43", 1)), 0o600))
	if output, err := shell("make Statement.vo"); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	if output, err := shell("make"); err == nil {
		t.Errorf("a false statement builds:\n%s", output)
	}
}
