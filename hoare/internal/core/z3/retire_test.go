package z3

import "testing"

func TestAWornProcessIsReplaced(t *testing.T) {
	path, err := Find("")
	if err != nil {
		t.Fatal(err)
	}
	pool := NewPool(path, 1)
	defer pool.Close()
	check := func(wear int) (exchanges int) {
		if err := pool.With(t.Context(), func(s *Session) error {
			_, err := s.Check(Limits{})
			s.process.exchanges += wear
			exchanges = s.process.exchanges
			return err
		}); err != nil {
			t.Fatal(err)
		}
		return exchanges
	}
	if first, second := check(0), check(maxExchanges); second <= first+maxExchanges {
		t.Errorf("a young process was not used again: %d exchanges, then %d", first, second)
	}
	if third := check(0); third >= maxExchanges {
		t.Errorf("a process was used again after %d exchanges", third)
	}
}
