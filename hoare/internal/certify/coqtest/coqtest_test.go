package coqtest

import (
	"strings"
	"testing"
)

func TestCoqJudges(t *testing.T) {
	const start = "From ImpExc Require Import Syntax.\n"
	if output, err := Check(t, start+"Compute quotient (-7) 2."); err != nil || !strings.Contains(output, "= -4") || strings.Contains(output, "Warning") {
		t.Errorf("%v\n%s", err, output)
	}
	if output, err := Check(t, start+"Check Number true."); err == nil {
		t.Errorf("accepted:\n%s", output)
	}
}
