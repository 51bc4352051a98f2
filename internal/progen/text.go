package progen

import (
	"regexp"
	"slices"
	"strings"
)

// The generator builds text and not a tree, so that it shares no code with the
// parser and printer that it helps to test.

var (
	word = regexp.MustCompile(`[A-Za-z]\w*`)
	// failing matches every operator that may be undefined, and some more.
	failing = regexp.MustCompile(`[\w)\]]\[|[/%] [^1-9]|array\(`)
)

// mentions reports whether one of names occurs in text as a word.
func mentions(text string, names ...string) bool {
	for _, name := range names {
		for rest := text; ; {
			before, after, found := strings.Cut(rest, name)
			if !found {
				break
			}
			if (before == "" || !inWord(before[len(before)-1])) && (after == "" || !inWord(after[0])) {
				return true
			}
			rest = strings.TrimLeftFunc(after, func(r rune) bool { return inWord(byte(r)) })
		}
	}
	return false
}

func inWord(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' }

// group puts e in parentheses unless it is an operand already.
func group(e string) string {
	depth := 0
	for _, c := range e {
		switch c {
		case '(', '[':
			depth++
		case ')', ']':
			depth--
		case ' ', '-', '!', '^':
			if depth == 0 {
				return "(" + e + ")"
			}
		}
	}
	return e
}

func binary(x, op, y string) string { return group(x) + " " + op + " " + group(y) }

func not(e string) string { return "!" + group(e) }

func conditional(cond, then, otherwise string) string {
	return "if " + group(cond) + " then " + group(then) + " else " + group(otherwise)
}

func commas(parts []string) string { return strings.Join(parts, ", ") }

func apply(name string, args ...string) string { return name + "(" + commas(args) + ")" }

// withPayload writes an exception, which has no parentheses if it has no values.
func withPayload(name string, values []string) string {
	if len(values) == 0 {
		return name
	}
	return apply(name, values...)
}

// section writes a heading and, indented under it, the commands or clauses of
// each part. It ends with a line end.
func section(heading string, parts ...[]string) string {
	text := strings.Join(slices.Concat(append([][]string{{heading}}, parts...)...), "\n")
	return strings.ReplaceAll(text, "\n", "\n  ") + "\n"
}
