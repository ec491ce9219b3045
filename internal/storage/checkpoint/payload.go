package checkpoint

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"math"

	"gridbse/matrix"
)

// Content is what a record holds: a small JSON document and the large arrays.
type Content struct {
	Document json.RawMessage
	Matrices []matrix.Dense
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
	buffer = binary.LittleEndian.AppendUint64(buffer, uint64(len(c.Matrices)))
	for _, m := range c.Matrices {
		buffer = binary.LittleEndian.AppendUint64(buffer, uint64(m.Rows))
		buffer = binary.LittleEndian.AppendUint64(buffer, uint64(m.Cols))
		for i := range m.Rows {
			for _, x := range m.Row(i) {
				buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(x))
			}
			if _, err := w.Write(buffer); err != nil {
				return 0, err
			}
			buffer = buffer[:0]
		}
	}
	if _, err := w.Write(buffer); err != nil {
		return 0, err
	}
	err = w.flush()
	return w.written, err
}

func readPayload(ctx context.Context, in io.ReaderAt, at record) (Content, error) {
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
		c.Matrices = append(c.Matrices, r.matrix())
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

func (r *payloadReader) matrix() matrix.Dense {
	rows, cols := r.number(), r.number()
	if r.err == nil && max(rows, cols) > math.MaxInt32 {
		r.err = errDamaged
	}
	data := make([]float64, r.claim(rows*cols, 8))
	buffer := make([]byte, 8*min(chunk, len(data)))
	for rest := data; len(rest) > 0 && r.err == nil; {
		n := min(chunk, len(rest))
		r.fill(buffer[:8*n])
		for i := range rest[:n] {
			rest[i] = math.Float64frombits(binary.LittleEndian.Uint64(buffer[8*i:]))
		}
		rest = rest[n:]
	}
	if r.err != nil {
		return matrix.Dense{}
	}
	return matrix.Wrap(int(rows), int(cols), data)
}
