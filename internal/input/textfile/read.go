// Package textfile turns input files, as editors and spreadsheets on any system
// save them, into clean lines, fields and numbers.
package textfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/klauspost/compress/zstd"

	"gridbse/internal/fault"
)

const (
	maxLines      = 2_000_000
	maxLineBytes  = 64 << 10
	maxZstdWindow = 128 << 20 // the most that the zstd tool itself accepts unasked
)

// File is the decoded text of an input.
type File struct {
	Name string // what messages call it
	Text string // UTF-8, with "\n" line ends
}

// Open opens a file that the user named.
func Open(path string) (*os.File, error) {
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fault.Input("%s: no such file; check the path", path)
	}
	if err != nil {
		return nil, unreadable(path, err)
	}
	return f, nil
}

func unreadable(name string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fault.Input("%s: %w; give a file that can be read", name, err)
}

// Read decompresses and decodes r, which may hold limit bytes before and after decompression.
func Read(r io.Reader, name string, limit int64) (File, error) {
	f := File{Name: name}
	data, err := f.load(r, limit)
	if err != nil {
		return f, err
	}
	if data, err = f.decompress(data, limit); err != nil {
		return f, err
	}
	if f.Text, err = decode(data); err != nil {
		return f, f.Errorf("%w", err)
	}
	if strings.TrimSpace(f.Text) == "" {
		return f, f.Errorf("the file is empty; check that it was saved, and that this is the right one")
	}
	return f, f.checkShape()
}

// Errorf returns an input error that starts with the file's name.
func (f File) Errorf(format string, args ...any) error {
	return fault.Input("%s: "+format, append([]any{f.Name}, args...)...)
}

func (f File) tooLarge(what string, limit int64) error {
	return f.Errorf("%s past the limit of %d MiB; cut out the part that you need", what, limit>>20)
}

func (f File) load(r io.Reader, limit int64) ([]byte, error) {
	if file, ok := r.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Size() > limit {
			return nil, f.tooLarge("the file is", limit)
		}
	}
	// Chunks are joined only once they are known to fit, so a refusal costs no more than the limit.
	var chunks [][]byte
	for size := int64(0); size <= limit; {
		chunk, err := io.ReadAll(io.LimitReader(r, 1<<20))
		if err != nil {
			return nil, unreadable(f.Name, err)
		}
		chunks, size = append(chunks, chunk), size+int64(len(chunk))
		if len(chunk) < 1<<20 && size <= limit {
			return bytes.Join(chunks, nil), nil
		}
	}
	return nil, f.tooLarge("the input is", limit)
}

// decompress measures the content before it stores any.
func (f File) decompress(data []byte, limit int64) ([]byte, error) {
	var open func(io.Reader) (io.ReadCloser, error)
	switch {
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		open = func(r io.Reader) (io.ReadCloser, error) { return gzip.NewReader(r) }
	case bytes.HasPrefix(data, []byte("\x28\xb5\x2f\xfd")), bytes.HasPrefix(data, []byte("\x50\x2a\x4d\x18")):
		open = openZstd
	default:
		return data, nil
	}
	expand := func(w io.Writer) (int64, error) {
		r, err := open(bytes.NewReader(data))
		if err != nil {
			return 0, err
		}
		n, err := io.Copy(w, io.LimitReader(r, limit+1))
		return n, errors.Join(err, r.Close())
	}
	size, err := expand(io.Discard)
	if size > limit {
		return nil, f.tooLarge("the decompressed file is", limit)
	}
	if err != nil {
		cause, _, _ := strings.Cut(err.Error(), "\n")
		return nil, f.Errorf("the compressed data is damaged or cut off (%s); copy or compress the file again", cause)
	}
	content := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = expand(content)
	return content.Bytes(), err
}

func openZstd(r io.Reader) (io.ReadCloser, error) {
	d, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
	if err != nil {
		return nil, err
	}
	return d.IOReadCloser(), nil
}

// checkShape bounds the work and memory of the parsers.
func (f File) checkShape() error {
	if f.IsJSON() {
		return nil // Unmarshal has its own limit
	}
	number := 0
	for line := range strings.Lines(f.Text) {
		if number++; number > maxLines {
			return f.Errorf("the file is past the limit of %d lines; cut out the part that you need", maxLines)
		}
		if len(line) > maxLineBytes {
			return Line{File: f.Name, Number: number}.Errorf("the line is past the limit of %d KiB; check that this is the right file", maxLineBytes>>10)
		}
	}
	return nil
}
