package checkpoint

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"

	"gridbse/internal/fault"
)

// index lists the whole records of a file.
type index struct {
	records []record
	end     int64 // of the last record; what follows is of no use to anyone
	damaged bool  // some bytes are neither a record nor a save in progress
}

// checkHeader refuses a file that is not a checkpoint of this version. A file
// that ends inside the header, such as an empty one, holds no records and passes.
func checkHeader(r io.ReaderAt, path string) error {
	header, err := readUpTo(r, 0, make([]byte, fileHeaderSize))
	switch {
	case err != nil:
		return err
	case bytes.HasPrefix(fileHeader(), header):
		return nil
	case len(header) < fileHeaderSize || !bytes.HasPrefix(header, []byte(fileMagic)):
		return fault.Input("%s is not a gridbse checkpoint, and is left untouched; give --checkpoint another file", path)
	}
	if v := binary.LittleEndian.Uint32(header[len(fileMagic):]); v > version && sealed(header) {
		return fault.Input("%s is a checkpoint of version %d, newer than this program's %d, and is left untouched; update gridbse, or give --checkpoint another file", path, v, version)
	}
	return fault.Input("%s has a damaged header or comes from a newer version, and is left untouched; give --checkpoint another file", path)
}

// scan walks the record headers, and searches past any that is damaged.
func scan(ctx context.Context, r io.ReaderAt, size int64) (index, error) {
	x := index{end: int64(fileHeaderSize)}
	buffer := make([]byte, recordHeaderSize)
	for offset := x.end; offset < size; {
		header, err := readUpTo(r, offset, buffer)
		if err != nil {
			return x, err
		}
		if found, ok := parseRecord(header, offset, size); ok {
			x.damaged = x.damaged || offset != x.end
			x.records = append(x.records, found)
			x.end = found.offset + found.size
			offset = x.end
			continue
		}
		// A save leaves its header zero until the payload is on the disk.
		x.damaged = x.damaged || len(bytes.Trim(header, "\x00")) > 0
		if offset, err = findMagic(ctx, r, offset+1, size); err != nil {
			return x, err
		}
	}
	return x, nil
}

// findMagic returns the offset of the next recordMagic, or size if there is none.
func findMagic(ctx context.Context, r io.ReaderAt, offset, size int64) (int64, error) {
	buffer := make([]byte, 1<<14)
	for ; offset < size; offset += int64(len(buffer) - len(recordMagic)) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		chunk, err := readUpTo(r, offset, buffer)
		if err != nil {
			return 0, err
		}
		if i := bytes.Index(chunk, []byte(recordMagic)); i >= 0 {
			return offset + int64(i), nil
		}
	}
	return size, nil
}

// readUpTo fills as much of buffer as the file has.
func readUpTo(r io.ReaderAt, offset int64, buffer []byte) ([]byte, error) {
	n, err := r.ReadAt(buffer, offset)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return buffer[:n], err
}
