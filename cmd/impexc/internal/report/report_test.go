package report

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

func parse(t *testing.T, path, text string) *lang.Program {
	t.Helper()
	program, err := lang.Parse(path, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func printed(t *testing.T, write func(*Printer)) string {
	t.Helper()
	var text strings.Builder
	p := NewPrinter(&text, false)
	write(p)
	if err := p.Flush(); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestUnderlineStandsUnderItsSpan(t *testing.T) {
	long := strings.Repeat("x", 500)
	for _, test := range []struct{ name, line, shown, underline string }{
		{"tab", "\tok := 1", "    ok := 1", "    ^~"},
		{"wide", "値 := ok", "値 := ok", "      ^~"},
		{"combining", "/*e\u0301*/ ok := 1", "/*e\u0301*/ ok := 1", "      ^~"},
		{"control", "/*\x1b\u202e*/ ok := 1", `/*\x1b\u202e*/ ok := 1`, "               ^~"},
		{"long", long + " := ok + " + long, "…" + long[:36] + " := ok + " + long[:17] + "…", strings.Repeat(" ", 41) + "^~"},
	} {
		source, start := parse(t, "p.imp", test.line).Source, strings.Index(test.line, "ok")
		got := printed(t, func(p *Printer) { p.excerpt(source, lang.Span{Start: start, End: start + 2}, red) })
		if want := "   1 | " + test.shown + "\n     | " + test.underline + "\n"; got != want {
			t.Errorf("%s: got\n%swant\n%s", test.name, got, want)
		}
	}
}

func TestShellWordsComeBackFromTheShell(t *testing.T) {
	for _, word := range []string{"n=-3", "A=[[1],[]]", "x'=1", "a b", "", "$HOME", "~", "*", "値=1", "bell\a'\\", "\xff"} {
		quoted := shellWord(word)
		got, err := exec.CommandContext(t.Context(), "bash", "-c", "printf '<%s>' "+quoted).Output()
		if err != nil || string(got) != "<"+word+">" || Printable(quoted) != quoted {
			t.Errorf("%q is quoted as %q, and comes back as %q (%v)", word, quoted, got, err)
		}
	}
}

func TestReplayLineNeverWaitsForInput(t *testing.T) {
	for _, test := range []struct{ path, text, stdin, want string }{
		{"p.imp", "skip", "", "impexc run p.imp --check"},
		{"p.imp", "read x", "", "impexc run p.imp --check < /dev/null"},
		{"-p.imp", "read x", "-1 2", "echo '-1 2' | impexc run ./-p.imp --check"},
		{StdinPath, "assert len(inputs()) > 0", "", "impexc run FILE --check < /dev/null"},
	} {
		if got := ReplayLine(parse(t, test.path, test.text), []string{"--check"}, test.stdin); got != test.want {
			t.Errorf("got %s, want %s", got, test.want)
		}
	}
}

func TestBigValuesAreAbridgedInMessagesOnly(t *testing.T) {
	digits := strings.Repeat("7", 5000)
	big, err := interp.ParseValue(digits)
	if err != nil {
		t.Fatal(err)
	}
	values := Values{{Name: "n", Value: big}}
	if message := printed(t, func(p *Printer) { p.bindings("values", values) }); len(message) > 200 {
		t.Errorf("the message has %d bytes", len(message))
	}
	var object strings.Builder
	const output = "\x1b\u009b\u202e"
	if err := WriteJSON(&object, Run{State: values, Output: output}, nil); err != nil {
		t.Fatal(err)
	}
	var got struct {
		State  map[string]json.Number
		Output string
	}
	if err := json.Unmarshal([]byte(object.String()), &got); err != nil || got.State["n"].String() != digits || got.Output != output {
		t.Errorf("the object is not exact: %v", err)
	}
	if Printable(object.String()) != object.String() {
		t.Error("the object has a raw control character")
	}
}

func TestListingsGrowLinearly(t *testing.T) {
	for name, program := range map[string]func(n int) string{
		"branches": func(n int) string {
			return strings.Repeat("if x > y then assert x != y; x := x - y else assert x <= y; y := y - x end;\n", n)
		},
		"throws": func(n int) string {
			text := strings.Repeat("if x > y then throw E(x) end; x := x + 1;\n", n)
			for i := range n {
				text += fmt.Sprintf("throws E(v) => v != %d\n", i)
			}
			return text
		},
	} {
		size := func(n int) int {
			syntax := parse(t, "p.imp", program(n))
			listing, err := hoare.List(t.Context(), syntax, hoare.ListOptions{Options: hoare.Options{NoInfer: true}, Derivation: true})
			if err != nil {
				t.Fatal(err)
			}
			return len(printed(t, func(p *Printer) { p.Listing(NewListings(syntax.Source, listing.Proofs)[0]) }))
		}
		if small, large := size(100), size(400); large > 5*small {
			t.Errorf("%s: four times the program takes the listing from %d to %d bytes", name, small, large)
		}
	}
}
