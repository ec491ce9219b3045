package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"gridbse/internal/fault"
)

// scratchFile is a file that no other process can open, and that the
// system removes when it is closed or this process ends in any way.
type scratchFile struct {
	file  *os.File
	place Place
}

func openScratch(place Place, bytes int64) (*scratchFile, error) {
	file, err := createHidden(place.Dir)
	if err != nil {
		return nil, fault.Input("cannot make a file in the scratch folder %s: %w; give --scratch a folder that exists and that you can write to", place.Dir, cause(err))
	}
	f := &scratchFile{file, place}
	if err := f.resize(bytes); err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

// close gives the space back. Nothing is lost if it fails.
func (f *scratchFile) close() { _ = f.file.Close() }

// resize sets the length. Space is taken only where something is written.
func (f *scratchFile) resize(bytes int64) error { return f.explain(f.file.Truncate(bytes)) }

// explain adds the place and a remedy to an error of the system.
func (f *scratchFile) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case isFull(err):
		return fmt.Errorf("the scratch folder %s is full: %w; free some space, or give --scratch a folder on a larger disk", f.place.Dir, cause(err))
	}
	return fmt.Errorf("a file in the scratch folder %s failed: %w; give --scratch a folder on another disk", f.place.Dir, cause(err))
}

// cause strips the name of a file that the user cannot see.
func cause(err error) error {
	if named, ok := errors.AsType[*fs.PathError](err); ok {
		return named.Err
	}
	return err
}
