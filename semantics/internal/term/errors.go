package term

import "fmt"

// An Error is a message that may mention terms, types, effects and equations.
// It is worded only on demand: a search meets many, and only the printer knows
// the notation.
type Error struct {
	format string
	args   []any
}

// Errorf is like fmt.Errorf, but wraps every argument that is an error.
func Errorf(format string, args ...any) *Error { return &Error{format, args} }

func (e *Error) Error() string { return e.explain(func(arg any) any { return arg }) }

func (e *Error) Unwrap() (wrapped []error) {
	for _, arg := range e.args {
		if err, ok := arg.(error); ok {
			wrapped = append(wrapped, err)
		}
	}
	return wrapped
}

// Explain words err, with what show makes of each thing that it mentions.
func Explain(err error, show func(any) any) string {
	if e, ok := err.(interface{ explain(func(any) any) string }); ok {
		return e.explain(show)
	}
	return err.Error()
}

func (e *Error) explain(show func(any) any) string {
	args := make([]any, len(e.args))
	for i, arg := range e.args {
		if err, ok := arg.(error); ok {
			args[i] = Explain(err, show)
		} else {
			args[i] = show(arg)
		}
	}
	return fmt.Sprintf(e.format, args...)
}
