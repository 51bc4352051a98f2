package lsp

// This file is the server's side of the worker process.

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"time"
)

// patience is how long a worker may take to drop a job, or to end, before it is killed.
const patience = time.Second

// A worker runs one job at a time, so that a crash is blamed on the right file.
// Its process starts with the first job, and again after it has died.
type worker struct {
	command []string
	turn    chan struct{} // whoever has sent on it owns process
	process *process
}

type process struct {
	cmd     *exec.Cmd
	stdin   io.WriteCloser
	results chan result // closed once the process is reaped
	stderr  head
}

// A head keeps the start of what is written to it.
type head struct{ text []byte }

func (h *head) Write(p []byte) (int, error) {
	const kept = 1000
	h.text = append(h.text, p[:min(len(p), kept-len(h.text))]...)
	return len(p), nil
}

func newWorker(command []string) *worker {
	return &worker{command: command, turn: make(chan struct{}, 1)}
}

// do returns the result of a job. It means nothing if ctx has ended.
func (w *worker) do(ctx context.Context, j job) result {
	select {
	case w.turn <- struct{}{}:
		defer func() { <-w.turn }()
	case <-ctx.Done():
	}
	if ctx.Err() != nil {
		return result{}
	}
	if w.process != nil && w.process.ended() {
		w.process = nil
	}
	if w.process == nil {
		var err error
		if w.process, err = start(w.command); err != nil {
			return result{Failure: fmt.Sprintf("cannot start the verifier: %v", err)}
		}
	}
	p := w.process
	answered := make(chan struct{})
	go p.killIfDeaf(ctx.Done(), answered)
	defer close(answered)

	p.send(j)
	var r result
	var alive bool
	select {
	case r, alive = <-p.results:
	case <-ctx.Done():
		p.send(job{Cancel: true})
		r, alive = <-p.results
	}
	if !alive {
		r.Failure = p.lastWords()
	}
	return r
}

// close ends the process, which ends its solvers. Jobs must have been cancelled.
func (w *worker) close() {
	w.turn <- struct{}{}
	defer func() { <-w.turn }()
	if p := w.process; p != nil {
		_ = p.stdin.Close()
		defer time.AfterFunc(patience, p.kill).Stop()
		for range p.results {
		}
	}
	w.process = nil
}

func start(command []string) (*process, error) {
	p := &process{cmd: exec.Command(command[0], command[1:]...), results: make(chan result)}
	p.cmd.Stderr, p.cmd.WaitDelay = &p.stderr, patience
	stdout, err := p.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if p.stdin, err = p.cmd.StdinPipe(); err != nil {
		return nil, err
	}
	if err := p.cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		defer close(p.results)
		for decoder := json.NewDecoder(stdout); ; {
			var r result
			if decoder.Decode(&r) != nil {
				break
			}
			p.results <- r
		}
		p.kill()
		_ = p.cmd.Wait() // lastWords says how it ended
	}()
	return p, nil
}

// send drops its error, since the process has then ended and results says so.
func (p *process) send(j job) { _ = json.NewEncoder(p.stdin).Encode(j) }

func (p *process) kill() { _ = p.cmd.Process.Kill() }

// ended may be asked only between jobs.
func (p *process) ended() bool {
	select {
	case <-p.results:
		return true
	default:
		return false
	}
}

// killIfDeaf ends a process that does not answer soon after its job is cancelled.
func (p *process) killIfDeaf(cancelled, answered <-chan struct{}) {
	select {
	case <-cancelled:
	case <-answered:
		return
	}
	select {
	case <-time.After(patience):
		p.kill()
	case <-answered:
	}
}

// lastWords says why a reaped process ended.
func (p *process) lastWords() string {
	line, _, _ := strings.Cut(string(p.stderr.text), "\n")
	return "the verifier stopped: " + cmp.Or(strings.TrimPrefix(line, "impexc: error: "), p.cmd.ProcessState.String())
}
