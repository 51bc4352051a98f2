// Package lists has the one operation on slices that the standard library lacks.
package lists

// Map returns what f makes of each item, in order.
func Map[A, B any](items []A, f func(A) B) []B {
	results := make([]B, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}
