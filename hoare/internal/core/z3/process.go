package z3

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"time"
)

const (
	memoryCapMB = 2048
	// exitGrace is how long a process that closed its output has to exit, and
	// so to tell us why, before it is killed.
	exitGrace = 200 * time.Millisecond
	// outOfMemoryStatus is Z3's exit status when it reaches the memory cap.
	outOfMemoryStatus = 101
	// hugePages saves about a third of Z3's start-up, which goes mostly on page
	// faults in two large tables. Other C libraries than glibc ignore it.
	hugePages = "GLIBC_TUNABLES=glibc.malloc.hugetlb=1"
	// maxQuoted bounds how much of Z3's text an error repeats.
	maxQuoted = 400
)

// A process is one running Z3. Only one goroutine at a time talks to it.
type process struct {
	stdin, stdout *os.File
	replies       *reader
	stderr        prefixWriter
	kill          context.CancelFunc
	reaped        chan struct{}
	status        *os.ProcessState // set once reaped is closed
	exchanges     int

	mode mode
	seed uint32 // the random seed in force
}

// start runs the program at path until ctx ends or stop is called.
func start(ctx context.Context, path string) (*process, error) {
	childIn, stdin, err := os.Pipe()
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrFailed, err)
	}
	stdout, childOut, err := os.Pipe()
	if err != nil {
		closeAll(childIn, stdin)
		return nil, fmt.Errorf("%w: %w", ErrFailed, err)
	}
	defer closeAll(childIn, childOut)

	p := &process{stdin: stdin, stdout: stdout, replies: newReader(stdout), reaped: make(chan struct{})}
	ctx, p.kill = context.WithCancel(ctx)
	cmd := exec.CommandContext(ctx, path, "-in", "-smt2", "-memory:"+strconv.Itoa(memoryCapMB))
	cmd.Env = append([]string{hugePages}, os.Environ()...) // the user's own setting wins
	cmd.Stdin, cmd.Stdout, cmd.Stderr = childIn, childOut, &p.stderr
	cmd.SysProcAttr = childAttributes()
	cmd.Cancel = func() error { return kill(cmd.Process) }
	cmd.WaitDelay = exitGrace

	started := make(chan error)
	go p.supervise(cmd, started)
	if err := <-started; err != nil {
		p.stop()
		return nil, fmt.Errorf("%w: %w\n%s", ErrMissing, err, installHelp)
	}
	return p, nil
}

// supervise starts cmd and reaps it. Linux sends the parent-death signal when
// the starting thread ends, so that thread is held for the child's whole life.
func (p *process) supervise(cmd *exec.Cmd, started chan<- error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	defer close(p.reaped)
	err := cmd.Start()
	started <- err
	if err != nil {
		return
	}
	_ = cmd.Wait()        // ProcessState says how it ended
	_ = kill(cmd.Process) // whatever a wrapper script left behind
	p.status = cmd.ProcessState
}

// stop kills and reaps the process and unblocks any exchange with it. It may be
// called from any goroutine, and more than once.
func (p *process) stop() {
	p.kill()
	<-p.reaped
	closeAll(p.stdin, p.stdout)
}

func (p *process) exited() bool {
	select {
	case <-p.reaped:
		return true
	default:
		return false
	}
}

// exchange sends commands, of which only the last may reply, and returns that
// reply. After an error the process is stopped.
func (p *process) exchange(ctx context.Context, commands string) (Sexp, error) {
	if err := ctx.Err(); err != nil {
		p.stop()
		return Sexp{}, err
	}
	disarm := context.AfterFunc(ctx, p.stop)
	defer disarm()
	p.exchanges++
	marker := "impexc-" + strconv.Itoa(p.exchanges)

	// Z3 stops reading while its output is unread, so write and read at once.
	written := make(chan error, 1)
	go func() {
		_, err := io.WriteString(p.stdin, commands+`(echo "`+marker+"\")\n")
		written <- err
	}()
	reply, err := p.readReply(marker)
	if err == nil {
		// If the deadline has already fired, the process is being killed and
		// must not go back to the pool, though its reply came in time.
		if err = <-written; err == nil && disarm() {
			return reply, nil
		}
	}
	if errors.Is(err, io.EOF) {
		err = p.whyExited()
	}
	p.stop()
	switch {
	case ctx.Err() != nil:
		return Sexp{}, ctx.Err()
	case errors.Is(err, ErrFailed):
		return Sexp{}, err
	}
	return Sexp{}, fmt.Errorf("%w: %w", ErrFailed, err)
}

// readReply reads exactly one expression and then the marker.
func (p *process) readReply(marker string) (Sexp, error) {
	reply, err := p.readUnlessError()
	if err != nil {
		return Sexp{}, err
	}
	if reply.Text() == marker {
		return Sexp{}, errors.New("no reply from Z3")
	}
	end, err := p.readUnlessError()
	if err != nil {
		return Sexp{}, err
	}
	if end.Text() != marker { // some versions of Z3 echo the quotes too
		return Sexp{}, unexpected(Sexp{List: []Sexp{reply, end}})
	}
	return reply, nil
}

func (p *process) readUnlessError() (Sexp, error) {
	s, err := p.replies.read()
	if err != nil || s.Head() != "error" {
		return s, err
	}
	message := s.List[len(s.List)-1].Text()
	if strings.HasSuffix(message, "out of memory") || strings.HasSuffix(message, "max. memory exceeded") {
		return Sexp{}, ErrOutOfMemory
	}
	return Sexp{}, fmt.Errorf("error from Z3: %.*q", maxQuoted, message)
}

func (p *process) whyExited() error {
	select {
	case <-p.reaped:
	case <-time.After(exitGrace):
		return errors.New("the output of Z3 ended early")
	}
	if p.status.ExitCode() == outOfMemoryStatus {
		return ErrOutOfMemory
	}
	if said := strings.TrimSpace(string(p.stderr)); said != "" {
		return fmt.Errorf("unexpected end of Z3 (%v): %q", p.status, said)
	}
	return fmt.Errorf("unexpected end of Z3 (%v)", p.status)
}

func unexpected(reply Sexp) error {
	return fmt.Errorf("%w: unexpected reply from Z3: %.*q", ErrFailed, maxQuoted, reply.String())
}

// A prefixWriter keeps the first maxQuoted bytes written to it.
type prefixWriter []byte

func (w *prefixWriter) Write(data []byte) (int, error) {
	*w = append(*w, data[:min(len(data), maxQuoted-len(*w))]...)
	return len(data), nil
}

func closeAll(pipes ...*os.File) {
	for _, pipe := range pipes {
		_ = pipe.Close() // a pipe has nothing to flush, and may be closed already
	}
}
