package lang_test

import (
	"crypto/rand"
	"fmt"
	"strings"
	"testing"

	"github.com/impexc/impexc/lang"
)

func ExampleNormalize() {
	fmt.Println(lang.Normalize("𝑥′=−３"))
	// Output: x'=-3
}

func TestEndlessFileIsRefusedAsTooLarge(t *testing.T) {
	data, err := lang.ReadAll(rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := lang.Decode(data); err == nil || !strings.Contains(err.Error(), "larger than the limit") {
		t.Errorf("got %v", err)
	}
}
