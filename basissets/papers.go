package basissets

import (
	"slices"

	"gridbse/gto"
)

// paper is the source of a set's functions for a range of elements.
type paper struct {
	first, last gto.Element
	citation    string
}

const exchangeCitation = "B. P. Pritchard, D. Altarawy, B. Didier, T. D. Gibson and T. L. Windus, J. Chem. Inf. Model. 59, 4814 (2019)"

var (
	sto3gPapers = []paper{
		{1, 10, "W. J. Hehre, R. F. Stewart and J. A. Pople, J. Chem. Phys. 51, 2657 (1969)"},
		{11, 18, "W. J. Hehre, R. Ditchfield, R. F. Stewart and J. A. Pople, J. Chem. Phys. 52, 2769 (1970)"},
		{19, 20, pietro1980},
		{21, 30, "W. J. Pietro and W. J. Hehre, J. Comput. Chem. 4, 241 (1983)"},
		{31, 36, pietro1980},
	}
	pople321Papers = []paper{
		{1, 10, "J. S. Binkley, J. A. Pople and W. J. Hehre, J. Am. Chem. Soc. 102, 939 (1980)"},
		{11, 18, "M. S. Gordon, J. S. Binkley, J. A. Pople, W. J. Pietro and W. J. Hehre, J. Am. Chem. Soc. 104, 2797 (1982)"},
		{19, 20, dobbs1986},
		{21, 30, "K. D. Dobbs and W. J. Hehre, J. Comput. Chem. 8, 861 (1987)"},
		{31, 36, dobbs1986},
	}
	pople631Papers = []paper{
		{1, 10, "W. J. Hehre, R. Ditchfield and J. A. Pople, J. Chem. Phys. 56, 2257 (1972)"},
		{3, 5, "J. D. Dill and J. A. Pople, J. Chem. Phys. 62, 2921 (1975)"},
		{11, 18, "M. M. Francl, W. J. Pietro, W. J. Hehre, J. S. Binkley, M. S. Gordon, D. J. DeFrees and J. A. Pople, J. Chem. Phys. 77, 3654 (1982)"},
		{19, 30, "V. A. Rassolov, J. A. Pople, M. A. Ratner and T. L. Windus, J. Chem. Phys. 109, 1223 (1998)"},
		{31, 36, "V. A. Rassolov, M. A. Ratner, J. A. Pople, P. C. Redfern and L. A. Curtiss, J. Comput. Chem. 22, 976 (2001)"},
	}
	polarisationPapers = []paper{
		{1, 10, "P. C. Hariharan and J. A. Pople, Theor. Chim. Acta 28, 213 (1973)"},
	}
	pople6311Papers = []paper{
		{1, 18, "R. Krishnan, J. S. Binkley, R. Seeger and J. A. Pople, J. Chem. Phys. 72, 650 (1980)"},
		{11, 18, "A. D. McLean and G. S. Chandler, J. Chem. Phys. 72, 5639 (1980)"},
		{19, 20, "J.-P. Blaudeau, M. P. McGrath, L. A. Curtiss and L. Radom, J. Chem. Phys. 107, 5016 (1997)"},
		{31, 36, "L. A. Curtiss, M. P. McGrath, J.-P. Blaudeau, N. E. Davis, R. C. Binning and L. Radom, J. Chem. Phys. 103, 6104 (1995)"},
	}
	dunningPapers = []paper{
		{1, 10, "T. H. Dunning, J. Chem. Phys. 90, 1007 (1989)"},
		{2, 2, "D. E. Woon and T. H. Dunning, J. Chem. Phys. 100, 2975 (1994)"},
		{3, 4, prascher2011},
		{11, 12, prascher2011},
		{13, 18, "D. E. Woon and T. H. Dunning, J. Chem. Phys. 98, 1358 (1993)"},
		{20, 20, "J. Koput and K. A. Peterson, J. Phys. Chem. A 106, 9595 (2002)"},
		{21, 30, "N. B. Balabanov and K. A. Peterson, J. Chem. Phys. 123, 064107 (2005) and 125, 074110 (2006)"},
		{31, 36, "A. K. Wilson, D. E. Woon, K. A. Peterson and T. H. Dunning, J. Chem. Phys. 110, 7667 (1999)"},
	}
	augmentedPapers = []paper{
		{1, 10, "R. A. Kendall, T. H. Dunning and R. J. Harrison, J. Chem. Phys. 96, 6796 (1992)"},
	}
	def2Papers        = []paper{{1, 36, "F. Weigend and R. Ahlrichs, Phys. Chem. Chem. Phys. 7, 3297 (2005)"}}
	def2DiffusePapers = []paper{{1, 36, "D. Rappoport and F. Furche, J. Chem. Phys. 133, 134105 (2010)"}}
)

const (
	pietro1980   = "W. J. Pietro, B. A. Levi, W. J. Hehre and R. F. Stewart, Inorg. Chem. 19, 2225 (1980)"
	dobbs1986    = "K. D. Dobbs and W. J. Hehre, J. Comput. Chem. 7, 359 (1986)"
	prascher2011 = "B. P. Prascher, D. E. Woon, K. A. Peterson, T. H. Dunning and A. K. Wilson, Theor. Chem. Acc. 128, 69 (2011)"
)

// citations returns the papers behind some elements' functions, and last the Basis Set Exchange.
func citations(elements []gto.Element, setOf func(gto.Element) *set) []string {
	var cited []string
	for _, e := range elements {
		for _, p := range setOf(e).papers {
			if p.first <= e && e <= p.last && !slices.Contains(cited, p.citation) {
				cited = append(cited, p.citation)
			}
		}
	}
	if cited == nil {
		return nil
	}
	return append(cited, exchangeCitation)
}
