package term

import (
	"slices"
	"unique"
)

// A Location is a part of the state. Two are the same if their declarations are.
type Location = unique.Handle[LocationDecl]

// A LocationDecl is all that the rules know of a location.
type LocationDecl struct {
	Name                 string
	Type                 Type
	Bound, Ghost, Stream bool
	Origin               any // a pointer, which tells apart locations of one name
}

// An Exception is an exception's name. Two are the same if their declarations are.
type Exception = unique.Handle[ExceptionDecl]

// An ExceptionDecl is all that the rules know of an exception.
type ExceptionDecl struct {
	Name    string
	Payload Type
	Origin  any // as of a location
}

// A Vocabulary is the locations and exceptions that some terms name.
type Vocabulary struct {
	Locations, Written []Location
	Exceptions, Caught []Exception
}

// VocabularyOf lists names in the order in which they occur.
func VocabularyOf(terms ...Term) (v Vocabulary) {
	for _, t := range terms {
		t.Each(func(atom Term) {
			switch n := atom.n; {
			case n.primitive != nil:
				p := n.primitive
				v.Locations, v.Written = Including(Including(v.Locations, p.Reads...), p.Writes...), Including(v.Written, p.Writes...)
				v.Exceptions = Including(v.Exceptions, p.Throws...)
			case n.kind == Lookup:
				v.Locations = Including(v.Locations, n.location)
			case n.kind == Update:
				v.Locations, v.Written = Including(v.Locations, n.location), Including(v.Written, n.location)
			case n.kind == Tag:
				v.Exceptions = Including(v.Exceptions, n.exception)
			case n.kind == Untag:
				v.Exceptions, v.Caught = Including(v.Exceptions, n.exception), Including(v.Caught, n.exception)
			}
		})
	}
	return v
}

// Including returns the union, and leaves the array under set alone.
func Including[T comparable](set []T, more ...T) []T {
	for _, x := range more {
		if !slices.Contains(set, x) {
			set = append(slices.Clip(set), x)
		}
	}
	return set
}
