package textfile

import (
	"path/filepath"
	"strings"
)

// Uncompressed returns a file's name without the ending that gzip or zstd gave it.
func Uncompressed(name string) string {
	return strings.TrimSuffix(strings.TrimSuffix(name, ".gz"), ".zst")
}

// Stem returns a file's name without folder and extensions: "water" for "in/water.xyz.gz".
func Stem(path string) string {
	name := Uncompressed(filepath.Base(path))
	return strings.TrimSuffix(name, filepath.Ext(name))
}
