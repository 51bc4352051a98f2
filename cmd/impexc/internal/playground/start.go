package playground

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

// An input is name=text.
type input struct{ name, text string }

// separators may stand between inputs. Quotes come along when a command line is pasted.
const separators = " \t\n,;'\""

// parseInputs splits a line such as "n=3 a=[1, 2]". No value has an equals
// sign, so the word before each is a name, and all up to the next name a value.
func parseInputs(line string) ([]input, error) {
	var inputs []input
	pieces := strings.Split(lang.Normalize(line), "=")
	for i, piece := range pieces {
		text, name := piece, ""
		if i < len(pieces)-1 {
			piece = strings.TrimRight(piece, " :")
			cut := strings.LastIndexAny(piece, " \t\n,;") + 1
			text, name = piece[:cut], strings.TrimLeft(piece[cut:], separators)
			if slices.ContainsFunc(inputs, func(in input) bool { return in.name == name }) {
				return nil, fmt.Errorf("the input %s is given twice", name)
			}
			inputs = append(inputs, input{name: name})
		}
		text = strings.Trim(text, separators)
		if (i == 0) != (text == "") || i < len(pieces)-1 && name == "" {
			return nil, errors.New("write each input as name=value, as in n=3 a=[1, 2]")
		}
		if i > 0 {
			inputs[i-1].text = text
		}
	}
	return inputs, nil
}

func parseValue(name, text string) (interp.Value, error) {
	v, err := interp.ParseValue(text)
	if syntax, ok := errors.AsType[*interp.SyntaxError](err); ok {
		err = fmt.Errorf("the value of %s: %s", name, syntax.Message)
	}
	return v, err
}

func (s start) runOptions() (interp.Options, error) {
	given, err := s.compareOptions()
	if err == nil && len(given.Ranges) > 0 {
		err = errors.New("a run takes one value for each input; a range is for Compare")
	}
	options := interp.Options{Inputs: given.Inputs, Proc: s.Proc, Check: s.Check, Stdin: strings.NewReader(s.Stdin)}
	for _, text := range s.Choices {
		choice, wrong := parseValue("a choice", text)
		options.Choices, err = append(options.Choices, choice), cmp.Or(err, wrong)
	}
	return options, err
}

func (s start) compareOptions() (hoare.CompareOptions, error) {
	options := hoare.CompareOptions{Inputs: map[string]interp.Value{}, Ranges: map[string]hoare.Range{}}
	inputs, err := parseInputs(s.Inputs)
	for _, in := range inputs {
		first, second, isRange := strings.Cut(in.text, "..")
		lo, wrong := parseValue(in.name, first)
		if err = cmp.Or(err, wrong); !isRange {
			options.Inputs[in.name] = lo
			continue
		}
		hi, wrong := parseValue(in.name, second)
		options.Ranges[in.name], err = hoare.Range{Lo: lo, Hi: hi}, cmp.Or(err, wrong)
	}
	return options, err
}

// startOf returns what repeats a run, or nil for no run.
func startOf(run *hoare.Counterexample) *start {
	if run == nil {
		return nil
	}
	var inputs, choices []string
	for _, b := range run.Inputs {
		inputs = append(inputs, b.Name+"="+b.Value.String())
	}
	for _, choice := range run.Choices {
		choices = append(choices, choice.String())
	}
	return &start{Inputs: strings.Join(inputs, " "), Stdin: run.Stdin, Check: true, Proc: run.Proc, Choices: choices}
}

// zeroInputs shows how the inputs of the main program are written.
func zeroInputs(program *lang.Program) (inputs []string) {
	for _, v := range program.Main.Inputs {
		zero := cmp.Or(map[string]string{"int": "0", "bool": "false"}[v.Type.String()], "[]")
		inputs = append(inputs, v.Name+"="+zero)
	}
	return inputs
}
