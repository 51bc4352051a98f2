package playground

import (
	"context"
	"encoding/json"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/impexc/impexc/hoare"
)

// TestMain makes this binary a worker of the kind that the variable names.
func TestMain(m *testing.M) {
	switch os.Getenv("PLAYGROUND_WORKER") {
	case "":
		m.Run()
	case "real":
		_ = Work(context.Background(), os.Stdin, os.Stdout, hoare.Options{})
	case "deaf":
		time.Sleep(time.Minute)
	case "wordy":
		_, _ = os.Stdout.WriteString(strings.Repeat("x", maxReply+1))
	}
}

func newTestServer(t *testing.T, worker string, timeLimit time.Duration) *Server {
	s := NewServer(func() *exec.Cmd {
		process := exec.Command(os.Args[0])
		process.Env = append(os.Environ(), "PLAYGROUND_WORKER="+worker)
		return process
	}, timeLimit)
	t.Cleanup(s.Close)
	return s
}

// send hands a request straight to the handler, with headers as name, value, …
func send(s *Server, method, path, body string, headers ...string) *httptest.ResponseRecorder {
	r := httptest.NewRequest(method, "http://127.0.0.1:7140"+path, strings.NewReader(body))
	r.Header.Set("Content-Type", "application/json")
	for ; len(headers) > 0; headers = headers[2:] {
		if r.Header.Set(headers[0], headers[1]); headers[0] == "Host" {
			r.Host = headers[1]
		}
	}
	recorded := httptest.NewRecorder()
	s.ServeHTTP(recorded, r)
	return recorded
}

func TestGuards(t *testing.T) {
	const run = `{"action": "run", "source": "skip"}`
	s := newTestServer(t, "real", time.Minute)
	for name, c := range map[string]struct {
		method, path, body string
		headers            []string
		status             int
	}{
		"own page":          {"POST", "/api/work", run, []string{"Origin", "http://127.0.0.1:7140"}, http.StatusOK},
		"through a tunnel":  {"POST", "/api/work", run, []string{"Host", "localhost:9", "Origin", "http://localhost:9"}, http.StatusOK},
		"other host":        {"GET", "/", "", []string{"Host", "site.test:7140"}, http.StatusForbidden},
		"look-alike host":   {"GET", "/", "", []string{"Host", "localhost.site.test"}, http.StatusForbidden},
		"other origin":      {"POST", "/api/work", run, []string{"Origin", "http://site.test"}, http.StatusForbidden},
		"other port":        {"POST", "/api/work", run, []string{"Origin", "http://127.0.0.1:7141"}, http.StatusForbidden},
		"hidden origin":     {"POST", "/api/work", run, []string{"Origin", "null"}, http.StatusForbidden},
		"form":              {"POST", "/api/work", run, []string{"Content-Type", "text/plain"}, http.StatusUnsupportedMediaType},
		"too large":         {"POST", "/api/work", run + strings.Repeat(" ", maxRequest), nil, http.StatusRequestEntityTooLarge},
		"not JSON":          {"POST", "/api/work", "{", nil, http.StatusBadRequest},
		"unknown action":    {"POST", "/api/work", `{"action": "open"}`, nil, http.StatusBadRequest},
		"licences":          {"GET", "/licences.txt", "", nil, http.StatusOK},
		"file of the disk":  {"GET", "/server.go", "", nil, http.StatusNotFound},
		"file further away": {"GET", "/..%2fserver.go", "", nil, http.StatusBadRequest},
	} {
		if got := send(s, c.method, c.path, c.body, c.headers...); got.Code != c.status {
			t.Errorf("%s: status %d, want %d: %s", name, got.Code, c.status, got.Body)
		}
	}
}

func TestPageHasAStrictPolicy(t *testing.T) {
	got := send(newTestServer(t, "real", time.Minute), "GET", "/", "")
	header := got.Header().Get("Content-Security-Policy")
	_, nonce, _ := strings.Cut(header, "'nonce-")
	nonce, _, _ = strings.Cut(nonce, "'")
	if !strings.HasPrefix(header, "default-src 'none'") || strings.Contains(header, "unsafe") || !strings.Contains(got.Body.String(), `nonce="`+nonce+`"`) {
		t.Errorf("the policy %q is lax, or its nonce is not the page's", header)
	}
}

func TestListensOnLoopback(t *testing.T) {
	listener, err := Listen(0)
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close() //nolint:errcheck // nothing used it
	if address := listener.Addr().(*net.TCPAddr); !address.IP.IsLoopback() {
		t.Errorf("listens on %v", address)
	}
}

func runaway() *request { return &request{Action: "run", Source: "while true do skip end"} }

func TestRunawaysShareAFewWorkersAndCanBeStopped(t *testing.T) {
	workers := newTestServer(t, "real", time.Minute).workers
	ctx, cancel := context.WithTimeout(t.Context(), 500*time.Millisecond)
	defer cancel()
	var clients sync.WaitGroup
	for range 3 * maxWorkers {
		clients.Go(func() { _, _ = workers.ask(ctx, runaway()) })
	}
	clients.Wait()
	if workers.made > 2*maxWorkers || len(workers.idle) > maxWorkers { // one that was slow to stop has been replaced
		t.Errorf("%d workers were made, and %d are left", workers.made, len(workers.idle))
	}
	if answer, err := workers.ask(t.Context(), &request{Action: "run", Source: "print 6 * 7"}); !strings.Contains(string(answer), `"42\n"`) {
		t.Errorf("the next run gave %s, %v", answer, err)
	}
}

func TestTimeLimit(t *testing.T) {
	answer, err := newTestServer(t, "real", time.Second).workers.ask(t.Context(), runaway())
	var got reply
	if err != nil || json.Unmarshal(answer, &got) != nil || got.Verdict != "limit" || !strings.Contains(got.Steps[0].Text, "time limit") {
		t.Errorf("got %s, %v", answer, err)
	}
}

func TestWorkerThatDoesNotStopIsKilledAndReplaced(t *testing.T) {
	workers := newTestServer(t, "deaf", 50*time.Millisecond).workers
	first := workers.idle[0]
	_, err := workers.ask(t.Context(), &request{Action: "verify", Source: strings.Repeat(" ", maxRequest)}) // more than a pipe holds
	if err == nil || !strings.Contains(err.Error(), "50ms") || !first.ended() || len(workers.idle) != 1 || workers.idle[0] == first {
		t.Errorf("error %v, ended %v, %d idle", err, first.ended(), len(workers.idle))
	}
}

func TestLongReplyIsRefused(t *testing.T) {
	if _, err := newTestServer(t, "wordy", time.Minute).workers.ask(t.Context(), runaway()); !errors.Is(err, errLong) {
		t.Errorf("got %v", err)
	}
}
