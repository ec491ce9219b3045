//go:build slow

package validate

import "testing"

func TestEveryMolecule(t *testing.T) {
	for _, molecule := range Molecules() {
		sections, _, err := Run(t.Context(), molecule)
		if err != nil {
			t.Fatal(err)
		}
		var table Table
		text := table.Add(sections[0])
		if _, err := table.Close(); err != nil {
			t.Errorf("%v\n%s", err, text)
		}
	}
}
