package playground

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"
)

const (
	maxWorkers = 3 // for the verdicts, a run and a tab at once
	maxReply   = 16 << 20
	// grace is how long a cancelled worker has to answer. One that does is
	// kept, with what it remembers; it has killed the solvers that were at work.
	grace = 500 * time.Millisecond
)

const (
	// MaxMemory bounds the heap and stacks of a worker.
	MaxMemory = 512 << 20
	// OutOfMemory is the exit status of a worker that passed MaxMemory.
	OutOfMemory = 75
)

var (
	errBusy   = errors.New("the playground is busy with other programs; try again")
	errMemory = fmt.Errorf("this needs more than the playground's %d MB of memory; use the command", MaxMemory>>20)
	errLong   = errors.New("the answer is too long for the playground; use the command")
)

// A pool lends each request a worker.
type pool struct {
	command   func() *exec.Cmd
	timeLimit time.Duration
	slots     *semaphore.Weighted

	mu   sync.Mutex
	idle []*worker // oldest first
	made int
}

func newPool(command func() *exec.Cmd, timeLimit time.Duration) *pool {
	p := &pool{command: command, timeLimit: timeLimit, slots: semaphore.NewWeighted(maxWorkers)}
	p.keepWarm()
	return p
}

// ask returns a worker's reply as JSON.
func (p *pool) ask(ctx context.Context, r *request) ([]byte, error) {
	waiting, cancel := context.WithTimeout(ctx, p.timeLimit)
	defer cancel()
	if p.slots.Acquire(waiting, 1) != nil {
		return nil, errBusy
	}
	defer p.slots.Release(1)
	w, err := p.take()
	if err != nil {
		return nil, fmt.Errorf("cannot start a worker: %w", err)
	}
	working, cancel := context.WithTimeout(ctx, p.timeLimit)
	defer cancel()
	answer, err := w.ask(working, r)
	if err == nil {
		p.put(w)
	} else {
		p.keepWarm()
	}
	if working.Err() != nil && (err != nil || r.Action != "run") { // a run says itself where it was
		return nil, fmt.Errorf("this takes more than the playground's %v; use the command", p.timeLimit)
	}
	return answer, err
}

// take prefers the oldest worker, which remembers the most conditions.
func (p *pool) take() (*worker, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle = slices.DeleteFunc(p.idle, (*worker).ended)
	if len(p.idle) > 0 {
		w := p.idle[0]
		p.idle = p.idle[1:]
		return w, nil
	}
	p.made++
	return startWorker(p.command(), p.made)
}

func (p *pool) put(w *worker) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle = append(p.idle, w)
	slices.SortFunc(p.idle, func(a, b *worker) int { return a.number - b.number })
}

// keepWarm sees that a worker is idle. If none starts, the next request says why.
func (p *pool) keepWarm() {
	if w, err := p.take(); err == nil {
		p.put(w)
	}
}

func (p *pool) close() {
	_ = p.slots.Acquire(context.Background(), maxWorkers) // fails only with its context
	for _, w := range p.idle {
		_ = w.orders.Close() // so that it ends its solvers, and then itself
	}
	for _, w := range p.idle {
		select {
		case <-w.exited:
		case <-time.After(grace):
			w.kill()
		}
	}
}

// A worker is a process that runs Work.
type worker struct {
	number  int
	process *exec.Cmd
	orders  io.WriteCloser
	replies chan []byte
	exited  chan struct{}
	why     error // it ended; set before exited is closed
}

func startWorker(process *exec.Cmd, number int) (*worker, error) {
	orders, err := process.StdinPipe()
	if err != nil {
		return nil, err
	}
	replies, err := process.StdoutPipe()
	if err != nil {
		return nil, err
	}
	isolate(process)
	if err := process.Start(); err != nil {
		return nil, err
	}
	w := &worker{number: number, process: process, orders: orders, replies: make(chan []byte, 1), exited: make(chan struct{})}
	go w.listen(replies)
	return w, nil
}

// listen hands on replies until the process ends, and then reaps it.
func (w *worker) listen(replies io.Reader) {
	defer close(w.exited)
	lines := bufio.NewScanner(replies)
	lines.Buffer(nil, maxReply)
	for lines.Scan() {
		select {
		case w.replies <- slices.Clone(lines.Bytes()):
		default: // nobody asked for it
		}
	}
	killGroup(w.process.Process)
	switch err := w.process.Wait(); {
	case errors.Is(lines.Err(), bufio.ErrTooLong):
		w.why = errLong
	case w.process.ProcessState.ExitCode() == OutOfMemory:
		w.why = errMemory
	default:
		w.why = fmt.Errorf("the process that worked on this program ended: %v", err)
	}
}

func (w *worker) ended() bool {
	select {
	case <-w.exited:
		return true
	default:
		return false
	}
}

func (w *worker) kill() {
	_ = w.process.Process.Kill() // listen then kills the rest of its group
	<-w.exited
}

// ask returns an error only if the worker has ended.
func (w *worker) ask(ctx context.Context, r *request) ([]byte, error) {
	// A write may block. If one fails, the worker has ended, which shows below.
	answered, written, overdue := make(chan struct{}), make(chan struct{}), make(chan struct{})
	go func() {
		defer close(written)
		orders := json.NewEncoder(w.orders)
		_ = orders.Encode(order{r})
		select {
		case <-ctx.Done():
			_ = orders.Encode(order{})
		case <-answered:
		}
	}()
	defer func() { close(answered); <-written }()
	defer context.AfterFunc(ctx, func() { time.Sleep(grace); close(overdue) })()

	select {
	case answer := <-w.replies:
		if json.Valid(answer) { // else it was cut short
			return answer, nil
		}
	case <-w.exited:
	case <-overdue:
	}
	w.kill()
	return nil, w.why
}
