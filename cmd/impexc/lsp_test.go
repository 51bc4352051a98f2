//go:build unix

package main

import (
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/sourcegraph/jsonrpc2"
	protocol "github.com/tliron/glsp/protocol_3_16"
)

var noSolver = []string{"IMPEXC_Z3=no-such-solver"}

func TestLSPFromErrorToProof(t *testing.T) {
	for name, saved := range map[string]struct{ mark, end string }{"LF": {"", "\n"}, "BOM CRLF": {"\uFEFF", "\r\n"}, "CR": {"", "\r"}} {
		t.Run(name, func(t *testing.T) {
			e := startEditor(t, nil, "--stdio")
			const text = "/* 😀 */ { 𠮷 ≥ 0 } i := true + 1;\nwhile i < 𠮷 invariant i >= 0 do i := i + 1 end\n/* 😀 */ { i > 𠮷 }\n"
			e.wantOne(e.open(saved.mark+strings.ReplaceAll(text, "\n", saved.end)), "true", "bool")

			e.wantNone(e.replace("true + 1", "0"))
			refuted := e.wantOne(e.diagnostics(), "i > 𠮷", "the postcondition can be false", "inputs:  𠮷 = 0", "values:  i = 0",
				"replay:  impexc run '/my work/p.imp' --check 𠮷=0")

			e.replace("i > 𠮷", "i == 𠮷")
			weak := e.wantOne(e.diagnostics(), "i == 𠮷", "cannot show")
			if *refuted.Severity != protocol.DiagnosticSeverityError || *weak.Severity != protocol.DiagnosticSeverityWarning {
				t.Errorf("severities %d and %d", *refuted.Severity, *weak.Severity)
			}
			e.wantIn(weak.RelatedInformation[0].Message, "has only: invariant i >= 0")
			e.wantIn(e.covered(weak.RelatedInformation[0].Location.Range), "while i < 𠮷")

			var actions []protocol.CodeAction
			e.ask("codeAction", weak.Range.Start, &actions)
			done, err := e.conn.DispatchCall(t.Context(), "workspace/executeCommand", actions[0].Command)
			must(t, err)
			var apply protocol.ApplyWorkspaceEditParams
			must(t, e.conn.Reply(t.Context(), e.await("workspace/applyEdit", &apply).ID, fields{"applied": true}))
			must(t, done.Wait(t.Context(), nil))
			e.change(apply.Edit.Changes[editedURI][0])
			e.wantIn(e.text, saved.end+"  invariant i <= 𠮷"+saved.end+"  decreases 𠮷 - i"+saved.end)
			e.wantIn(e.lenses(), "proved: total")
			e.wantNone(e.diagnostics())

			var edits []protocol.TextEdit
			e.ask("formatting", protocol.Position{}, &edits)
			e.change(edits[0])
			if e.ask("formatting", protocol.Position{}, &edits); len(edits) > 0 {
				t.Errorf("formatting twice gives %+v", edits)
			}
			if !strings.HasPrefix(e.text, saved.mark+"/*") || strings.ContainsAny(strings.ReplaceAll(e.text, saved.end, ""), "\r\n") {
				t.Errorf("the mark or the line ends changed: %q", e.text)
			}
			e.call("shutdown", nil, nil)
			e.notify("exit", nil)
			e.wantStatus(0)
		})
	}
}

func TestLSPShowsEveryKindOfVerdict(t *testing.T) {
	e := startEditor(t, nil)
	for _, c := range []struct{ text, under, message string }{
		{"equiv e do x := 1 end === do x := 2 end", "e", "the two sides can end differently"},
		{"theorem t: update(x) o lookup(y) === id", "update(x) o lookup(y) === id", "the sides of this equation differ"},
		{"{ x > 0 && x < 0 } skip { false }", "x > 0 && x < 0", "precondition"},
	} {
		e.open(c.text)
		e.wantOne(e.diagnostics(), c.under, c.message)
	}
	e.open("proc p(n) returns (r) ensures r > n do r := n end\nx := p(1) { x > 1 }")
	e.wantIn(e.lenses(), "refuted: ", "unproved: ", "relies on p")
	if all := e.diagnostics(); len(all) != 2 {
		t.Errorf("want the fault and what relies on it, got %+v", all)
	}
	e.open("{ n >= 0 } i := 0; while i < n do i := i + 1 end { i == n }")
	e.wantIn(e.lenses(), "proved: partial", "inferred: invariant i <= n")
	e.wantIn(e.hover("‸{ n"), "proved: partial")
}

const library = `exception Split(int)
var total: int
function twice(v) := 2 * v
proc half(n) returns (h)
  ensures n == twice(h)
  throws Split(r) => r == n
do
  if n % 2 != 0 then throw Split(n) end;
  h := n / 2; total := total + 1
end
theorem first(f: unit -> unit @ (2,1)): f o id === f
equiv same(c: cmd) do c(); skip end === do c() end
/* 😀 */ try y := half(x) catch Split(x) => y := x end;
for k in 0..y do if k > 3 then break end; read z end
{ forall y in 0..3 :: y < 3 }
`

func TestLSPHoverAndDefinition(t *testing.T) {
	e := startEditor(t, noSolver)
	e.wantNone(e.open(library))
	for marked, parts := range map[string][]string{
		"y := ‸half":   {"proc half(n: int) returns (h: int)\n  ensures n == twice(h)\n  throws Split(r) => r == n", "- writes `total`, `y`"},
		"proc ‸half":   {"decoration `(2,1)`"},
		"‸try":         {"decoration `(2,0)`: modifier, never throws", "- reads `total`, `x`"},
		"‸throw Split": {"decoration `(1,1)`: accessor, thrower", "- reads `n`", "- throws `Split`"},
		"half(‸x)":     {"x: int", "state variable, an input of the main program"},
		"y := ‸x end":  {"bound name, read-only"},
		"== ‸twice":    {"function twice(v: int): int\n  := 2 * v", "decoration `(0,0)`"},
		"‸if k":        {"- leaves by `break`"},
		"‸read":        {"input or output", "- writes `consumed()`, `z`", "- throws `EndOfInput`"},
		"do ‸c();":     {"c: cmd", "may not end"},
	} {
		e.wantIn(e.hover(marked), parts...)
	}
	definitions := func() {
		for use, declaration := range map[string]string{
			"y := ha‸lf": "proc ‸half", "y := half‸": "proc ‸half", "== ‸twice": "function ‸twice", "throw ‸Split": "exception ‸Split",
			"catch ‸Split": "exception ‸Split", ":= ‸total": "var ‸total", "‸h := n": "returns (‸h", "=> ‸r ==": "Split(‸r", "y := ‸x end": "Split(‸x",
			"0..‸y": "try ‸y", ":: ‸y": "forall ‸y", "if ‸k": "for ‸k", "=== ‸f": "first(‸f", "do ‸c() end": "same(‸c",
		} {
			var found protocol.Location
			if e.ask("definition", e.at(use), &found); found.Range.Start != e.at(declaration) {
				t.Errorf("%s leads to %v, want %s", use, found.Range, declaration)
			}
		}
	}
	definitions()
	want := []string{
		"Split|Split|exception(int)", "total|total|int", "twice|twice|function(v: int): int", "half|half|proc(n: int) returns (h: int)",
		"first|first|theorem(f: unit -> unit @ (2,1))", "same|same|equiv(c: cmd)", "main||",
	}
	if got := e.outline(); !slices.Equal(got, want) {
		t.Errorf("outline %q", got)
	}

	// Errors above and below leave all that lies between them in use.
	e.replace("var total", "😀 oops\n\nvar total")
	e.replace("y < 3", "y < ")
	definitions()
	e.wantIn(e.hover("y := ‸half"), "proc half", "last text without errors")
	if got := e.outline(); !slices.Equal(got, want) || e.hover("‸oops") != "" {
		t.Errorf("with errors: outline %q, hover %q", got, e.hover("‸oops"))
	}
	e.notify("textDocument/didClose", about(protocol.Position{}))
	e.wantNone(e.diagnostics())
	e.open("proc p(a do end\nlemma q(")
	if got := e.outline(); !slices.Equal(got, []string{"p|p|proc", "q|q|lemma"}) {
		t.Errorf("outline of a text that never parsed: %q", got)
	}
}

func TestLSPTellsOfZ3Once(t *testing.T) {
	e := startEditor(t, noSolver)
	e.open("x := 1 { x == 2 }")
	for _, edit := range [][2]string{{"1", "3"}, {"3", "4"}} {
		if lenses := e.lenses(); lenses != "" {
			t.Errorf("verdicts without a solver: %s", lenses)
		}
		e.replace(edit[0], edit[1])
	}
	if len(e.told) != 1 {
		t.Fatalf("told %q", e.told)
	}
	e.wantIn(e.told[0], "cannot find Z3", "apt install z3")
}

func TestLSPRefusesBadRequestsAndGoesOn(t *testing.T) {
	e := startEditor(t, noSolver)
	for method, want := range map[string]int64{
		"textDocument/rename": jsonrpc2.CodeMethodNotFound, "textDocument/hover": jsonrpc2.CodeInvalidParams,
		"workspace/executeCommand": jsonrpc2.CodeInvalidParams,
	} {
		err := e.conn.Call(t.Context(), method, fields{"position": "here"}, nil)
		if failure, ok := errors.AsType[*jsonrpc2.Error](err); !ok || failure.Code != want {
			t.Errorf("%s: %v, want the code %d", method, err, want)
		}
	}
	e.wantIn(e.open(strings.Repeat("skip; ", 200_000))[0].Message, "limit of 1 MiB")
	e.wantIn(e.open("x := \x00")[0].Message, "zero bytes")
	e.notify("textDocument/didChange", fields{"textDocument": fields{"uri": editedURI, "version": e.version + 1}, "contentChanges": []fields{{"text": ""}}})
	e.version++
	e.wantNone(e.diagnostics())
	e.ask("hover", protocol.Position{Line: 1 << 31, Character: 1 << 31}, nil)
	e.notify("exit", nil)
	e.wantStatus(1)
}

// startStuck opens a text under a solver that never answers. It returns the
// process of a solver that has been asked something, and of its worker.
func startStuck(t *testing.T) (e *editor, solver, worker int) {
	pids := writeFile(t, "pids", "")
	standIn := writeFile(t, "z3", "#!/bin/sh\nread line\necho $$ $PPID >> \"$PIDS\"\nexec sleep 600\n")
	e = startEditor(t, []string{"PIDS=" + pids}, "--z3", standIn, "--timeout", "10m")
	e.open("{ x > y && y > z } skip { x > z + 1 }")
	eventually(t, "a solver starts", func() bool {
		text, err := os.ReadFile(pids)
		must(t, err)
		if words := strings.Fields(string(text)); len(words) >= 2 {
			solver, _ = strconv.Atoi(words[0])
			worker, _ = strconv.Atoi(words[1])
		}
		return worker != 0
	})
	return e, solver, worker
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatalf("still waiting until %s", what)
		}
	}
}

func TestLSPCancelsStaleWork(t *testing.T) {
	e, _, worker := startStuck(t)
	lenses, err := e.conn.DispatchCall(t.Context(), "textDocument/codeLens", about(protocol.Position{}), jsonrpc2.PickID(jsonrpc2.ID{Num: 77}))
	must(t, err)
	e.notify("$/cancelRequest", fields{"id": 77})
	e.wantIn(lenses.Wait(t.Context(), nil).Error(), "-32800")
	e.replace(e.text, "x := 1 { x > 0 }")
	e.wantNone(e.diagnostics()) // which would never come behind the first job
	if e.wantIn(e.lenses(), "proved"); gone(worker) {
		t.Error("the worker was replaced, and with it all that it remembered")
	}
}

func TestLSPOutlivesItsWorker(t *testing.T) {
	e, _, worker := startStuck(t)
	must(t, syscall.Kill(worker, syscall.SIGKILL))
	e.wantOne(e.diagnostics(), e.text, "not verified", "the verifier stopped: signal: killed")
	e.replace(e.text, "skip")
	e.wantIn(e.lenses(), "proved")
}

func TestLSPLeavesNoProcess(t *testing.T) {
	for status, end := range map[int]func(*editor){
		0: func(e *editor) {
			e.call("shutdown", nil, nil)
			e.notify("exit", nil)
		},
		1:   func(e *editor) { must(t, e.conn.Close()) },
		143: func(e *editor) { must(t, e.cmd.Process.Signal(syscall.SIGTERM)) },
	} {
		e, solver, worker := startStuck(t)
		end(e)
		if e.wantStatus(status); !gone(solver) || !gone(worker) {
			t.Errorf("with status %d: solver gone %v, worker gone %v", status, gone(solver), gone(worker))
		}
	}
}
