package store

// headRows returns how many of the first vectors are float64, if they lie in p.
// They carry nearly all of the two-electron energy. With all in float32, the energy of Br₂
// (def2-TZVP) is off by 3e-5 hartree and benzene's orbital gradient has a noise of 1e-5, both
// more than the default accuracy allows. A head of N/4 vectors divides these by 8, and one of N by 50.
func (p Place) headRows(functions, rank int, tolerance float64) int {
	const strip = stripBytes / 8 // a batch of fewer vectors takes as long
	if !p.Single {
		return rank
	}
	rows := functions
	if Coarse(tolerance) {
		rows = functions / 4
	}
	return min(rank, (max(rows, p.Exact)+strip-1)/strip*strip)
}

// Coarse reports whether a Cholesky tolerance, in hartree, is nearer to that of the fast accuracy than to the default.
// Float32 then serves more of the work.
func Coarse(tolerance float64) bool { return tolerance >= 5e-5 }

// VectorsBytes returns what the vectors take in their own place.
func VectorsBytes(functions, pairs, rank int, tolerance float64, own Place) (memory, disk int64) {
	rows := own.headRows(functions, rank, tolerance)
	headMemory, headDisk := own.Double().Bytes(rows, pairs)
	tailMemory, tailDisk := own.Bytes(rank-rows, pairs)
	if own.Dir != "" {
		return max(headMemory, tailMemory), headDisk + tailDisk // they are read one after the other
	}
	return headMemory + tailMemory, 0
}

// Split returns the head, whose part of an energy needs float64 arithmetic, and the tail.
func (v *Vectors) Split() (head, tail *Vectors) {
	return v.Range(0, v.head.rows), v.Range(v.head.rows, v.Rank())
}

// Sensitive reports whether orbitals would magnify a rounding of the head too much.
func (v *Vectors) Sensitive() bool { return !v.own.Single || v.own.Exact > 0 }
