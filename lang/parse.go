package lang

import (
	"errors"
	"slices"

	"github.com/impexc/impexc/internal/textfile"
)

// Parse decodes, parses and checks the contents of a file. The path only
// names it in messages. The error, if any, is an Errors.
func Parse(path string, data []byte) (*Program, error) {
	text, err := textfile.Decode(data)
	report := &reporter{source: newSource(path, text)}
	if err != nil {
		code := codeEncoding
		if errors.Is(err, textfile.ErrTooLarge) {
			code = codeLimit
		}
		report.errorf(code, Span{}, "%v", err)
		return nil, report.errors
	}

	p := newParser(report)
	program := p.file()
	if len(report.errors) > 0 {
		return nil, p.refusal()
	}

	resolveNames(report, program)
	inferTypes(report, program, p.written)
	checkGhosts(report, program)
	graph := checkCalls(report, program)
	if len(report.errors) > 0 {
		return nil, p.refusal()
	}

	findInputs(program, graph)
	warnOfDivisions(report, program, p.divisions)
	warnOfVariables(report, program)
	warnOfHandlers(report, program)
	warnOfNotation(report, program, &p.sightings, p.written)
	program.Warnings = inSourceOrder(report.warnings)
	return program, nil
}

func (p *parser) refusal() Errors {
	hintAtDashes(p.reporter, p.sightings.dashes)
	return inSourceOrder(p.errors)
}

// units returns all that has code or clauses, with callees likely to come
// before their callers, so that a clash is blamed on the call.
func (p *Program) units() []Decl {
	units := make([]Decl, 0, len(p.Decls)+1)
	for _, f := range p.Functions {
		units = append(units, f)
	}
	for _, proc := range p.Procs {
		units = append(units, proc)
	}
	units = append(units, p.Main)
	for _, e := range p.Equivs {
		units = append(units, e)
	}
	for _, t := range p.Theorems {
		units = append(units, t)
	}
	return units
}

// push is append for a list that grows with the file. It doubles the list's
// room, where append would add a quarter and so copy much more.
func push[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list))
	}
	return append(list, item)
}
