// Package units converts from atomic units, with the CODATA 2018 constants.
package units

const (
	// EVPerHartree is one hartree in electronvolts.
	EVPerHartree = 27.211386245988
	// NanometreEV is a photon's wavelength in nanometres times its energy in electronvolts.
	NanometreEV = 1239.841984332
	// SpeedOfLight is c in atomic units.
	SpeedOfLight = 137.035999084
	// Avogadro is the number of molecules in a mole.
	Avogadro = 6.02214076e23
	// RotatoryCGS is one atomic unit of rotatory strength in 10⁻⁴⁰ esu²·cm².
	RotatoryCGS = 471.4436
	// DebyePerAU is one e·bohr in debye.
	DebyePerAU = 2.541746473
)
