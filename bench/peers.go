package main

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"
	"strings"
)

// A peer is a program from Debian, whose package has the name of its command.
type peer struct{ name, command, versionFlag string }

var (
	z3      = peer{"Z3", "z3", "--version"}
	why3    = peer{"Why3", "why3", "--version"}
	dafny   = peer{"Dafny", "dafny", "/version"}
	boogie  = peer{"Boogie", "boogie", "/version"}
	lua     = peer{"Lua", "lua5.4", "-v"}
	provers = []peer{why3, dafny, boogie}
)

// install gets the peers that are missing, and says so first.
func (b *bench) install(peers []peer) error {
	var missing []string
	for _, p := range peers {
		if _, err := exec.LookPath(p.command); err != nil {
			missing = append(missing, p.command)
		}
	}
	if len(missing) == 0 {
		return nil
	}
	list := strings.Join(missing, " ")
	if _, err := exec.LookPath("apt-get"); err != nil {
		return fmt.Errorf("there is no apt-get to install %s; put them on PATH, or choose other rows", list)
	}
	apt := "apt-get"
	if os.Geteuid() != 0 {
		apt = "sudo apt-get"
	}
	script := fmt.Sprintf("%s update; %[1]s install -y --no-install-recommends %s", apt, list)
	fmt.Fprintf(os.Stderr, "Some peers are missing. Installing them with: %s\n", script)
	cmd := exec.CommandContext(b.ctx, "sh", "-c", script)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stderr, os.Stderr
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("cannot install %s: %w", list, err)
	}
	return nil
}

var versionNumber = regexp.MustCompile(`\d+\.\d+\.\d+`)

func (b *bench) versions(peers []peer) string {
	all := []string{"Go " + strings.TrimPrefix(runtime.Version(), "go")}
	for _, p := range append([]peer{z3}, peers...) {
		// Dafny and Boogie print their version and then refuse the flag.
		said, _ := exec.CommandContext(b.ctx, p.command, p.versionFlag).CombinedOutput()
		all = append(all, p.name+" "+string(versionNumber.Find(said)))
	}
	return strings.Join(all, ", ")
}

func hardware() string {
	text := fmt.Sprintf("%s/%s, %d cores", runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	if model := procField("/proc/cpuinfo", "model name"); model != "" {
		text += " of " + model
	}
	if memory := procBytes("/proc/meminfo", "MemTotal"); memory > 0 {
		text += fmt.Sprintf(", %.0f GB of memory", memory/(1<<30))
	}
	return text
}

// procField returns the value on a line "key: value" of a file, or nothing.
func procField(path, key string) string {
	data, _ := os.ReadFile(path)
	for line := range strings.Lines(string(data)) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == key {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func procBytes(path, key string) float64 {
	kilobytes, _ := strconv.ParseFloat(strings.TrimSuffix(procField(path, key), " kB"), 64)
	return kilobytes * 1024
}
