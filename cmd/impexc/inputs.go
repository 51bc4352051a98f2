package main

import (
	"errors"
	"strings"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

// An assignment is an argument name=text.
type assignment struct{ name, text string }

// assignments splits name=value arguments, and refuses a name that is given twice.
func assignments(args []string) ([]assignment, error) {
	var list []assignment
	seen := map[string]bool{}
	for _, arg := range args {
		name, text, ok := strings.Cut(lang.Normalize(arg), "=")
		switch name = strings.TrimSpace(strings.TrimSuffix(name, ":")); {
		case strings.HasPrefix(name, "-") && !strings.HasPrefix(arg, "-"):
			return nil, report.Usagef("%q starts with a typographic dash; type the flag again with two hyphens", arg)
		case !ok || name == "":
			return nil, report.Usagef("%q is not an input; write name=value with no space, as in n=3 or 'A=[1,2]'", arg)
		case seen[name]:
			return nil, report.Usagef("the input %s is given twice", name)
		}
		list, seen[name] = append(list, assignment{name, text}), true
	}
	return list, nil
}

func (a assignment) value() (interp.Value, error) {
	v, err := interp.ParseValue(a.text)
	if err != nil {
		return v, report.Usagef("the value of %s: %s", a.name, syntaxMessage(err))
	}
	return v, nil
}

// syntaxMessage leaves out the place, which says little in a short argument.
func syntaxMessage(err error) string {
	if syntax, ok := errors.AsType[*interp.SyntaxError](err); ok {
		return syntax.Message
	}
	return err.Error()
}

// inputs returns the values of a JSON file, if there is one, overridden by
// those of name=value arguments.
func (s *session) inputs(file string, args []string) (map[string]interp.Value, error) {
	given, err := assignments(args)
	if err != nil {
		return nil, err
	}
	inputs := map[string]interp.Value{}
	if file != "" {
		if inputs, err = s.readInputs(file); err != nil {
			return nil, err
		}
	}
	for _, a := range given {
		if inputs[a.name], err = a.value(); err != nil {
			return nil, err
		}
	}
	return inputs, nil
}

func (s *session) readInputs(path string) (map[string]interp.Value, error) {
	data, err := s.read(path)
	if err != nil {
		return nil, err
	}
	inputs, err := interp.ParseInputs(data)
	if syntax, ok := errors.AsType[*interp.SyntaxError](err); ok {
		return nil, &report.Error{
			Status: report.BadInput, Code: "bad-input", Path: displayed(path),
			Position: report.Position{Line: syntax.Line, Column: syntax.Column}, Err: errors.New(syntax.Message),
		}
	} else if err != nil {
		return nil, fileError(displayed(path), "cannot read it", err)
	}
	return inputs, nil
}

// parseChoices reads the list of --choices.
func parseChoices(list string) ([]interp.Value, error) {
	if strings.TrimSpace(list) == "" {
		return nil, nil
	}
	var choices []interp.Value
	for word := range strings.SplitSeq(lang.Normalize(list), ",") {
		choice, err := interp.ParseValue(word)
		if err != nil {
			return nil, report.Usagef("--choices takes integers with commas between, as in 1,0,5: %s", syntaxMessage(err))
		}
		choices = append(choices, choice)
	}
	return choices, nil
}
