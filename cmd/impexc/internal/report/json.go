package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"github.com/impexc/impexc/interp"
)

// jsonVersion changes only if a field is ever removed or changes its meaning.
const jsonVersion = 1

// WriteJSON writes a command's one object: the version, the fields of body,
// which is a struct or nil, and the diagnostics.
func WriteJSON(w io.Writer, body any, diagnostics []Diagnostic) error {
	if body == nil {
		body = struct{}{}
	}
	fields, err := marshal(body)
	if err != nil {
		return err
	}
	if fields = fields[1 : len(fields)-1]; len(fields) > 0 {
		fields = append(fields, ',')
	}
	notes, err := marshal(append([]Diagnostic{}, diagnostics...))
	if err != nil {
		return err
	}
	object := fmt.Sprintf(`{"version":%d,%s"diagnostics":%s}`, jsonVersion, fields, notes)
	_, err = fmt.Fprintln(w, escaping(object, func(r rune) string { return fmt.Sprintf(`\u%04x`, r) }))
	return err
}

// marshal is json.Marshal, but leaves the < and && of formulas readable.
func marshal(v any) ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(v)
	return bytes.TrimSpace(text.Bytes()), err
}

// converted never returns nil, so that JSON has [] for an empty list.
func converted[From, To any](list []From, convert func(index int, element From) To) []To {
	result := make([]To, len(list))
	for i, element := range list {
		result[i] = convert(i, element)
	}
	return result
}

// ErrorBody returns the fields of a command's object when it has only errors to tell.
func ErrorBody(command string) any {
	switch command {
	case "run":
		return Run{Outcome: errorWord}
	case "verify":
		return Verification{Verdict: errorWord, Items: []Item{}}
	case "certify":
		return Certification{Verdict: errorWord, Items: []CertifiedItem{}}
	}
	return struct {
		Verdict string `json:"verdict"`
	}{errorWord}
}

// Values are written in JSON as an object, in their order.
type Values []interp.Binding

// MarshalJSON keeps the last of two values with one name, which hides the other.
func (values Values) MarshalJSON() ([]byte, error) {
	last := make(map[string]int, len(values))
	for i, b := range values {
		last[b.Name] = i
	}
	object := []byte{'{'}
	for i, b := range values {
		if last[b.Name] != i {
			continue
		}
		name, err := marshal(b.Name)
		if err != nil {
			return nil, err
		}
		if len(object) > 1 {
			object = append(object, ',')
		}
		object = fmt.Appendf(object, "%s:%s", name, b.Value)
	}
	return append(object, '}'), nil
}

// A Text is the JSON body of a command whose result is a text, such as help.
type Text struct {
	Text string `json:"text"`
}
