package pipeline

import "runtime/debug"

const module = "gridbse"

// Version returns the version of gridbse that the Go tool stamped on the
// binary, or "devel" if it stamped none.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
