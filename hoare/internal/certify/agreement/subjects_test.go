package agreement

// This file finds the programs to run, and their inputs.

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/impexc/impexc/examples"
	"github.com/impexc/impexc/internal/progen"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

// A subject is a program, with ways to start it.
type subject struct {
	name, source string
	starts       []start
}

// A start says how a run begins. A variable that it leaves out starts at zero or, with rng, at random.
type start struct {
	proc, stdin string
	inputs      map[string]interp.Value
	choices     []interp.Value
	rng         *rand.Rand
}

var (
	directive = regexp.MustCompile(`(?m)^// run(.*?): |^//\s+impexc run \S+(.*?)(?:  |$)`)
	word      = regexp.MustCompile(`(?:"[^"]*"|'[^']*'|\S)+`)
	unquote   = strings.NewReplacer(`"`, "", "'", "", `\n`, "\n")
)

// written returns the runs that the comments of a test case or an example ask for.
func written(source string) (starts []start) {
	for _, match := range directive.FindAllStringSubmatch(source, -1) {
		s, previous := start{inputs: map[string]interp.Value{}}, ""
		for _, arg := range word.FindAllString(match[1]+match[2], -1) {
			arg = unquote.Replace(arg)
			name, text, _ := strings.Cut(arg, "=")
			if v, err := interp.ParseValue(text); err == nil && !strings.HasPrefix(name, "-") {
				s.inputs[name] = v
			} else if stdin, ok := strings.CutPrefix(arg, "<"); ok {
				s.stdin = stdin
			} else if previous == "--proc" {
				s.proc = arg
			} else if list, err := interp.ParseValue("[" + arg + "]"); err == nil && previous == "--choices" {
				s.choices = elements(list)
			}
			previous = arg
		}
		starts = append(starts, s)
	}
	return starts
}

func random(rng *rand.Rand, n int) (starts []start) {
	for range n {
		numbers := strings.Trim(progen.Value(rng, lang.Type{Depth: 1}), "[]")
		starts = append(starts, start{stdin: strings.ReplaceAll(numbers, ",", ""), rng: rng})
	}
	return starts
}

func runCases(t *testing.T) (subjects []subject) {
	const root = "../../../../"
	ofCommand, _ := filepath.Glob(root + "cmd/impexc/testdata/cases/*.txtar")
	ofInterpreter, _ := filepath.Glob(root + "interp/testdata/*.txtar")
	for _, path := range slices.Concat(ofCommand, ofInterpreter) {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.Files {
			subjects = append(subjects, subject{filepath.Base(path) + "/" + file.Name, string(file.Data), written(string(file.Data))})
		}
	}
	return subjects
}

func exampleRuns(t *testing.T) (subjects []subject) {
	rng := rand.New(rand.NewPCG(0, 0))
	if err := fs.WalkDir(examples.Files, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasPrefix(path, "laws/") {
			return err
		}
		source, err := fs.ReadFile(examples.Files, path)
		subjects = append(subjects, subject{path, string(source), append(written(string(source)), random(rng, 4)...)})
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return subjects
}

func generated() (subjects []subject) {
	for i := range uint64(*programs) {
		seed := *first + i
		rng := rand.New(rand.NewPCG(seed, 0))
		source := progen.Program(rng, progen.Config{NoMistakes: seed%3 == 1, NoAnnotations: seed%6 == 2})
		subjects = append(subjects, subject{fmt.Sprint("seed ", seed), source, random(rng, 4)})
	}
	return subjects
}
