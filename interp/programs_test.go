package interp_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

func parse(t testing.TB, source string) *lang.Program {
	t.Helper()
	prog, err := lang.Parse("test.imp", []byte(source))
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return prog
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var (
	directive = regexp.MustCompile(`(?m)^// run(.*?): (.*)$`)
	word      = regexp.MustCompile(`(?:"[^"]*"|'[^']*'|\S)+`)
)

func words(text string) []string {
	list := word.FindAllString(text, -1)
	for i, w := range list {
		list[i] = strings.NewReplacer(`"`, "", "'", "", `\n`, "\n").Replace(w)
	}
	return list
}

// TestPrograms runs each program of testdata/*.txtar as its comments say:
//
//	// run ARGUMENTS: OUTCOME name=value ...
//
// A name is a variable or one of the fields of observed. Each run is made with
// and without a trace, which is compiled differently.
func TestPrograms(t *testing.T) {
	for _, path := range must(filepath.Glob("testdata/*.txtar")) {
		for _, file := range must(txtar.ParseFile(path)).Files {
			t.Run(file.Name, func(t *testing.T) {
				prog := parse(t, string(file.Data))
				runs := directive.FindAllStringSubmatch(string(file.Data), -1)
				if len(runs) == 0 {
					t.Fatal("no run is asked for")
				}
				for _, run := range runs {
					checkRun(t, prog, run[1], run[2], nil)
					checkRun(t, prog, run[1], run[2], func(e interp.Event) { e.Text(); e.Exception() })
				}
			})
		}
	}
}

func checkRun(t *testing.T, prog *lang.Program, args, expected string, trace func(interp.Event)) {
	var output strings.Builder
	opts := options(words(args))
	opts.Stdout, opts.Trace = &output, trace
	result, err := interp.Run(t.Context(), prog, opts)
	if err != nil {
		t.Fatalf("run%s: %v", args, err)
	}
	got := observed(prog, result, output.String())
	for _, want := range words("outcome=" + expected) {
		name, text, _ := strings.Cut(want, "=")
		if found, ok := got[name]; found != text && (ok || text != "none") {
			t.Errorf("run%s: %s is %q, want %q (%s)", args, name, found, text, result.Message)
		}
	}
}

func options(args []string) interp.Options {
	opts := interp.Options{Inputs: map[string]interp.Value{}}
	for i := 0; i < len(args); i++ {
		next := func() string { i++; return args[i] }
		switch arg := args[i]; {
		case arg == "--check":
			opts.Check = true
		case arg == "--ghosts":
			opts.Ghosts = true
		case arg == "--proc":
			opts.Proc = next()
		case arg == "--max-steps":
			opts.MaxSteps = must(strconv.ParseInt(next(), 10, 64))
		case arg == "--choices":
			for text := range strings.SplitSeq(next(), ",") {
				opts.Choices = append(opts.Choices, must(interp.ParseValue(text)))
			}
		case arg[0] == '<':
			opts.Stdin = strings.NewReader(arg[1:])
		default:
			name, text, _ := strings.Cut(arg, "=")
			opts.Inputs[name] = must(interp.ParseValue(text))
		}
	}
	return opts
}

func observed(prog *lang.Program, result *interp.Result, output string) map[string]string {
	got := map[string]string{
		"outcome": string(result.Outcome), "output": output,
		"at": prog.Source.Excerpt(result.Span), "unconfirmed": fmt.Sprint(result.Unconfirmed),
	}
	if result.Exception != nil {
		got["outcome"] = strings.ReplaceAll(result.Exception.String(), " ", "")
	}
	if v := result.Violation; v != nil {
		var parts []string
		for _, part := range v.Parts {
			parts = append(parts, part.Name+"="+part.Value.String())
		}
		got["kind"], got["start"], got["parts"] = string(v.Kind), fmt.Sprint(v.AtStart), strings.Join(parts, "; ")
		got["callUnchecked"] = fmt.Sprint(v.CallUnchecked)
		got["at"], got["clause"] = prog.Source.Excerpt(v.At), prog.Source.Excerpt(v.Clause)
	}
	var codes []string
	for _, d := range result.Diagnostics {
		codes = append(codes, d.Code)
		got["warning"] = strings.Join(slices.Compact(slices.Clone(codes)), ",")
	}
	for _, binding := range result.State {
		got[binding.Name] = strings.ReplaceAll(binding.Value.String(), " ", "")
	}
	return got
}
