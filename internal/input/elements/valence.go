package elements

// LooseValence reports whether an atomic number is that of a light metal: Li, Be, Na, Mg or Al.
// Its valence functions are so much wider than its core that they give orbitals
// near the core only with large coefficients, which multiply the errors of the integrals.
func LooseValence(number int) bool {
	return number == 3 || number == 4 || 11 <= number && number <= 13
}
