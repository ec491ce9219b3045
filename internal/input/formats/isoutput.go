package formats

import "gridbse/internal/input/textfile"

// IsOutput reports whether the file at a path is an output that Read takes a geometry from, and not some other log.
func IsOutput(path string) bool {
	r, err := textfile.Open(path)
	if err != nil {
		return false
	}
	defer r.Close()
	file, err := textfile.Read(r, path, maxFileBytes)
	return err == nil && (isGaussianOutput(file) || isORCAOutput(file))
}
