package lang_test

import (
	"os"
	"regexp"
	"testing"
)

func TestProgramsInTheManual(t *testing.T) {
	manual, err := os.ReadFile("../docs/language.md")
	if err != nil {
		t.Fatal(err)
	}
	blocks := regexp.MustCompile("(?s)```imp\n(.*?)```").FindAllSubmatch(manual, -1)
	if len(blocks) == 0 {
		t.Fatal("the manual shows no program")
	}
	for _, block := range blocks {
		for _, d := range diagnose(t, block[1]) {
			t.Errorf("%s\n%s", block[1], d)
		}
	}
}
