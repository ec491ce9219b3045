//go:build slow

package gw

import (
	"testing"

	"gridbse/internal/refdata"
	"gridbse/internal/testkit/fixture"
)

func TestAllReferences(t *testing.T) {
	for _, name := range refdata.Names() {
		t.Run(name, func(t *testing.T) {
			if c, err := refdata.Load(name); err == nil && c.GW == nil {
				t.Skip("no G0W0 reference")
			}
			s := fixture.Reference(t, name, fixture.Default)
			got := mustSolve(t, s, Options{Frozen: s.Reference.Frozen})
			checkReference(t, s, got, 2*meV)
			checkDegeneracy(t, s, got)
		})
	}
}
