package grid

import (
	"math"

	"gridbse/gto"
)

// precision holds the thresholds of the grid, all derived from one tolerance.
type precision struct {
	// screen is the size below which a product of two primitives is left out.
	// That changes the densities but keeps their Coulomb matrix positive, so it can be loose.
	screen float64
	// noise bounds each truncation that differs from one call to the next: fit,
	// Fourier sums and skipped kernel terms. The Cholesky factorisation amplifies these.
	noise float64
	depth float64 // −ln noise
	step  float64 // of the kernel's trapezoid rule
	tail  int     // number of terms that stand for the kernel's narrow ones
}

func precisionFor(tolerance float64, mol gto.Molecule) precision {
	// A looser tolerance shortens the factorisation but leaves the grid as it is, and rounding bounds a tighter one.
	tolerance = min(max(tolerance, 1e-11), 1e-4)
	charge := 6.0
	for _, a := range mol.Atoms {
		charge = max(charge, float64(a.Element))
	}
	// The error allowed for an atom does not grow with its electrons, so heavy ones are factored further.
	heavy := max(1, charge/10)
	p := precision{screen: 1e-2 * tolerance / (heavy * heavy), noise: max(1e-4*tolerance/(heavy*heavy*heavy), 1e-15)}
	p.depth = -math.Log(p.noise)
	// The rule's relative error is about 2.8·exp(−π²/(2·step)), and the energy of two cores multiplies it by Z²/r.
	p.step = math.Pi * math.Pi / (2 * math.Log(2.8*charge*charge/(0.1*tolerance)))
	// Each term of the tail gains two digits.
	p.tail = int(math.Ceil(1.5 - math.Log10(tolerance)/2))
	return p
}

// stretch returns how much a polynomial factor of some degree widens a Gaussian's
// variance, in space and in its spectrum alike, where its tails reach the noise.
func stretch(degree int) float64 { return 1 + 0.1*float64(degree) }

// spacingFor returns the spacing at which the spectrum of exp(−exponent·x²) has
// fallen to the noise at the highest frequency that the grid holds.
func (p precision) spacingFor(exponent float64) float64 {
	return math.Pi / (2 * math.Sqrt(p.depth*exponent))
}
