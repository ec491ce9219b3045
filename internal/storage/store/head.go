package store

// HeadRows returns how many of the first vectors a store of float32 also keeps in float64.
// They carry nearly all of the two-electron energy. With all in float32, the energy of Br₂
// (def2-TZVP) is off by 3e-5 hartree and benzene's orbital gradient has a noise of 1e-5, both
// more than the default accuracy allows. A head of N/4 vectors divides these by 8, and one of N by 50.
func HeadRows(functions int, tolerance float64) int {
	const (
		coarse = 5e-5           // hartree; from this tolerance on, the short head serves
		strip  = stripBytes / 8 // a batch of fewer vectors takes as long
	)
	rows := functions
	if tolerance >= coarse {
		rows = functions / 4
	}
	return (rows + strip - 1) / strip * strip
}

// VectorsBytes returns what the vectors take in their own place, with their head.
func VectorsBytes(functions, pairs, rank int, tolerance float64, own Place) (memory, disk int64) {
	memory, disk = own.Bytes(rank, pairs)
	if !own.Single {
		return memory, disk
	}
	headMemory, headDisk := own.Double().Bytes(min(rank, HeadRows(functions, tolerance)), pairs)
	if own.Dir != "" {
		return max(memory, headMemory), disk + headDisk // they are read one after the other
	}
	return memory + headMemory, 0
}

// KeepHead gives a store of float32 its first vectors as they were before rounding, and takes them over.
func (v *Vectors) KeepHead(head *Array[float64]) {
	if !v.Single() || head.cols != len(v.Pairs) || head.rows > v.Rank() {
		panic("store: the head does not fit")
	}
	v.double, v.head = head, head.rows
}

// Split returns the first vectors, whose part of an energy needs float64 arithmetic,
// and the rest, which are float32. Either may be empty.
func (v *Vectors) Split() (head, rest *Vectors) {
	if !v.Single() {
		return v, v.Range(0, 0)
	}
	head, rest = v.Range(0, v.head), v.Range(v.head, v.Rank())
	if v.double != nil {
		head.single, rest.double = nil, nil
	}
	return head, rest
}
