//go:build slow

package hf_test

import (
	"testing"

	"gridbse/internal/testkit/fixture"
)

func TestNearlyDependentBasis(t *testing.T) {
	checkReference(t, "benzene.aug-cc-pvdz", fixture.Default)
}

func TestMoreHardGroundStates(t *testing.T) {
	for _, c := range append([]hardCase{
		{diatomic(22, 22, 1.95, 0), "6-31g", -1696.374971},
		{diatomic(23, 23, 1.77, 0), "6-31g", -1885.169657},
		{diatomic(28, 28, 2.15, 0), "6-31g", -3012.885824},
		{diatomic(25, 1, 1.7, 0), "6-31g", -1149.950605},
		{diatomic(24, 8, 1.62, 0), "6-31g", -1117.807321},
		{diatomic(28, 8, 1.63, 0), "6-31g", -1581.219304},
		{diatomic(21, 21, 2.6, 0), "6-31g", -1519.212808},
		{diatomic(27, 7, 1.57, 0), "6-31g", -1435.247490},
		{diatomic(26, 6, 1.6, 0), "6-31g", -1299.661478},
		{diatomic(7, 7, 3.5, 0), "cc-pvdz", -108.267613},
		{diatomic(6, 6, 1.25, 0), "cc-pvdz", -75.419597},
		{diatomic(3, 9, 8, 0), "cc-pvdz", -106.672117},
		{diatomic(6, 8, 2.5, 0), "cc-pvdz", -112.283530},
		{diatomic(5, 7, 1.28, 0), "cc-pvdz", -78.890685},
		{diatomic(6, 0, 0, 0), "cc-pvdz", -37.595984},
		{diatomic(26, 0, 0, 2), "def2-svp", -1261.289257},
		{diatomic(24, 24, 1.68, 0), "def2-svp", -2085.839289},
		{diatomic(29, 1, 1.46, 0), "def2-svp", -1639.236132},
		{diatomic(21, 1, 1.78, 0), "def2-svp", -760.160615},
		{diatomic(22, 8, 1.62, 0), "def2-svp", -923.002143},
		{diatomic(26, 8, 1.62, 0), "def2-svp", -1336.759835},
		{diatomic(28, 6, 1.63, 0), "def2-svp", -1544.089717},
		{diatomic(28, 1, 1.5, 1), "def2-svp", -1506.823181},
		{diatomic(30, 8, 1.7, 0), "def2-svp", -1852.197514},
		{diatomic(24, 6, 1.63, 0), "def2-svp", -1080.603620},
		{diatomic(23, 7, 1.57, 0), "def2-svp", -996.926275},
		{diatomic(26, 26, 2.0, 0), "def2-svp", -2524.009568},
	}, hardCases...) {
		c.check(t, fixture.Default)
	}
}
