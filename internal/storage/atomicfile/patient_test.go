package atomicfile

import (
	"errors"
	"testing"
)

func TestRetryOutlastsOnlyWhatPasses(t *testing.T) {
	busy, lasting := errors.New("in use"), errors.New("no such file")
	for _, last := range []error{nil, lasting} {
		answers, calls := []error{busy, busy, last}, 0
		err := retry(func(err error) bool { return errors.Is(err, busy) }, func() error {
			calls++
			return answers[calls-1]
		})
		if !errors.Is(err, last) || calls != len(answers) {
			t.Errorf("got %v after %d calls, want %v after %d", err, calls, last, len(answers))
		}
	}
}
