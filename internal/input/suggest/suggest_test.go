package suggest

import "testing"

func TestNearest(t *testing.T) {
	names := []string{"basis", "max-memory", "model", "m0"}
	for word, want := range map[string]string{"BASES": "basis", "modle": "model", "memory": "max-memory", "mo": "m0"} {
		if got := Nearest(word, names); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", word, got, want)
		}
	}
}
