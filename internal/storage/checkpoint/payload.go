package checkpoint

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"math"
	"slices"

	"gridbse/matrix"
)

// Content is what a record holds: a small JSON document and the large arrays.
type Content struct {
	Document json.RawMessage
	Matrices []matrix.Dense
	// Stream, if not nil, is saved before the Matrices. Load returns it as the first of them.
	Stream *Stream
}

// Stream is a matrix that passes a block of rows at a time, and so need not fit in memory.
type Stream struct {
	Rows, Cols int
	Blocks     Blocks
}

// Blocks calls visit with each block of a matrix's rows in turn, to be read or filled.
type Blocks func(visit func(block matrix.Dense) error) error

// Sink is given a record's document and the shape of its first matrix, and returns the blocks to fill.
type Sink func(document json.RawMessage, rows, cols int) (Blocks, error)

func whole(m matrix.Dense) Blocks {
	return func(visit func(matrix.Dense) error) error { return visit(m) }
}

// chunk is how many numbers are converted at a time.
const chunk = 4096

// writePayload returns the number of bytes written.
func writePayload(ctx context.Context, out io.Writer, key Key, c Content) (int64, error) {
	w, err := newBlockWriter(ctx, out, key)
	if err != nil {
		return 0, err
	}
	buffer := binary.LittleEndian.AppendUint64(nil, uint64(len(c.Document)))
	buffer = append(buffer, c.Document...)
	var streams []Stream
	if c.Stream != nil {
		streams = append(streams, *c.Stream)
	}
	for _, m := range c.Matrices {
		streams = append(streams, Stream{m.Rows, m.Cols, whole(m)})
	}
	buffer = binary.LittleEndian.AppendUint64(buffer, uint64(len(streams)))
	for _, s := range streams {
		buffer = binary.LittleEndian.AppendUint64(buffer, uint64(s.Rows))
		buffer = binary.LittleEndian.AppendUint64(buffer, uint64(s.Cols))
		err := s.Blocks(func(block matrix.Dense) error {
			for i := range block.Rows {
				for _, x := range block.Row(i) {
					buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(x))
				}
				if _, err := w.Write(buffer); err != nil {
					return err
				}
				buffer = buffer[:0]
			}
			return nil
		})
		if err != nil {
			return 0, err
		}
	}
	if _, err := w.Write(buffer); err != nil {
		return 0, err
	}
	err = w.flush()
	return w.written, err
}

func readPayload(ctx context.Context, in io.ReaderAt, at record, sink Sink) (Content, error) {
	blocks, err := newBlockReader(ctx, io.NewSectionReader(in, at.offset, at.size), at.key)
	if err != nil {
		return Content{}, err
	}
	defer blocks.decoder.Close()
	r := payloadReader{in: blocks, allowance: uint64(at.size) * maxRatio}

	var c Content
	c.Document = make([]byte, r.claim(r.number(), 1))
	r.fill(c.Document)
	for count := r.claim(r.number(), 48); count > 0 && r.err == nil; count-- {
		rows, cols := r.shape()
		if r.err != nil {
			break
		}
		if sink == nil {
			c.Matrices = append(c.Matrices, matrix.New(rows, cols))
			r.err = r.fillBlock(c.Matrices[len(c.Matrices)-1])
		} else if blocks, err := sink(c.Document, rows, cols); err != nil {
			r.err = err
		} else {
			r.err, sink = blocks(r.fillBlock), nil
		}
	}
	if errors.Is(r.err, io.EOF) || errors.Is(r.err, io.ErrUnexpectedEOF) {
		r.err = errDamaged
	}
	return c, r.err
}

// payloadReader remembers its first error, after which it yields zeros.
type payloadReader struct {
	in        io.Reader
	allowance uint64 // bytes that may still be allocated
	err       error
}

func (r *payloadReader) fill(p []byte) {
	if r.err == nil {
		_, r.err = io.ReadFull(r.in, p)
	}
}

func (r *payloadReader) number() uint64 {
	var b [8]byte
	r.fill(b[:])
	return binary.LittleEndian.Uint64(b[:])
}

// claim returns count if the record can hold that many items of the given size.
func (r *payloadReader) claim(count, size uint64) int {
	if r.err == nil && count > r.allowance/size {
		r.err = errDamaged
	}
	if r.err != nil {
		return 0
	}
	r.allowance -= count * size
	return int(count)
}

// shape reads the size of a matrix, which the record must be able to hold.
func (r *payloadReader) shape() (int, int) {
	rows, cols := r.number(), r.number()
	if r.err == nil && max(rows, cols) > math.MaxInt32 {
		r.err = errDamaged
	}
	r.claim(rows*cols, 8)
	return int(rows), int(cols)
}

func (r *payloadReader) fillBlock(block matrix.Dense) error {
	buffer := make([]byte, 8*min(chunk, block.Cols))
	for row := 0; row < block.Rows && block.Cols > 0 && r.err == nil; row++ {
		for part := range slices.Chunk(block.Row(row), chunk) {
			r.fill(buffer[:8*len(part)])
			for i := range part {
				part[i] = math.Float64frombits(binary.LittleEndian.Uint64(buffer[8*i:]))
			}
		}
	}
	return r.err
}
