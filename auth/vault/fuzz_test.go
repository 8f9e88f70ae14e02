package vault

import (
	"strings"
	"testing"

	"signoff/auth/problem"
)

// FuzzPieces overwrites one entry of a stored value. What is read is that value or a named problem, and it can be replaced and erased.
func FuzzPieces(f *testing.F) {
	f.Add(uint8(0), `{"version":1,"side":"a","pieces":-1,"sha256":""}`)
	f.Add(uint8(0), `{"version":1,"side":"c","pieces":3}`)
	f.Add(uint8(2), "x")
	f.Add(uint8(2), "")
	f.Fuzz(func(t *testing.T, which uint8, damage string) {
		ring, value := newFaulty(), strings.Repeat("研x", 700)
		s := store{ring, "k"}
		if err := s.save(value); err != nil {
			t.Fatal(err)
		}
		names := []string{"k", "k/a0", "k/a1", "k/a2", "k/b0", "k/b1"}
		if name := names[int(which)%len(names)]; damage == "" {
			delete(ring.entries, name)
		} else {
			ring.entries[name] = damage
		}
		var got string
		if found, err := s.load(&got); found && got != value || err != nil && !problem.Is(err, problem.BadKeyringEntry) {
			t.Fatalf("read %.40q, %v", got, err)
		}
		if which > 127 {
			if err := s.save("new"); err != nil {
				t.Fatal(err)
			}
			if _, err := s.load(&got); got != "new" {
				t.Fatalf("after a new save: %.40q, %v", got, err)
			}
		}
		if err := s.erase(); err != nil {
			t.Fatal(err)
		}
		for name, left := range ring.entries {
			if left != damage {
				t.Fatalf("erase leaves a piece of the value in %s", name)
			}
		}
	})
}
