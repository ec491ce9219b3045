package main

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"gridbse/gto"
)

// libraries holds the two folders.
type libraries struct{ nwchem, psi4 string }

var (
	nwchemBlock = regexp.MustCompile(`(?ms)^(?:basis|ecp) "([A-Za-z]+)_([^"]+)"[^\n]*\n(.*?)^end`)
	psi4Block   = regexp.MustCompile(`(?ms)^([A-Za-z]+) +0 *$.*?^\*\*\*\*`)
	// revised lists the elements for which NWChem has Dunning's sets as they were before their
	// publication by Prascher and others in 2011, and Psi4 has the published ones.
	revised = []gto.Element{3, 4, 11, 12}
)

// elements returns a basis file for each element of a set: from NWChem, or else from Psi4.
func (l libraries) elements(s source) (map[gto.Element]string, error) {
	form := "spherical"
	if s.cartesian {
		form = "cartesian"
	}
	texts, err := l.psi4Elements(s, form)
	if err != nil {
		return nil, err
	}
	shells, err := l.nwchemBlocks(s.nwchemFile(), s.name)
	if err != nil {
		return nil, err
	}
	var potentials map[gto.Element]string
	if strings.HasPrefix(s.name, "def2") {
		if potentials, err = l.nwchemBlocks("def2-ecp", "def2-ECP"); err != nil {
			return nil, err
		}
	}
	for e, block := range shells {
		if strings.Contains(s.name, "cc-p") && slices.Contains(revised, e) {
			continue
		}
		texts[e] = "basis " + form + "\n" + block + "end\n"
		if potentials[e] != "" {
			texts[e] += "ecp\n" + potentials[e] + "end\n"
		}
	}
	if s.light != "" {
		other, err := l.elements(source{name: s.light, cartesian: s.cartesian, last: 2})
		if err != nil {
			return nil, err
		}
		maps.Copy(texts, other)
	}
	maps.DeleteFunc(texts, func(e gto.Element, _ string) bool { return s.last > 0 && int(e) > s.last })
	if len(texts) == 0 {
		return nil, errors.New("neither library has the set")
	}
	return texts, nil
}

// nwchemBlocks returns the inside of each block of a name. One file can hold several sets.
func (l libraries) nwchemBlocks(file, name string) (map[gto.Element]string, error) {
	text, err := readIfThere(l.nwchem, file)
	blocks := map[gto.Element]string{}
	for _, m := range nwchemBlock.FindAllStringSubmatch(text, -1) {
		if e, ok := gto.ParseElement(m[1]); ok && strings.EqualFold(m[2], name) {
			blocks[e] = m[3]
		}
	}
	return blocks, err
}

func (l libraries) psi4Elements(s source, form string) (map[gto.Element]string, error) {
	text, err := readIfThere(l.psi4, s.psi4File())
	texts := map[gto.Element]string{}
	for _, m := range psi4Block.FindAllStringSubmatch(text, -1) {
		if e, ok := gto.ParseElement(m[1]); ok {
			texts[e] = form + "\n" + m[0] + "\n"
		}
	}
	return texts, err
}

// readIfThere returns no text for a file that the library lacks, but an error if the library itself is missing.
func readIfThere(folder, file string) (string, error) {
	data, err := os.ReadFile(filepath.Join(folder, file))
	if errors.Is(err, fs.ErrNotExist) {
		_, err = os.Stat(folder)
	}
	return string(data), err
}
