package lang

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// This file finds names that differ, but look the same.

// Each of lookAlikes is drawn like the character of lookedLike in its place.
// Letters that a reader tells apart, like α and a, are not among them.
var (
	lookAlikes = []rune("аеорсухіјѕһԁԛԝ" + "АВЕКМНОРСТХУІЈЅ" + "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο" + "ɡʼµ")
	lookedLike = []rune("aeopcyxijshdqw" + "ABEKMHOPCTXYIJS" + "ABEZHIKMNOPTYXo" + "g'μ")
)

// latinOf returns the same text for all names that look alike.
func latinOf(name string) string {
	if utf8.RuneCountInString(name) == len(name) {
		return name
	}
	return strings.Map(func(r rune) rune {
		switch i := slices.Index(lookAlikes, r); {
		case i >= 0:
			return lookedLike[i]
		case unicode.In(r, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point):
			return -1
		case '𝐀' <= r && r <= '𝒛', '𝖠' <= r && r <= '𝚣', '𝚨' <= r && r <= '𝟋': // bold, sans-serif, typewriter, Greek
			r, _ = utf8.DecodeRuneInString(norm.NFKC.String(string(r)))
		}
		return r
	}, name)
}

// A namesake is a name, and where it first stands.
type namesake struct {
	name string
	at   Span
}

func (r *proofreader) twins(units []Decl) {
	if utf8.RuneCountInString(r.source.Text) == len(r.source.Text) {
		return
	}
	exceptions, globals := map[string]namesake{}, map[string]namesake{}
	for _, e := range r.program.Exceptions {
		r.twin(namesake{e.Name, e.Span}, exceptions, nil)
	}
	for _, v := range r.program.Globals {
		r.twin(namesake{v.Name, v.Span}, globals, nil)
	}
	for _, unit := range units {
		own := map[string]namesake{}
		for _, v := range varsOf(unit) {
			r.twin(namesake{v.Name, v.Span}, own, globals)
		}
	}
}

// twin adds a name to those seen, unless one of them or of the outer ones looks like it.
func (r *proofreader) twin(next namesake, seen, outer map[string]namesake) {
	latin := latinOf(next.name)
	other, found := seen[latin]
	if !found {
		other, found = outer[latin]
	}
	if !found {
		seen[latin] = next
	}
	if !found || other.name == next.name {
		return
	}
	if next.name == latin {
		next, other = other, next
	}
	where := "the built-in " + quoted(other.name)
	if other.at != (Span{}) {
		where = fmt.Sprintf("the %s of line %d", quoted(other.name), r.line(other.at))
	}
	r.note(next.at, fmt.Sprintf("%s is not %s, since it has the look-alike %U; type both in the same letters, or rename one",
		quoted(next.name), where, oddCharacter(next.name, other.name)))
}

// oddCharacter returns the first look-alike of a name that its twin lacks, or
// failing that its first look-alike.
func oddCharacter(name, twin string) (odd rune) {
	for _, r := range name {
		if latinOf(string(r)) == string(r) {
			continue
		}
		if !strings.ContainsRune(twin, r) {
			return r
		}
		odd = cmp.Or(odd, r)
	}
	return odd
}
