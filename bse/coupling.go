package bse

// coupling is the three numbers that tell the models apart.
type coupling struct {
	kappa            float64 // the weight of V
	direct, exchange float64 // s in W̄ and in W̃
}

// coupling returns those of a reference with so many electrons in an occupied orbital.
func (o Options) coupling(occupation float64) coupling {
	kappa := occupation
	if o.Spin == Triplet {
		kappa = 0
	}
	switch o.Model {
	case HFBSE, GWBSE:
		s := 2 * occupation // each electron's excitation, and its reverse
		return coupling{kappa, s, s}
	case TDHF:
		return coupling{kappa, 0, 0}
	default:
		return coupling{1, 0, 1}
	}
}
