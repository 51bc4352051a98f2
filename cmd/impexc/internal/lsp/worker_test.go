//go:build unix

package lsp

import (
	"context"
	"strings"
	"testing"
	"time"
)

func standIn(t *testing.T, script string) *worker {
	w := newWorker([]string{"sh", "-c", script})
	t.Cleanup(w.close)
	return w
}

func TestDeathOfWorkerNamesItsCause(t *testing.T) {
	for script, want := range map[string]string{
		`read job; echo 'impexc: error: this needs more memory' >&2; exit 2`: "the verifier stopped: this needs more memory",
		`read job; (echo 'panic: oops'; seq 100000) >&2; exit 2`:             "the verifier stopped: panic: oops",
		`exit 3`: "the verifier stopped: exit status 3",
	} {
		w := standIn(t, script)
		for range 2 {
			if got := w.do(t.Context(), job{}).Failure; got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		}
	}
	if got := newWorker([]string{"no-such-command"}).do(t.Context(), job{}).Failure; !strings.Contains(got, "cannot start") {
		t.Errorf("got %q", got)
	}
}

func TestWorkerThatIgnoresCancellingIsReplaced(t *testing.T) {
	w := standIn(t, `read job; case $job in *stuck*) exec sleep 600;; esac; echo '{"Text": "done"}'`)
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	w.do(ctx, job{Text: "stuck"})
	if got := w.do(t.Context(), job{}); got.Text != "done" {
		t.Errorf("got %+v", got)
	}
}
