package soak

// This file has the verifier prove false programs, by planted faults, and sees that none is certified.

import (
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/hoare/internal/certify/coqtest"
)

// falselyProved has, for each fault of the translation, the Hoare rules and the
// encoding that bears on a triple, a false program that it lets the verifier prove.
var falselyProved = map[string]string{
	"for-includes-its-end":       "s := 0; for i in 0..0 invariant i == 0 && s == 0 do s := 1; break end { s == 1 }",
	"continue-breaks":            "s := 0; while s < 9 invariant s == 0 decreases 9 - s do s := s + 1; continue end { s == 1 }",
	"finally-is-dropped":         "try x := 0 finally x := 1 end { x == 0 }",
	"old-is-current":             "x := x + 1 { x == old(x) }",
	"implication-is-conjunction": "{ x > 0 ==> y > 0 } skip { y > 0 }",

	"assertions-are-not-required": "assert x > 0; skip { x > 0 }",
	"measure-may-stay":            "while x > 0 invariant true decreases x do skip end",
	"loop-forgets-nothing":        "x := 0; while x < 9 invariant x < 2 decreases 9 - x do x := x + 1 end { x < 2 }",
	"callee-never-throws":         "proc p() throws E do throw E end p()",
	"join-swaps-states":           "if x > 0 then y := 1 else y := 2 end { x > 0 ==> y == 2 }",
	"read-passes-the-end":         "read x",
	"zero-divisor-is-defined":     "y := 1 / x",

	"less-is-at-most":                  "{ x <= y } skip { x < y || x > y }",
	"remainder-takes-the-divisor-sign": "y := x % -2 { y <= 0 }",
	"exists-is-forall":                 "{ exists k :: k > 0 && k^3 + x^3 + y^3 == 33 } skip { false }",
	"append-keeps-the-length":          "{ x^3 + y^3 + z^3 == 33 && len(append(a, x)) > len(a) } skip { false }",
}

// accomplices plant the same faults in the writer of certificates, so that only Coq is left to object.
var accomplices = []mutant{
	{"assertions-are-not-required", "hoare/internal/certify/conditions/commands.go", `return c.inTurn(c.require(‹b[0]›,`, `gallina.True`},
	{"measure-may-stay", "hoare/internal/certify/conditions/annotations.go", `node(formula.OpAnd, ‹less(a, b)›,`, `atMost(a, b)`},
	{"zero-divisor-is-defined", "hoare/internal/certify/conditions/annotations.go", `return ‹not(node(formula.OpEq, args[1], zero))›,`, `gallina.True`},
}

func TestNothingFalseIsCertified(t *testing.T) {
	coqtest.Require(t)
	binary, dir := buildWith(t, slices.Concat(mutants, accomplices)), t.TempDir()
	said := regexp.MustCompile(`main is (\S+) and (\S+): (\S*)`)
	for fault, program := range falselyProved {
		if !slices.ContainsFunc(mutants, func(m mutant) bool { return m.name == fault }) {
			t.Errorf("there is no fault %s", fault)
		}
		command := exec.CommandContext(t.Context(), binary, "-test.run=^TestCertifyStandardInput$", "-test.v")
		command.Env, command.Stdin = append(os.Environ(), switchVariable+"="+fault, folderVariable+"="+dir), strings.NewReader(program)
		output, err := command.CombinedOutput()
		found := said.FindStringSubmatch(string(output))
		helped := slices.ContainsFunc(accomplices, func(m mutant) bool { return m.name == fault })
		switch {
		case err != nil || found == nil:
			t.Errorf("%s: %v\n%s", fault, err, output)
		case found[1] != string(hoare.Proved):
			t.Errorf("%s leaves its program %s, so it shows nothing", fault, found[1])
		case found[2] != string(hoare.Uncertified):
			t.Errorf("with %s, a false program is %s:\n%s", fault, found[2], program)
		case helped && found[3] != string(hoare.RejectedByCoq):
			t.Errorf("with %s, the proof did not get as far as Coq: %s", fault, found[3])
		}
	}
}

const folderVariable = "IMPEXC_CERTIFICATE_FOLDER"

// TestCertifyStandardInput is the process that has a fault on.
func TestCertifyStandardInput(t *testing.T) {
	if os.Getenv(folderVariable) == "" {
		t.Skip("run by TestNothingFalseIsCertified")
	}
	verifier, err := hoare.NewVerifier(hoare.Options{Timeout: 5 * time.Second, Total: true, NoInfer: true})
	must(t, err)
	defer verifier.Close()
	certificate, err := verifier.Certify(t.Context(), standardInput(t), hoare.CertifyOptions{Dir: os.Getenv(folderVariable)})
	if certificate == nil {
		t.Fatal(err)
	}
	main := certificate.Items[len(certificate.Items)-1]
	t.Logf("main is %s and %s: %s", main.Item.Verdict, main.Standing, main.Reason)
}
