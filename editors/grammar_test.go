// Package editors_test holds the editors' files against the language.
package editors_test

import (
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/impexc/impexc/lang"
)

// spellings reads the lexer's table from its source, since lang does not export it.
func spellings(t *testing.T) (words, symbols []string) {
	file, err := parser.ParseFile(token.NewFileSet(), "../lang/spelling.go", nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	for n := range ast.Preorder(file) {
		table, ok := n.(*ast.ValueSpec)
		if !ok || table.Names[0].Name != "spellings" {
			continue
		}
		for _, line := range table.Values[0].(*ast.CompositeLit).Elts {
			text, _ := strconv.Unquote(line.(*ast.BasicLit).Value)
			for spelling := range strings.FieldsSeq(text) {
				if unicode.IsLetter([]rune(spelling)[0]) {
					words = append(words, spelling)
				} else {
					symbols = append(symbols, spelling)
				}
			}
		}
	}
	if len(words) == 0 {
		t.Fatal("lang/spelling.go has no table of spellings")
	}
	slices.Sort(words)
	return words, symbols
}

// matches returns the grammar's patterns by scope.
func matches(t *testing.T) map[string][]string {
	data, err := os.ReadFile("vscode/syntaxes/imp.tmLanguage.json")
	if err != nil {
		t.Fatal(err)
	}
	var grammar struct {
		Patterns []struct{ Name, Match string }
	}
	if err := json.Unmarshal(data, &grammar); err != nil {
		t.Fatal(err)
	}
	byScope := map[string][]string{}
	for _, p := range grammar.Patterns {
		byScope[p.Name] = append(byScope[p.Name], p.Match)
	}
	return byScope
}

var wordList = regexp.MustCompile(`\(\?:([A-Za-z|]+)\)`)

func wordsIn(patterns []string) (words []string) {
	for _, list := range wordList.FindAllStringSubmatch(strings.Join(patterns, " "), -1) {
		words = append(words, strings.Split(list[1], "|")...)
	}
	return words
}

func TestKeywordsAreTheLexers(t *testing.T) {
	byScope := matches(t)
	maps.DeleteFunc(byScope, func(scope string, _ []string) bool {
		return strings.HasPrefix(scope, "support.") || strings.Contains(scope, "contextual")
	})
	got := slices.Sorted(slices.Values(wordsIn(slices.Concat(slices.Collect(maps.Values(byScope))...))))
	if want, _ := spellings(t); !slices.Equal(got, want) {
		t.Errorf("the grammar reserves\n%v\nbut the lexer\n%v", got, want)
	}
}

func TestOperatorsAreHighlighted(t *testing.T) {
	byScope := matches(t)
	operators := regexp.MustCompile("^(" + byScope["keyword.operator.imp"][0] + "|" + byScope["constant.language.symbol.imp"][0] + ")+$")
	_, symbols := spellings(t)
	for _, symbol := range symbols {
		punctuation := strings.Contains(":,;", symbol) || unicode.In([]rune(symbol)[0], unicode.Ps, unicode.Pe)
		if !punctuation && !operators.MatchString(symbol) {
			t.Errorf("%s is not highlighted", symbol)
		}
	}
}

func TestBuiltinsAreTheLanguages(t *testing.T) {
	var want []string
	for b := range lang.Outputs + 1 {
		want = append(want, b.String())
	}
	if got := wordsIn(matches(t)["support.function.imp"]); !slices.Equal(got, want) {
		t.Errorf("the grammar has %v, but the language %v", got, want)
	}
}
