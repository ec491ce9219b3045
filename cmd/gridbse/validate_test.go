package main

import "testing"

func TestValidate(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "file", "")
	gridbse(t, "validate", "benzene").refused(t, "hydrazine", "--all")
	gridbse(t, "validate", "--figures", "file").refused(t, "another folder")

	text := gridbse(t, "validate", "--figures", "new/figures").succeeded(t)
	holdsAll(t, text, "published", "omega1 (eV)", "8.733", "eps 0.1: rank of V", "m0 50", "error of the TDA", "12.815", "differs [1]", " 0 fail")
	holdsAll(t, readFile(t, "new/figures/water-singular-values.svg"), "Singular value", "W-tilde")
	holdsAll(t, readFile(t, "new/figures/water-truncated.svg"), "ε = 0.01", "λ, truncated")
	holdsAll(t, readFile(t, "new/figures/water-kept.svg"), "W-bar kept", "μ, TDA")
}
