package validate

import (
	"slices"
	"strings"
	"testing"

	"gridbse/internal/refdata"
)

func exactFor(t *testing.T, molecule string) refdata.Reduced {
	t.Helper()
	all, err := refdata.LoadReduced()
	if err != nil {
		t.Fatal(err)
	}
	return all[slices.IndexFunc(all, func(r refdata.Reduced) bool { return r.Molecule == molecule })]
}

// The exact values must differ from the paper on just those lines that are listed as known.
func TestKnownDifferencesAreThoseOfTheExactValues(t *testing.T) {
	for _, p := range paper() {
		exact, excused := exactFor(t, p.molecule), 0
		for _, l := range p.compare(exact, exact) {
			if l.agrees() == (l.cause != "") {
				t.Errorf("%s, %s: %g against %g, with the cause %q", p.molecule, l.quantity, l.ours, l.published, l.cause)
			}
			if l.cause != "" && l.quantity != tdaQuantity {
				excused++
			}
		}
		if excused != len(p.known) {
			t.Errorf("%s lists %d known differences, and %d lines have one", p.molecule, len(p.known), excused)
		}
	}
}

func TestAWrongValueFails(t *testing.T) {
	for quantity, spoil := range map[string]func(*refdata.Reduced){
		"eps 0.1: rank of V": func(r *refdata.Reduced) { r.Rows[2].Ranks[0] += 5 },
		"omega4 (eV)":        func(r *refdata.Reduced) { r.Omega[3] += 1e-3 }, // a known difference is no excuse
		tdaQuantity:          func(r *refdata.Reduced) { r.TDAOmega1 += 1e-4 },
	} {
		ours := exactFor(t, "water")
		spoil(&ours)
		var table Table
		text := table.Add(Section{"water", paper()[0].compare(ours, exactFor(t, "water"))})
		failed := slices.DeleteFunc(strings.Split(text, "\n"), func(l string) bool { return !strings.HasSuffix(l, "FAILS") })
		if _, err := table.Close(); err == nil || len(failed) != 1 || !strings.Contains(failed[0], quantity) {
			t.Errorf("%s: error %v, with the lines %q", quantity, err, failed)
		}
	}
}
