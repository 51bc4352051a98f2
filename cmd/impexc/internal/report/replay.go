package report

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/impexc/impexc/lang"
)

// StdinPath names a program that was read from standard input.
const StdinPath = "<stdin>"

// ReplayLine returns the shell command that runs a program with args and stdin.
func ReplayLine(program *lang.Program, args []string, stdin string) string {
	path := program.Source.Path
	switch {
	case path == StdinPath:
		path = "FILE"
	case strings.HasPrefix(path, "-"):
		path = "./" + path
	}
	line := "impexc run " + shellWord(path)
	for _, arg := range args {
		line += " " + shellWord(arg)
	}
	switch {
	case stdin != "":
		return "echo " + shellWord(stdin) + " | " + line
	case usesInput(program): // or else it would wait for the keyboard
		return line + " < /dev/null"
	}
	return line
}

func usesInput(program *lang.Program) bool {
	return contains(program, func(n lang.Node) bool {
		builtin, isBuiltin := n.(*lang.ApplyBuiltin)
		_, isRead := n.(*lang.Read)
		return isRead || isBuiltin && builtin.Builtin == lang.Inputs
	})
}

// contains reports whether some node of a program is wanted.
func contains(program *lang.Program, wanted func(lang.Node) bool) bool {
	found := false
	visit := func(n lang.Node) bool {
		found = found || wanted(n)
		return !found
	}
	lang.Inspect(program.Main, visit)
	for _, d := range program.Decls {
		lang.Inspect(d, visit)
	}
	return found
}

// shellWord quotes a word for a POSIX shell, if it needs that.
func shellWord(word string) string {
	special := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_=+,./:@", r)
	}
	switch {
	case word != "" && word[0] != '=' && !strings.ContainsFunc(word, special):
		return word
	case utf8.ValidString(word) && !strings.ContainsFunc(word, steersTerminal):
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	escaped := []byte("$'")
	for _, b := range []byte(word) {
		if b < ' ' || b > '~' || b == '\'' || b == '\\' {
			escaped = fmt.Appendf(escaped, `\%03o`, b)
		} else {
			escaped = append(escaped, b)
		}
	}
	return string(escaped) + "'"
}
