package batch

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gridbse/internal/input/formats"
	"gridbse/internal/input/textfile"
)

var (
	// geometryExtensions mark a file as a geometry, so that one which cannot be read is bad input.
	geometryExtensions = []string{".xyz", ".extxyz", ".mol", ".sdf", ".sd", ".mol2", ".pdb", ".gjf", ".tmol", ".coord", ".zmat", ".json"}
	// The extensions of other programs' jobs and outputs are also those of basis sets, tables and logs.
	jobExtensions    = []string{".com", ".inp", ".in", ".nw", ".dat", ".qcin", ".psi4"}
	outputExtensions = []string{".log", ".out"}
)

// looksLikeGeometry tells a folder's geometries from its other files: by the
// extension, and where that is not enough, by the content.
func looksLikeGeometry(path string) bool {
	name := textfile.Uncompressed(strings.ToLower(filepath.Base(path)))
	switch extension := filepath.Ext(name); {
	case strings.EqualFold(filepath.Ext(path), ".json"):
		return listsAtoms(path)
	case name == "coord" || slices.Contains(jobExtensions, extension):
		return formats.IsJob(path)
	case slices.Contains(outputExtensions, extension):
		return formats.IsOutput(path)
	default:
		return slices.Contains(geometryExtensions, extension)
	}
}

// listsAtoms tells QCSchema from other JSON.
func listsAtoms(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return true // reading it will tell why
	}
	defer f.Close()
	head, _ := io.ReadAll(io.LimitReader(f, 1<<20))
	return bytes.Contains(head, []byte(`"symbols"`))
}
