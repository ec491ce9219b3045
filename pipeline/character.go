package pipeline

// Symmetry is the point group of a result's molecule.
type Symmetry struct {
	PointGroup string `json:"point_group,omitempty"`
}

// Character says what a state is.
type Character struct {
	Symmetry string `json:"symmetry,omitempty"`
}
