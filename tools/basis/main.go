// Command basis writes the archive of built-in basis sets from the libraries that
// Debian's packages nwchem-data and psi4-data install. Run it in the module's root:
//
//	go run ./tools/basis
//
// The archive has a file for each set, under the set's published name. A file has a
// paragraph for each element, in NWChem form, with the element's core potential if it needs one.
package main

import (
	"archive/zip"
	"bytes"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"strings"

	"gridbse/basissets"
	"gridbse/gto"
)

const radon = 86

func main() {
	nwchem := flag.String("nwchem", "/usr/share/nwchem/libraries", "the `folder` of NWChem's basis sets")
	psi4 := flag.String("psi4", "/usr/share/psi4/basis", "the `folder` of Psi4's basis sets")
	out := flag.String("out", filepath.Join("basissets", "sets.zip"), "the `file` to write")
	flag.Parse()
	if err := generate(libraries{*nwchem, *psi4}, *out); err != nil {
		log.Fatal(err)
	}
}

func generate(from libraries, out string) error {
	scratch, err := os.MkdirTemp("", "basis")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, s := range catalogue() {
		texts, err := from.elements(s)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		w, err := archive.Create(s.name)
		if err != nil {
			return err
		}
		if err := writeSet(w, texts, filepath.Join(scratch, "element")); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	if err := archive.Close(); err != nil {
		return err
	}
	return os.WriteFile(out, packed.Bytes(), 0o600)
}

// writeSet passes each element's text through the reader of basis files, which checks it and gives it one form.
func writeSet(w io.Writer, texts map[gto.Element]string, scratch string) error {
	for e := gto.Element(1); e <= radon; e++ {
		if texts[e] == "" {
			continue
		}
		if err := os.WriteFile(scratch, []byte(texts[e]), 0o600); err != nil {
			return err
		}
		var written strings.Builder
		if err := basissets.Write(&written, scratch, e); err != nil {
			return err
		}
		var paragraph strings.Builder
		for line := range strings.Lines(written.String()) {
			if !strings.HasPrefix(line, "#") {
				fmt.Fprintln(&paragraph, strings.Join(strings.Fields(line), " "))
			}
		}
		if _, err := fmt.Fprintln(w, paragraph.String()); err != nil {
			return err
		}
	}
	return nil
}
