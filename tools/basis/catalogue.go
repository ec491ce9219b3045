package main

import "strings"

// source describes a set. Its files in the two libraries follow from its name.
type source struct {
	name      string
	cartesian bool
	// last is the heaviest element to take, or 0 for all. Some of Psi4's files end with metals from other sets.
	last int
	// light names the set that has this one's hydrogen and helium, if its own file has them wrong.
	light string
}

// catalogue lists the sets in the order of gridbse basis list.
func catalogue() []source {
	const calcium = 20
	sets := []source{{name: "STO-3G"}, {name: "STO-6G"}}
	for _, name := range []string{"3-21G", "3-21G*", "3-21++G", "4-31G"} {
		sets = append(sets, source{name: name, cartesian: true})
	}
	diffuse := []string{"", "+", "++"}
	for _, plus := range diffuse {
		for _, stars := range []string{"", "*", "**"} {
			sets = append(sets, source{name: "6-31" + plus + "G" + stars, cartesian: true})
		}
	}
	// NWChem's 6-31G(2df,p) gives hydrogen two p shells, where the name says one.
	sets = append(sets, source{name: "6-31G(2df,p)", cartesian: true, light: "6-31G**"}, source{name: "6-31G(3df,3pd)", cartesian: true})
	for _, plus := range diffuse {
		for _, stars := range []string{"", "*", "**"} {
			sets = append(sets, source{name: "6-311" + plus + "G" + stars})
		}
		for more := range strings.FieldsSeq("2d 2d,p 2d,2p 2df 2df,p 2df,2p 2df,2pd 3df 3df,p 3df,2p 3df,2pd 3df,3pd") {
			sets = append(sets, source{name: "6-311" + plus + "G(" + more + ")", last: calcium})
		}
	}
	for _, core := range []string{"", "C", "wC"} {
		for _, augmented := range []string{"", "aug-", "d-aug-"} {
			for _, zeta := range []string{"D", "T", "Q"} {
				sets = append(sets, source{name: augmented + "cc-p" + core + "V" + zeta + "Z"})
			}
		}
	}
	for size := range strings.FieldsSeq("SV(P) SVP SVPD TZVP TZVPD TZVPP TZVPPD QZVP QZVPD QZVPP QZVPPD") {
		sets = append(sets, source{name: "def2-" + size})
	}
	return sets
}

func (s source) nwchemFile() string {
	return strings.NewReplacer("*", "s", "(", "", ")", "", ",", "_").Replace(strings.ToLower(s.name))
}

func (s source) psi4File() string {
	return strings.NewReplacer("*", "s", "+", "p", "(", "_", ")", "_", ",", "_").Replace(strings.ToLower(s.name)) + ".gbs"
}
