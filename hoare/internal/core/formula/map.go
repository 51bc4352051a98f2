package formula

// A Map is a persistent trie on the hashes of its keys; nil is the empty one.
type Map[V any] struct {
	key      *Term
	value    *V
	children [4]*Map[V]
}

// Get returns the zero value for a key that m lacks.
func (m *Map[V]) Get(key *Term) (value V) {
	for route := key.hash; m != nil; m, route = m.children[route%4], route/4 {
		if m.key == key {
			return *m.value
		}
	}
	return value
}

// With returns a map like m in which key has that value.
func (m *Map[V]) With(key *Term, value V) *Map[V] { return m.insert(key, &value, key.hash) }

func (m *Map[V]) insert(key *Term, value *V, route uint64) *Map[V] {
	if m == nil {
		return &Map[V]{key: key, value: value}
	}
	changed := *m
	if m.key == key {
		changed.value = value
	} else {
		changed.children[route%4] = m.children[route%4].insert(key, value, route/4)
	}
	return &changed
}
