package main

import (
	"strings"
	"testing"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
)

func TestPanicIsAnInternalFault(t *testing.T) {
	s := newSession(t.Context(), true)
	s.action(func([]string) error { panic("lost the thread") })(nil, nil)
	if s.status != report.Fault || len(s.diagnostics) != 1 {
		t.Fatalf("status %d with %v", s.status, s.diagnostics)
	}
	if d := s.diagnostics[0]; d.Code != "internal" || !strings.Contains(d.Message, "lost the thread") || strings.Contains(d.Message, "goroutine") {
		t.Errorf("got %+v", d)
	}
}
