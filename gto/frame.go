package gto

import (
	"cmp"
	"fmt"

	"gridbse/internal/fault"
	"gridbse/internal/input/formats"
)

// newGeometry applies the options to what a file declares.
func newGeometry(f *formats.Frame, name string, options ReadOptions) (*Geometry, error) {
	if err := f.Settle(formats.Unit(options.Units)); err != nil {
		return nil, err
	}
	g := &Geometry{Comment: f.Comment, Warnings: f.Warnings, Job: (*Job)(f.Job), Result: f.Result}
	for _, a := range f.Atoms {
		g.Molecule.Atoms = append(g.Molecule.Atoms, Atom{Element: Element(a.Element), Position: a.Position, Ghost: a.Ghost})
	}
	if err := g.chooseCharge(f, options.Charge); err != nil {
		return nil, err
	}
	if err := g.chooseMultiplicity(f, name, options.Multiplicity); err != nil {
		return nil, err
	}
	if err := g.Molecule.Validate(); err != nil {
		return nil, fault.Input("%s: %w", name, err)
	}
	if g.Molecule.Multiplicity == 1 {
		g.Molecule.Multiplicity = 0 // one molecule, whether its file says "singlet" or nothing
	}
	return g, nil
}

func (g *Geometry) chooseCharge(f *formats.Frame, option *int) error {
	if option != nil {
		g.Molecule.Charge = *option
		return nil
	}
	g.Molecule.Charge = f.Charge.Value
	g.warn(f.Charge.Doubt)
	return f.Charge.Err
}

// chooseMultiplicity drops a declared spin that --charge has made impossible: the anion of a radical is a closed shell.
func (g *Geometry) chooseMultiplicity(f *formats.Frame, name string, option int) error {
	m, declared := &g.Molecule, f.Multiplicity
	if m.Multiplicity = cmp.Or(option, declared.Value); option != 0 {
		return nil
	}
	if declared.Err != nil || !declared.Known || m.spinFits() || (m.Charge-f.Charge.Value)%2 == 0 {
		g.warn(declared.Doubt)
		return declared.Err
	}
	cause := fmt.Sprintf("%s declares multiplicity %d, which is impossible with the %s at --charge %d", name, declared.Value, spellElectrons(m.Electrons()), m.Charge)
	if m.Multiplicity = 0; !m.spinFits() {
		return fault.Input("%s; give the ion's own with --multiplicity, such as 2", cause)
	}
	g.warn(cause + "; it is computed as a singlet, unless --multiplicity says otherwise")
	return nil
}

func (g *Geometry) warn(warning string) {
	if warning != "" {
		g.Warnings = append(g.Warnings, warning)
	}
}
