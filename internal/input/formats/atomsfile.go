package formats

import (
	"os"
	"path/filepath"

	"gridbse/internal/input/textfile"
)

// atomsFile is an XYZ file that a job names in place of its atoms. Its path is empty if there is none.
type atomsFile struct {
	path string
	line textfile.Line // that names it
}

// atomsElsewhere refuses a job without atoms of its own, and passes on its charge and spin.
func (f *Frame) atomsElsewhere(cause string) error {
	return f.atomsFile.line.Errorf("%s; run that file with --charge %d --multiplicity %d", cause, f.Charge.Value, f.Multiplicity.Value)
}

// readAtomsFile takes the atoms and their unit from the file that a job names, if it names one.
// It looks only in the job's folder and below, so that a job cannot make a message quote any other file.
func (f *Frame) readAtomsFile(folder string) error {
	if f.atomsFile.path == "" {
		return nil
	}
	path, quoted := filepath.Join(folder, f.atomsFile.path), textfile.Quote(f.atomsFile.path)
	if info, err := os.Stat(path); folder == "" || !filepath.IsLocal(f.atomsFile.path) || err != nil || !info.Mode().IsRegular() {
		return f.atomsElsewhere("the atoms are in " + quoted + ", which is not in this file's folder")
	}
	r, err := textfile.Open(path)
	if err != nil {
		return err
	}
	defer r.Close()
	file, err := textfile.Read(r, path, maxFileBytes)
	if err != nil {
		return err
	}
	lines := file.Lines()
	xyz, err := readXYZ(&lines)
	if err != nil {
		return err
	}
	if _, more := lines.Peek(); more {
		return f.atomsElsewhere("the atoms are in " + quoted + ", which holds several frames")
	}
	if f.Unit.Value == Bohr {
		xyz.Unit.Err = f.atomsFile.line.Errorf("the job is in bohr, but an XYZ file is usually in ångström; give --units")
	}
	f.Atoms, f.Unit, f.rivals, f.Warnings = xyz.Atoms, xyz.Unit, xyz.rivals, append(f.Warnings, xyz.Warnings...)
	f.Charge.fillFrom(xyz.Charge, f.atomsFile.line, "charge")
	f.Multiplicity.fillFrom(xyz.Multiplicity, f.atomsFile.line, "multiplicity")
	return nil
}
