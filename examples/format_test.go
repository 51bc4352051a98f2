package examples

import (
	"testing"

	"github.com/impexc/impexc/lang"
)

func TestExamplesAreFormatted(t *testing.T) {
	for _, pattern := range []string{"*.imp", "*/*.imp", "*/*/*.imp"} {
		eachFile(t, pattern, func(t *testing.T, source string) {
			program := parse(t, source)
			if text, err := lang.Format(program); err != nil || text != program.Source.Text {
				t.Errorf("run impexc fmt -w examples (error: %v)", err)
			}
		})
	}
}
