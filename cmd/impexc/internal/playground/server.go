package playground

import (
	"bytes"
	"context"
	"crypto/rand"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net"
	"net/http"
	"net/url"
	"os/exec"
	"strings"
	"time"
)

//go:embed page
var page embed.FS

const (
	maxRequest = 1 << 20
	// policy lets the page reach this server alone. The nonce admits the styles that CodeMirror makes.
	policy = "default-src 'none'; script-src 'self'; style-src 'self' 'nonce-%s'; img-src 'self' data:; connect-src 'self'; " +
		"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)

// A Server answers the page's requests.
type Server struct {
	routes  *http.ServeMux
	workers *pool
}

// NewServer starts a first worker. Each is made by command, must run Work, and
// is killed if it takes longer than timeLimit to answer. Close ends them.
func NewServer(command func() *exec.Cmd, timeLimit time.Duration) *Server {
	s := &Server{routes: http.NewServeMux(), workers: newPool(command, timeLimit)}
	s.routes.HandleFunc("GET /{$}", serveIndex)
	s.routes.HandleFunc("GET /{file}", func(w http.ResponseWriter, r *http.Request) {
		http.ServeFileFS(w, r, page, "page/"+r.PathValue("file"))
	})
	s.routes.HandleFunc("GET /api/examples", func(w http.ResponseWriter, _ *http.Request) { writeJSON(w, http.StatusOK, menu()) })
	s.routes.HandleFunc("POST /api/work", s.serveWork)
	return s
}

// Close ends the workers, once those at work have answered.
func (s *Server) Close() { s.workers.close() }

// Listen opens a port of the loopback interface, or any free one for 0.
func Listen(port int) (net.Listener, error) {
	return net.ListenTCP("tcp4", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: port})
}

// Serve answers on listener until ctx is done, which also cancels all work.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler: s, BaseContext: func(net.Listener) context.Context { return ctx },
		ReadTimeout: 10 * time.Second, WriteTimeout: 2*s.workers.timeLimit + 10*time.Second, IdleTimeout: time.Minute, MaxHeaderBytes: 64 << 10,
	}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// ServeHTTP refuses what another site could make a browser send: a request
// from its own pages, or one to its own name once that resolves to loopback.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "same-origin")
	header.Set("Cache-Control", "no-store")
	switch origin := r.Header.Get("Origin"); {
	case !isLoopback(r.Host):
		refuse(w, http.StatusForbidden, "the playground answers only at 127.0.0.1 and localhost")
	case origin != "" && origin != "http://"+r.Host:
		refuse(w, http.StatusForbidden, "the playground answers only its own page")
	default:
		s.routes.ServeHTTP(w, r)
	}
}

// isLoopback leaves the port open, since a tunnel may change it.
func isLoopback(host string) bool {
	name := strings.ToLower((&url.URL{Host: host}).Hostname())
	return name == "127.0.0.1" || name == "localhost" || name == "::1"
}

func serveIndex(w http.ResponseWriter, _ *http.Request) {
	index, err := page.ReadFile("page/index.html")
	if err != nil {
		refuse(w, http.StatusInternalServerError, err.Error())
		return
	}
	nonce := rand.Text()
	w.Header().Set("Content-Security-Policy", fmt.Sprintf(policy, nonce))
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	_, _ = w.Write(bytes.Replace(index, []byte("STYLE-NONCE"), []byte(nonce), 1))
}

func (s *Server) serveWork(w http.ResponseWriter, r *http.Request) {
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
		refuse(w, http.StatusUnsupportedMediaType, "a request must be application/json")
		return
	}
	var asked request
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxRequest))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		refuse(w, http.StatusRequestEntityTooLarge, fmt.Sprintf("the playground takes at most %d MiB of program and input; use the command", maxRequest>>20))
		return
	}
	if err != nil || json.Unmarshal(body, &asked) != nil || actionNamed(asked.Action) == nil {
		refuse(w, http.StatusBadRequest, "this is no request of this version of the playground; reload the page")
		return
	}
	answer, err := s.workers.ask(r.Context(), &asked)
	if err != nil {
		refuse(w, http.StatusServiceUnavailable, err.Error())
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_, _ = w.Write(answer)
}

func refuse(w http.ResponseWriter, status int, why string) { writeJSON(w, status, reply{Error: why}) }

// writeJSON ignores a failed write, which means that the client has gone.
func writeJSON(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body)
}
