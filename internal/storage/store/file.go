package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"unsafe"

	"gridbse/internal/arith/linalg"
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

// transfer reads or writes the rows of m, which lie stride elements apart from element start on.
func transfer[E linalg.Float](f *scratchFile, write bool, start, stride int, m linalg.Mat[E]) error {
	if m.Rows == 0 || m.Cols == 0 {
		return nil
	}
	size, move := int64(linalg.Size[E]()), f.file.ReadAt
	if write {
		move = f.file.WriteAt
	}
	span := size * int64((m.Rows-1)*stride+m.Cols)
	if m.Cols == stride && m.Stride == stride {
		m = linalg.Wrap(1, m.Rows*m.Cols, m.Data)
	}
	for i := range m.Rows {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&m.Row(i)[0])), size*int64(m.Cols))
		if _, err := move(bytes, size*int64(start+i*stride)); err != nil {
			return f.explain(err)
		}
	}
	if f.place.Uncached {
		return f.explain(dropCached(f.file, write, size*int64(start), span))
	}
	return nil
}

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
