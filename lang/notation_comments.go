package lang

import (
	"slices"
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/impexc/impexc/internal/textfile"
)

// This file finds the comments of other languages that happen to parse.

// dashesStandOut reports whether a run of minus signs is set like a comment
// or a decrement. Those of `a--b` and `a --1` are not.
func dashesStandOut(text string, dashes Span) bool {
	before, _ := utf8.DecodeLastRuneInString(text[:dashes.Start])
	after, _ := utf8.DecodeRuneInString(text[dashes.End:])
	afterOperand := isNamePart(before) || before == ')' || before == ']'
	return textfile.Blank(after) || isNameStart(after) && !afterOperand
}

func (r *proofreader) dashes(runs []Span) {
	for _, run := range runs {
		if dashesStandOut(r.source.Text, run) {
			r.note(run, r.quote(run)+" is read as minus signs, not as a comment or a decrement; "+
				"start a comment with `//`, and write `x - 1` or `-(-x)` in arithmetic")
		}
	}
}

// hintAtDashes adds to the errors that follow `--` on its line, as those of a
// comment say little about their cause.
func hintAtDashes(report *reporter, runs []Span) {
	for i, err := range report.errors {
		upTo := err.Span.Start
		if err.Code == codeType { // which may blame the operand before the dashes
			rest := strings.TrimLeft(report.source.Text[err.Span.End:], ") \t")
			upTo = len(report.source.Text) - len(rest) + 1
		}
		next := sort.Search(len(runs), func(i int) bool { return runs[i].Start >= upTo })
		if next == 0 || err.Code == codeLimit {
			continue
		}
		if run := runs[next-1]; report.line(run) == report.line(err.Span) && dashesStandOut(report.source.Text, run) {
			cause, _, _ := strings.Cut(err.Message, "; ")
			report.errors[i].Message = cause + "; " + report.quote(run) + " is read as minus signs, and " + commentForm
		}
	}
}

// comment warns of a word that stands nowhere else, behind the mark of a comment.
func (r *proofreader) comment(n Node) {
	switch n := n.(type) {
	case *Proc:
		if n.Kind == MainProgram {
			for _, clause := range slices.Concat(n.Requires, n.Ensures) {
				r.bracedWord(clause)
			}
		}
	case *Assert:
		if r.source.Text[n.Start] == '{' {
			r.bracedWord(n.Cond)
		}
	case *Binary:
		word := n.Y
		if minus, ok := word.(*Unary); ok && n.Op == Sub {
			word = minus.X
		}
		if (n.Op == Sub || n.Op == Mod) && r.isStrayWord(word) {
			r.markedWord(n, word)
		}
	}
}

func (r *proofreader) isStrayWord(e Expr) bool {
	const shortest = 3
	ref, ok := e.(*Ref)
	if !ok || utf8.RuneCountInString(ref.Var.Name) < shortest {
		return false
	}
	u := r.use(ref.Var)
	return u.unset() && u.mentions == 1
}

func (r *proofreader) bracedWord(e Expr) {
	if r.isStrayWord(e) {
		r.note(e, "braces hold an assertion, so "+r.quote(e)+" is read as a Boolean input; "+commentForm)
	}
}

// markedWord knows `%` by the gap before it, and the long dash that a word
// processor makes of `--`.
func (r *proofreader) markedWord(e *Binary, word Expr) {
	at, mark := r.operatorAfter(e.X)
	before := r.source.Text[:at.Start]
	gap := before[len(strings.TrimRightFunc(before, unicode.IsSpace)):]
	switch {
	case mark == "%" && gap != "" && gap != " ":
		r.note(at, "`%` is read as the remainder by an input "+r.quote(word)+"; "+commentForm)
	case mark == "—", word != e.Y && e.Y.Where().Start == at.End:
		at.End = word.Where().Start
		r.note(at, r.quote(at)+" is read as arithmetic with an input "+r.quote(word)+"; "+commentForm)
	}
}
