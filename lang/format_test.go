package lang_test

import (
	"fmt"
	"io/fs"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/impexc/impexc/internal/progen"
	"github.com/impexc/impexc/lang"
)

// TestFormatLayouts formats each NAME.imp, and wants the NAME.want after it.
// UPDATE_SCRIPTS=1 writes the real output in.
func TestFormatLayouts(t *testing.T) {
	const path = "testdata/format/layouts.txtar"
	archive, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for pair := range slices.Chunk(archive.Files, 2) {
		got := checkFormat(t, mustParse(t, string(pair[0].Data)))
		if os.Getenv("UPDATE_SCRIPTS") != "" {
			pair[1].Data = []byte(got)
			if err := os.WriteFile(path, txtar.Format(archive), 0o600); err != nil {
				t.Fatal(err)
			}
		} else if got != string(pair[1].Data) {
			t.Errorf("%s gives\n%s\nwant\n%s", pair[0].Name, got, pair[1].Data)
		}
	}
}

func TestFormatEdges(t *testing.T) {
	for source, want := range map[string]string{
		"":                         "",
		" \n\n":                    "",
		"\n\n// only this \t":      "// only this\n",
		"skip /* open\r\n end */":  "skip /* open\n end */\n",
		"x := 1 // one\u2028y:=2":  "x := 1 // one\ny := 2\n",
		"\tx\u00a0:=\u200b－－１\n\n": "x := －－１\n",
	} {
		if got := checkFormat(t, mustParse(t, source)); got != want {
			t.Errorf("%q gives %q, want %q", source, got, want)
		}
	}
}

func TestFormatGrowsInProportion(t *testing.T) {
	deep := strings.Repeat("if b then ", 900) + strings.Repeat("skip;", 900) + strings.Repeat(" end", 900)
	long := "x := 1" + strings.Repeat("+1", 20_000) + " assert b" + strings.Repeat("==>b", 20_000)
	for _, source := range []string{deep, long} {
		if text, err := lang.Format(mustParse(t, source)); err != nil || len(text) > 20*len(source) {
			t.Errorf("%d bytes became %d: %v", len(source), len(text), err)
		}
	}
}

func TestFormatGeneratedPrograms(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 8))
		checkDishevelled(t, rng, mustParse(t, progen.Program(rng, progen.Config{})))
	}
}

// TestFormatAllTestData takes every program in the repository, which has the
// equivs and theorems that progen lacks.
func TestFormatAllTestData(t *testing.T) {
	rng, count := rand.New(rand.NewPCG(1, 8)), 0
	err := filepath.WalkDir("..", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && entry.Name() == "node_modules" {
			return fs.SkipDir
		}
		if err != nil || !slices.Contains([]string{".imp", ".txtar"}, filepath.Ext(path)) {
			return err
		}
		data, err := os.ReadFile(path)
		archive := txtar.Parse(data)
		for _, file := range append(archive.Files, txtar.File{Data: archive.Comment}) {
			if program, err := lang.Parse(path, file.Data); err == nil {
				checkFormat(t, program)
				checkDishevelled(t, rng, program)
				count++
			}
		}
		return err
	})
	if err != nil || count < 100 {
		t.Fatalf("found %d programs: %v", count, err)
	}
}

func FuzzFormat(f *testing.F) {
	for _, file := range annotatedFiles(f) {
		f.Add(file.Data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if program, err := lang.Parse("test.imp", data); err == nil {
			checkFormat(t, program)
		}
	})
}

// checkFormat returns a program's layout, once it has passed for what holds of every one.
func checkFormat(t *testing.T, program *lang.Program) string {
	t.Helper()
	source := program.Source.Text
	text, err := lang.Format(program)
	if err != nil {
		t.Fatalf("%s\n%v", source, err)
	}
	formatted := mustParse(t, text)
	again, err := lang.Format(formatted)
	switch {
	case treeOf(formatted) != treeOf(program):
		t.Fatalf("the tree of\n%s\nis not that of\n%s", text, source)
	case ink(text) != ink(source):
		t.Fatalf("more than white space differs between\n%s\nand\n%s", text, source)
	case err != nil || again != text:
		t.Fatalf("%s\ngives\n%s\nand then\n%s\n%v", source, text, again, err)
	case !strings.Contains(source, "/*") && (strings.Contains(text, " \n") || strings.Contains(text, "\n\n\n")):
		t.Fatalf("stray white space in %q", text)
	}
	return text
}

var blanks = regexp.MustCompile(`[\s\v\x{85}\pZ\p{Cf}]`)

func ink(text string) string { return blanks.ReplaceAllString(text, "") }

// treeOf writes out all of a tree but its places. A node that is shared is
// written once, and then by its number.
func treeOf(program *lang.Program) string {
	var text strings.Builder
	seen := map[any]int{}
	var write func(reflect.Value)
	write = func(v reflect.Value) {
		switch x := v.Interface().(type) {
		case lang.Span, *lang.Source, []lang.Diagnostic:
			return
		case *big.Int:
			text.WriteString(x.String())
			return
		}
		switch v.Kind() {
		case reflect.Pointer, reflect.Interface:
			if number, ok := seen[v.Interface()]; ok || v.IsNil() {
				fmt.Fprint(&text, "#", number)
				return
			}
			if v.Kind() == reflect.Pointer {
				seen[v.Interface()] = len(seen) + 1
			}
			write(v.Elem())
		case reflect.Struct:
			text.WriteString(v.Type().Name() + "{")
			for i := range v.NumField() {
				if v.Type().Field(i).IsExported() {
					write(v.Field(i))
				}
			}
			text.WriteString("}")
		case reflect.Slice:
			fmt.Fprint(&text, "[", v.Len(), "]")
			for i := range v.Len() {
				write(v.Index(i))
			}
		default:
			fmt.Fprintf(&text, "%#v;", v.Interface())
		}
	}
	write(reflect.ValueOf(program))
	return text.String()
}

var (
	// pieces match comments, strings, words and runs of symbols, between which any blank may stand.
	pieces      = regexp.MustCompile(`//.*\n?|(?s:/\*.*?\*/)|"(?:\\.|[^"])*"|[“„＂].*\n?|[()\[\]{},;]|[\w']+|[!-/:-@\\^|~]+|\s+|.`)
	respellings = map[string][]string{
		":=": {"≔"}, "==": {"=", "≡"}, "!=": {"<>", "≠"}, "<=": {"≤"}, ">=": {"≥"}, "&&": {" and ", "∧", `/\`},
		"||": {" or ", "∨"}, "!": {" not ", "¬"}, "==>": {"=>", "→"}, "<==>": {"⇔"}, "*": {"×"}, "/": {" div "},
		"%": {" mod "}, "-": {"−"}, "forall": {"∀"}, "exists": {"∃"}, "in": {"∈"}, "true": {"⊤", "True"},
		"if": {"IF"}, "do": {"DO"}, "end": {"END"}, ";": {" "},
	}
	fillers = []string{
		" ", "\t", "\n", "\n\n\n", "\n      ", " // note\n", "\n// note\n", "\n\n    // a\n\n\n// b\n\n", " /* note */ ",
		" /**/", "\n/* note */ ", " /* note */\n", " /* two\n lines */ ", " /* a */ /* b */ // c\n",
		" /* " + strings.Repeat("long ", 12) + "*/ ",
	}
)

// mayMakeCongruence reports whether a spelling could bring `≡` and `mod` together.
func mayMakeCongruence(source, spelling string) bool {
	return spelling == "≡" && (strings.Contains(source, "%") || strings.Contains(source, "mod")) ||
		spelling == " mod " && strings.ContainsAny(source, "≡≢")
}

// checkDishevelled checks a program with other spellings, white space and comments.
func checkDishevelled(t *testing.T, rng *rand.Rand, program *lang.Program) {
	t.Helper()
	var text strings.Builder
	rarity, joined := 2<<rng.IntN(6), rng.IntN(2) == 0
	for _, piece := range pieces.FindAllString(program.Source.Text, -1) {
		parts := strings.TrimSpace(piece) == "" || strings.Contains("()[]{},;", piece)
		if parts && rng.IntN(rarity) == 0 {
			text.WriteString(fillers[rng.IntN(len(fillers))])
		}
		if others := respellings[piece]; others != nil && rng.IntN(3) == 0 {
			if other := others[rng.IntN(len(others))]; !mayMakeCongruence(program.Source.Text, other) {
				piece = other
			}
		} else if joined && strings.TrimSpace(piece) == "" {
			piece = " "
		}
		text.WriteString(piece)
		if parts && rng.IntN(rarity) == 0 {
			text.WriteString(fillers[rng.IntN(len(fillers))])
		}
	}
	dishevelled := mustParse(t, text.String())
	if treeOf(dishevelled) != treeOf(program) {
		t.Fatalf("the test changed the tree of\n%s\nin\n%s", program.Source.Text, &text)
	}
	checkFormat(t, dishevelled)
}

func TestFormatKeepsTheReading(t *testing.T) {
	for source, want := range map[string]string{
		"k := k+1 -- step":                    "k := k + 1 -- step\n",
		"k := k+1\n--step":                    "k := k + 1 --step\n",
		"k := - -k + a--b + a---b":            "k := - -k + a - -b + a - - -b\n",
		"{a≡b+c mod m∧a≡(b mod m)∧a=b mod m}": "{ a ≡ b + c mod m ∧ a ≡ (b mod m) ∧ a = b mod m }\n",
	} {
		program := mustParse(t, source)
		got, err := lang.Format(program)
		if err != nil || got != want {
			t.Errorf("%q gives %q and %v, want %q", source, got, err, want)
		}
		if before, after := program.Warnings, mustParse(t, got).Warnings; len(before) != len(after) {
			t.Errorf("%q has the warnings %v, and once formatted %v", source, before, after)
		}
	}
}
