package quadrature

import "gridbse/matrix"

// Gather returns the rows of m, which has one for each basis function, that belong to the
// block's functions. It copies them into storage, which is as large as m, unless they are all.
func (b *Block) Gather(m matrix.Dense, storage []float64) matrix.Dense {
	if len(b.Functions) == m.Rows {
		return m
	}
	rows := matrix.Wrap(len(b.Functions), m.Cols, storage)
	for i, mu := range b.Functions {
		copy(rows.Row(i), m.Row(mu))
	}
	return rows
}
