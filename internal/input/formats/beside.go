package formats

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"gridbse/internal/fault"
	"gridbse/internal/input/textfile"
)

// beside is what the other files of a folder say about its geometries.
type beside struct {
	folder           string   // empty if the geometries do not come from a file
	charge, unpaired sideFile // xtb's .CHRG and .UHF
	control          string   // the path of Turbomole's control file, if there is one
}

// sideFile is a file of one integer. Its path is empty if there is none.
type sideFile struct {
	path  string
	value int
	err   error
}

func lookBeside(r io.Reader) (b beside) {
	file, ok := r.(*os.File)
	if !ok || file == os.Stdin {
		return b
	}
	folder := filepath.Dir(file.Name())
	b.folder = folder
	b.charge, b.unpaired = readSideFile(filepath.Join(folder, ".CHRG")), readSideFile(filepath.Join(folder, ".UHF"))
	if _, err := os.Stat(filepath.Join(folder, "control")); err == nil {
		b.control = filepath.Join(folder, "control")
	}
	return b
}

func readSideFile(path string) sideFile {
	const maxBytes = 1 << 20
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return sideFile{}
	}
	failed := sideFile{path: path, err: errors.New("cannot be read as one whole number")}
	if err != nil || !info.Mode().IsRegular() {
		return failed
	}
	r, err := os.Open(path)
	if err != nil {
		return failed
	}
	defer r.Close()
	file, err := textfile.Read(r, path, maxBytes)
	lines := file.Lines()
	line, _ := lines.NextFilled()
	if err != nil || len(line.Fields) == 0 {
		return failed
	}
	value, ok := textfile.Integer(line.Fields[0])
	if !ok {
		return failed
	}
	return sideFile{path: path, value: value}
}

func (b beside) addTo(f *Frame) {
	if f.Result != nil {
		return // it records what was computed
	}
	b.charge.addTo(&f.Charge, f.file, "charge", b.charge.value, 0)
	b.unpaired.addTo(&f.Multiplicity, f.file, "multiplicity", max(b.unpaired.value, -b.unpaired.value)+1, 1)
	if f.chargeIsElsewhere && b.control != "" && !f.Charge.Known {
		f.Charge.Doubt = fmt.Sprintf("%s: Turbomole keeps the charge and the spin in %s, which is not read; give --charge, and --multiplicity for an open shell", f.file, b.control)
	}
}

// addTo fills in a quantity that the geometry file leaves open, and says so unless it has the usual value.
func (s sideFile) addTo(d *Declared[int], geometry, quantity string, value, usual int) {
	switch {
	case s.path == "", d.Err != nil, s.err == nil && d.Known && d.Value == value:
	case d.Known:
		d.Doubt = fmt.Sprintf("%s declares %s %d, so %s is not used; give --%s to confirm or change that", geometry, quantity, d.Value, s.path, quantity)
	case s.err != nil:
		d.Err = fault.Input("%s %w; correct or remove it, or give --%s", s.path, s.err, quantity)
	case value != usual:
		*d = known(value)
		d.Doubt = fmt.Sprintf("%s: %s %d is taken from %s; give --%s to confirm or change that", geometry, quantity, value, s.path, quantity)
	}
}
