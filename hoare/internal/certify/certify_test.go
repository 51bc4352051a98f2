package certify

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/impexc/impexc/hoare/internal/certify/coqtest"
	"github.com/impexc/impexc/hoare/internal/certify/statement"
	"github.com/impexc/impexc/hoare/internal/solvertest"
	"github.com/impexc/impexc/lang"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// claimAll claims each routine, whatever the verifier would say. Those named in partial need not end.
func claimAll(t *testing.T, source string, partial ...string) (files map[string]string, failures map[string]*Failure) {
	t.Helper()
	p, err := lang.Parse("test.imp", []byte(source))
	must(t, err)
	var decls []lang.Decl
	for _, f := range p.Functions {
		decls = append(decls, f)
	}
	for _, proc := range p.Procs {
		if !proc.Transparent() {
			decls = append(decls, proc)
		}
	}
	text, err := statement.Program(p)
	must(t, err)
	var claims []Claim
	for i, decl := range append(decls, p.Main) {
		c := Claim{Decl: decl, Total: true, Statement: fmt.Sprint("claim", i), Theorem: fmt.Sprint("proof", i)}
		for _, name := range partial {
			c.Total = c.Total && name != nameOf(p, decl)
		}
		claims, text = append(claims, c), text+"Definition "+c.Statement+" := "+c.Proposition(p)+".\n"
	}
	files, errs, err := Prove(t.Context(), p, claims, Options{Solver: solvertest.Start(t), Timeout: 10 * time.Second, Jobs: 1})
	must(t, err)
	files["Statement.v"], failures = text, map[string]*Failure{}
	for i, err := range errs {
		if failure, failed := errors.AsType[*Failure](err); failed {
			failures[nameOf(p, claims[i].Decl)] = failure
		}
	}
	return files, failures
}

func TestCorners(t *testing.T) {
	source, err := os.ReadFile("testdata/corners.imp")
	must(t, err)
	files, failures := claimAll(t, string(source), "spin", "main")
	for name, failure := range failures {
		t.Errorf("%s, at %q: %v", name, source[failure.At.Start:failure.At.End], failure)
	}
	if output, err := coqtest.CheckFiles(t, files); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

func TestClaimsThatHaveNoProof(t *testing.T) {
	for _, c := range []struct{ source, at, dependsOn string }{
		{"x := 1 { x == 1 && x == 2 }", "x == 2", ""},
		{"ghost while true do skip end { false }", "ghost while true do skip end", ""},
		{"lemma l() ensures false do l() end l() { false }", "l()", "l"},
		{"function f(n) := f(n) + 1 { f(0) == f(0) + 1 }", "f(n)", "f"},
		{"proc p() ensures false do skip end p() { false }", "false", "p"},
		{"y := x^100000 { true }", "y := x^100000 { true }", ""},
	} {
		files, failures := claimAll(t, c.source, "main")
		failure := failures["main"]
		if failure == nil || c.source[failure.At.Start:failure.At.End] != c.at || failure.DependsOn != c.dependsOn {
			t.Errorf("%s: the failure is %#v", c.source, failure)
		}
		if strings.Contains(files["Proofs.v"], "Theorem") {
			t.Errorf("%s has a theorem", c.source)
		}
	}
}

func TestAFailureThatIsNeverReachedDoesNoHarm(t *testing.T) {
	files, failures := claimAll(t, "proc p() ensures false do skip end if 1 > 2 then p() end")
	if len(failures) != 1 || failures["p"] == nil {
		t.Errorf("the failures are %v", failures)
	}
	if output, err := coqtest.CheckFiles(t, files); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

func TestCoqRefutesFalseClaims(t *testing.T) {
	source, err := os.ReadFile("testdata/FalseClaims.v")
	must(t, err)
	if output, err := coqtest.Check(t, string(source)); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}
