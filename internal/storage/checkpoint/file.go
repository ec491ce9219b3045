package checkpoint

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"syscall"
	"time"

	"gridbse/internal/fault"
	"gridbse/internal/storage/atomicfile"
	"gridbse/internal/storage/filelock"
)

// ErrAbsent is what Load returns when no record has the key.
var ErrAbsent = errors.New("no such record")

// lockPatience is how long Save waits for another run that holds the lock but writes nothing.
const lockPatience = 20 * time.Second

// File is a checkpoint. It holds no descriptor between calls, and any number of
// goroutines and processes may use one path at once.
type File struct {
	path    string
	damaged bool
}

// Open checks that path is a checkpoint of a known version, or that one can be
// made there. It changes nothing.
func Open(ctx context.Context, path string) (*File, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		// A full disk is no reason to refuse the run: Save reports it.
		if err = atomicfile.Check(path); err == nil || errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
			return &File{path: path}, nil
		}
	case err != nil:
	case !info.Mode().IsRegular():
		err = errors.New("it is not a regular file")
	default:
		f := &File{path: path}
		err = f.read(ctx, func(_ io.ReaderAt, x index) error {
			f.damaged = x.damaged
			return nil
		})
		if err == nil {
			return f, nil
		}
	}
	if errors.Is(err, fault.ErrInput) || ctx.Err() != nil {
		return nil, err
	}
	return nil, fault.Input("cannot use the checkpoint %s: %w; give --checkpoint another file", path, atomicfile.Cause(err))
}

// Damaged reports whether Open found the file cut off, or a record's header unreadable.
func (f *File) Damaged() bool { return f.damaged }

// Load returns the newest intact record with the key.
func (f *File) Load(ctx context.Context, key Key) (Content, error) {
	return f.LoadInto(ctx, key, nil)
}

// LoadInto is Load that hands the first matrix to the sink, unless that is nil. It asks
// the sink again if a record proves damaged, and an older one has the same key.
func (f *File) LoadInto(ctx context.Context, key Key, sink Sink) (Content, error) {
	var content Content
	err := f.read(ctx, func(r io.ReaderAt, x index) error {
		err := ErrAbsent
		for _, at := range slices.Backward(x.records) {
			if at.key == key && err != nil {
				content, err = readPayload(ctx, r, at, sink)
			}
		}
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		err = ErrAbsent
	}
	if err != nil {
		return Content{}, atomicfile.Cause(err)
	}
	return content, nil
}

// read needs no lock, since a record never changes once its header is written. But an SMB
// mount refuses to read what another run has locked, so there it waits for its turn.
func (f *File) read(ctx context.Context, use func(io.ReaderAt, index) error) error {
	file, err := os.Open(f.path)
	if err != nil {
		return err
	}
	defer filelock.Close(file)
	if err := f.readOpen(ctx, file, use); !errors.Is(err, fs.ErrPermission) {
		return err
	}
	if err := acquire(ctx, file, filelock.Shared); err != nil {
		return err
	}
	return f.readOpen(ctx, file, use)
}

func (f *File) readOpen(ctx context.Context, file *os.File, use func(io.ReaderAt, index) error) error {
	if err := checkHeader(file, f.path); err != nil {
		return err
	}
	x, err := scanFile(ctx, file)
	if err != nil {
		return err
	}
	return use(file, x)
}

func scanFile(ctx context.Context, file *os.File) (index, error) {
	info, err := file.Stat()
	if err != nil {
		return index{}, err
	}
	return scan(ctx, file, info.Size())
}

// Save appends a record. However it ends, the records before it stay as they were.
func (f *File) Save(ctx context.Context, key Key, content Content) error {
	return atomicfile.Cause(f.save(ctx, key, content))
}

func (f *File) save(ctx context.Context, key Key, content Content) error {
	file, err := os.OpenFile(f.path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	defer filelock.Close(file)
	if err := acquire(ctx, file, filelock.Exclusive); err != nil {
		return err
	}
	if err := checkHeader(file, f.path); err != nil {
		return err
	}
	if _, err := file.WriteAt(fileHeader(), 0); err != nil {
		return err
	}
	x, err := scanFile(ctx, file)
	if err != nil {
		return err
	}
	if err := appendRecord(ctx, file, x.end, key, content); err != nil {
		_ = file.Truncate(x.end) // gives the space back; the next save would do so too
		return err
	}
	return nil
}

// appendRecord commits a record by writing its header after its payload is on the disk.
func appendRecord(ctx context.Context, file *os.File, offset int64, key Key, content Content) error {
	if err := file.Truncate(offset); err != nil {
		return err
	}
	at := record{key: key, offset: offset + int64(recordHeaderSize)}
	var err error
	if at.size, err = writePayload(ctx, io.NewOffsetWriter(file, at.offset), key, content); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	if _, err := file.WriteAt(at.header(), offset); err != nil {
		return err
	}
	return file.Sync()
}

// acquire waits for the lock as long as the run that holds it makes the file grow.
// Some cluster file systems have no locks; there the checksums alone guard a reader.
func acquire(ctx context.Context, file *os.File, mode filelock.Mode) error {
	for before := int64(-1); ; {
		size, err := file.Seek(0, io.SeekEnd)
		if err != nil {
			return err
		}
		if size == before {
			return filelock.ErrHeld
		}
		before = size
		if err := filelock.Lock(ctx, file, mode, lockPatience); !errors.Is(err, filelock.ErrHeld) {
			return ctx.Err()
		}
	}
}
