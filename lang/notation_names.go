package lang

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Variables need no declaration, so a constant or a formula that is spelt like
// a name is a new input. This file finds those.

// foreignTruths gives the Boolean that a name stands for in textbooks.
var foreignTruths = map[string]string{
	"tt": "true", "TT": "true", "T": "true", "top": "true", "vrai": "true", "wahr": "true", "verdadero": "true",
	"ff": "false", "FF": "false", "F": "false", "bot": "false", "faux": "false", "falsch": "false", "falso": "false",
}

const (
	noInfinity = "integers have no bound, so start from a first value, or bound this one in the precondition"
	noNull     = "there is no empty value, so use a number such as `-1`, or `[]`"
)

// foreignConstants advises on what other languages have built in, by its name in lower case.
var foreignConstants = map[string]string{
	"infinity": noInfinity, "infty": noInfinity, "maxint": noInfinity, "minint": noInfinity,
	"int_max": noInfinity, "int_min": noInfinity, "max_int": noInfinity, "min_int": noInfinity,
	"null": noNull, "nil": noNull, "none": noNull,
}

func varsOf(unit Decl) []*Var {
	switch unit := unit.(type) {
	case *Function:
		return unit.Vars
	case *Proc:
		return unit.Vars
	case *Equiv:
		return unit.Vars
	case *Theorem:
		return unit.Vars
	}
	return nil
}

func (r *proofreader) names(unit Decl) {
	vars := varsOf(unit)
	if unit == Decl(r.program.Main) {
		vars = slices.Concat(vars, r.program.Globals)
	}
	var byName map[string]*Var // made when it is first needed
	named := func(name string) *Var {
		if byName == nil {
			byName = make(map[string]*Var, len(vars))
			for _, v := range vars {
				byName[v.Name] = v
			}
		}
		return byName[name]
	}
	for _, v := range vars {
		if advice := r.misreading(v, named); advice != "" {
			what := " is read as one name; "
			if r.use(v).unset() && v.Type == boolType {
				what = " is read as a Boolean input; "
			} else if r.use(v).unset() {
				what = " is read as an input of that name; "
			}
			r.note(v, quoted(v.Name)+what+advice)
		}
	}
}

// misreading returns how to write what v is likely to be meant as, if not a variable.
func (r *proofreader) misreading(v *Var, named func(string) *Var) string {
	u := r.use(v)
	if letters, advice := offLine(v.Name); advice != "" && (u.unset() || named(letters) != nil) {
		return advice
	}
	if !u.unset() {
		return ""
	}
	// With nothing to settle its type, the tt of `b := tt` is an integer.
	if advice := truthAdvice(v.Name); advice != "" && !u.names &&
		(v.Type == boolType || v.Type == intType && u.copies == u.mentions && (v.Name == "tt" || v.Name == "ff")) {
		return advice
	}
	if u.constrained || v.Type != intType {
		return ""
	}
	if advice := foreignConstants[strings.ToLower(v.Name)]; advice != "" || !v.Ghost {
		return advice
	}
	return r.formula(v.Name, named)
}

func truthAdvice(name string) string {
	latin := latinOf(name)
	if truth := foreignTruths[latin]; truth != "" {
		return "the constant is written " + quoted(truth)
	}
	if truth := canonical()[latin]; truth == "true" || truth == "false" {
		return "it has a letter of another script, so type " + quoted(truth) + " again"
	}
	return ""
}

// formula advises on a name that only annotations mention and nothing
// constrains, and that is made of the names of other variables.
func (r *proofreader) formula(name string, named func(string) *Var) string {
	changes := func(name string) bool { return named(name) != nil && r.use(named(name)).assigned }
	isInt := func(name string) bool { return named(name) != nil && named(name).Type == intType }
	if stem, ok := strings.CutSuffix(name, "'"); ok && changes(stem) {
		return "write " + quoted(stem) + " for the value now, and " + quoted("old("+stem+")") + " for that at entry"
	}
	for _, stem := range []string{strings.TrimPrefix(name, "old_"), strings.TrimSuffix(name, "_old")} {
		if stem != name && changes(stem) {
			return "the value at entry is written " + quoted("old("+stem+")")
		}
	}
	_, size := utf8.DecodeRuneInString(name)
	switch first, rest := name[:size], name[size:]; {
	case utf8.RuneCountInString(rest) != 1:
	case isInt(first) && isInt(rest):
		return "a product is written " + quoted(first+" * "+rest)
	case isInt(first) && (rest == "2" || rest == "3") && named(first+"1") == nil:
		return "a power is written " + quoted(first+"^"+rest)
	}
	return ""
}

// offLine returns the raised or lowered letters of a name, in their plain
// form, and how to write what they stand for.
func offLine(name string) (letters, advice string) {
	if stem, exponent, ok := strings.Cut(name, circumflex); ok {
		return stem, "its `ˆ` is an accent, so type " + quoted(stem+"^"+exponent) + " again"
	}
	at := strings.IndexFunc(name, isOffLine)
	if at < 0 {
		return "", ""
	}
	stem, letters := name[:at], norm.NFKC.String(name[at:])
	if first, _ := utf8.DecodeRuneInString(name[at:]); unicode.Is(lowered, first) {
		return letters, "an element is written " + quoted(stem+"["+letters+"]") + ", and a name " + quoted(stem+"_"+letters)
	}
	return letters, powerForm
}

const (
	powerForm  = "a power is written `x^2`, and one whose exponent varies needs a `function`"
	circumflex = "ˆ" // a letter to Unicode, and what a PDF gives for ^
)

var lowered = &unicode.RangeTable{R16: []unicode.Range16{
	{Lo: 'ᵢ', Hi: 'ᵪ', Stride: 1}, {Lo: 'ₐ', Hi: 'ₜ', Stride: 1}, {Lo: 'ⱼ', Hi: 'ⱼ', Stride: 1},
}}

// isOffLine holds for the small forms of letters, but not for the modifier
// letters that a script needs, such as ー.
func isOffLine(r rune) bool {
	if r != 'ª' && r != 'º' && (r < utf8.RuneSelf || !unicode.Is(unicode.Lm, r)) {
		return false
	}
	plain, _ := utf8.DecodeRuneInString(norm.NFKC.String(string(r)))
	return plain != r && unicode.In(plain, unicode.Latin, unicode.Greek, unicode.Cyrillic)
}

// notationHint is the same advice for a name that is an error, as it is outside the main program.
func notationHint(name string) string {
	_, advice := offLine(name)
	if truth := foreignTruths[name]; truth != "" {
		advice = "the Boolean is written " + quoted(truth)
	}
	if advice == "" {
		return ""
	}
	return "; " + advice
}
