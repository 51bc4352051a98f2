package lsp

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// hover tells of the name under the cursor, and then of the command around it.
func hover(d *document, q question) (*protocol.Hover, error) {
	c := d.cursorAt(q.Position)
	if c == nil {
		return nil, nil
	}
	var sections []string
	at := c.word
	if named := c.meaning(); named != nil {
		sections = append(sections, c.aboutName(named))
	}
	for _, item := range d.verdicts() {
		if item.At.Start == c.word.Start {
			sections = append(sections, item.Text)
		}
	}
	if command := c.command(); command != nil {
		if len(sections) == 0 {
			at = command.Where()
		}
		sections = append(sections, c.aboutCommand(command))
	}
	if len(sections) == 0 {
		return nil, nil
	}
	if d.broken {
		sections = append(sections, "*As of the last text without errors.*")
	}
	return &protocol.Hover{
		Contents: protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: strings.Join(sections, "\n\n---\n\n")},
		Range:    new(d.locate(at)),
	}, nil
}

// fenced returns a block of code that no backtick in it can end.
func fenced(code string) string {
	fence := "```"
	for strings.Contains(code, fence) {
		fence += "`"
	}
	return fence + "imp\n" + code + "\n" + fence
}

var kindsOfVariable = map[lang.VarKind]string{
	lang.GlobalVar: "global variable", lang.StateVar: "state variable", lang.ParamVar: "parameter, read-only",
	lang.ResultVar: "result", lang.LocalVar: "local variable", lang.BoundVar: "bound name, read-only",
}

func (c *cursor) aboutName(named lang.Node) string {
	parts := []string{fenced(c.contract(named))}
	switch n := named.(type) {
	case *lang.Var:
		kind := kindsOfVariable[n.Kind]
		if n.Ghost {
			kind = "ghost " + kind
		}
		if slices.Contains(c.Main.Inputs, n) {
			kind += ", an input of the main program"
		}
		parts = append(parts, kind)
	case *lang.Exception:
		if n.Index <= lang.EndOfInput {
			parts = append(parts, "built in")
		}
	case *lang.Proc:
		if n.Transparent() {
			parts = append(parts, "It has no contract, so each call is verified against its body.")
		}
		parts = append(parts, aboutEffects(c.effects()[n]))
	case *lang.Function:
		parts = append(parts, aboutEffects(c.effects()[n]))
	}
	return strings.Join(parts, "\n\n")
}

// command returns the innermost command or handler, unless the cursor is on a blank.
func (c *cursor) command() lang.Node {
	if r, _ := utf8.DecodeRuneInString(c.Source.Text[c.offset:]); unicode.IsSpace(r) && c.word.Start == c.word.End {
		return nil
	}
	for _, n := range slices.Backward(c.path) {
		if _, isRoutine := n.(lang.Decl); !isRoutine && c.effects()[n] != nil {
			return n
		}
	}
	return nil
}

func (c *cursor) aboutCommand(command lang.Node) string {
	const mostShown = 80
	text := c.Source.Text[command.Where().Start:command.Where().End]
	line, _, _ := strings.Cut(text, "\n")
	if line = fmt.Sprintf("%.*s", mostShown, line); line != text {
		line += " …"
	}
	return fenced(line) + "\n\n" + aboutEffects(c.effects()[command])
}

func aboutEffects(e *semantics.Effects) string {
	words := []string{
		[...]string{"leaves the state alone", "accessor", "modifier"}[e.State],
		[...]string{"never throws", "thrower", "catcher"}[e.Exceptions],
	}
	for i, mark := range []semantics.Marks{semantics.MayNotEnd, semantics.NonDeterministic, semantics.InputOutput} {
		if e.Marks&mark != 0 {
			words = append(words, [...]string{"may not end", "non-deterministic", "input or output"}[i])
		}
	}
	var throws, exits []string
	for _, x := range e.Throws {
		switch {
		case x.Decl != nil:
			throws = append(throws, x.Name)
		case !isPrivate(x.Name):
			exits = append(exits, x.Name)
		}
	}
	return fmt.Sprintf("decoration `(%d,%d)`: %s\n", e.State, e.Exceptions, strings.Join(words, ", ")) +
		bullet("reads", locationNames(e.Reads)) + bullet("writes", locationNames(e.Writes)) +
		bullet("throws", throws) + bullet("leaves by", exits)
}

// isPrivate holds for a name that the translation made up, and no file can spell.
func isPrivate(name string) bool {
	return strings.ContainsFunc(name, func(r rune) bool { return !isNamePart(r) })
}

func locationNames(locations []*semantics.Location) (names []string) {
	for _, l := range locations {
		switch {
		case l.Var != nil && !isPrivate(l.Name):
			names = append(names, l.Name)
		case l.Name == "inputs" || l.Name == "consumed" || l.Name == "outputs":
			names = append(names, l.Name+"()")
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func bullet(label string, names []string) string {
	if len(names) == 0 {
		return ""
	}
	return "\n- " + label + " `" + strings.Join(names, "`, `") + "`"
}

// effectsIn returns the decoration of each routine, command and handler.
func effectsIn(program *lang.Program) map[lang.Node]*semantics.Effects {
	effects, seen := map[lang.Node]*semantics.Effects{}, map[*semantics.Term]bool{}
	var visit func(...*semantics.Term)
	visit = func(terms ...*semantics.Term) {
		for _, t := range terms {
			if t == nil || seen[t] {
				continue
			}
			seen[t] = true
			if _, isExpr := t.Node.(lang.Expr); t.Kind == semantics.Located && !isExpr {
				effects[t.Node] = t.Effects
			}
			visit(t.Body)
			visit(t.Parts...)
		}
	}
	terms := semantics.Translate(program)
	for _, r := range terms.Routines {
		if r.Function != nil {
			effects[r.Function] = r.Effects
		} else {
			effects[r.Proc] = r.Effects
			visit(r.Body)
		}
	}
	for _, c := range terms.Conjectures {
		visit(c.Chain...)
		for _, equation := range append(c.Givens, c.Claim) {
			visit(equation.Left, equation.Right)
		}
	}
	for _, decl := range program.Equivs {
		sides := semantics.TranslateEquiv(program, decl)
		visit(sides.Left, sides.Right)
	}
	return effects
}
