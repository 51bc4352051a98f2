//go:build unix

package main

import (
	"bufio"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestServeOutlivesAProgramThatTakesAllMemory(t *testing.T) {
	server := exec.CommandContext(t.Context(), "impexc", "serve", "--port", "0")
	stdout, err := server.StdoutPipe()
	if err != nil || server.Start() != nil {
		t.Fatal("cannot start impexc serve", err)
	}
	greeting, _ := bufio.NewReader(stdout).ReadString('\n')
	_, port, _ := strings.Cut(greeting, "http://127.0.0.1:")
	port, _, _ = strings.Cut(port, "/")
	if port == "" {
		t.Fatalf("no address in %q", greeting)
	}
	expect := func(action, source, want string) {
		body, _ := json.Marshal(map[string]string{"action": action, "source": source})
		response, err := http.Post("http://127.0.0.1:"+port+"/api/work", "application/json", strings.NewReader(string(body)))
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close() //nolint:errcheck // it is only read
		if answer, _ := io.ReadAll(response.Body); !strings.Contains(string(answer), want) {
			t.Errorf("%s of %q gave %.200s, want %s", action, source, answer, want)
		}
	}
	expect("run", "a := []; while true do a := append(a, array(1000000, len(a))) end", "512 MB of memory")
	expect("verify", "x := 1 { x > 0 }", `"verdict":"proved"`)

	if said, _ := exec.Command("impexc", "serve", "--port", port).CombinedOutput(); !strings.Contains(string(said), "--port 0") {
		t.Errorf("on a port in use, it says %q", said)
	}
	_ = server.Process.Signal(os.Interrupt)
	if status, err := exitStatus(server.Wait()); status != 130 {
		t.Errorf("after an interrupt: status %d, %v", status, err)
	}
}
