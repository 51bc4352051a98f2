package main

import (
	"context"
	"strings"
	"testing"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
)

func TestMemoryIsRefusedOnce(t *testing.T) {
	<-watchMemory(1)

	var messages strings.Builder
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(errOutOfMemory)
	abandoned, refusing := newSession(ctx, false), newSession(t.Context(), false)
	abandoned.err = report.NewPrinter(&messages, false)
	refusing.err = abandoned.err

	abandoned.fail(ctx.Err())
	abandoned.finish()
	status := refuseForMemory(refusing, []string{"term", "huge.imp"})
	if want := "impexc: error: " + errOutOfMemory.Error() + "\n"; status != 2 || messages.String() != want {
		t.Errorf("got status %d and %q, want 2 and %q", status, messages.String(), want)
	}
}
