package checkpoint

import (
	"context"
	"encoding/binary"
	"errors"
	"io"

	"github.com/klauspost/compress/zstd"
)

const (
	blockSize       = 1 << 18
	blockHeaderSize = 12

	// maxRatio bounds what a block expands to, and with it what a file of a
	// given size can make a reader allocate.
	maxRatio = 64

	// restBlocks is how many blocks are stored plain after one that did not compress.
	restBlocks = 31
)

var errDamaged = errors.New("its data are damaged")

// blockWriter cuts a stream into checksummed blocks, and compresses those that shrink.
// Each checksum continues the one before it, so blocks cannot change places.
type blockWriter struct {
	ctx     context.Context
	out     io.Writer
	encoder *zstd.Encoder
	plain   []byte
	stored  []byte
	sum     uint32
	rest    int
	written int64
}

func newBlockWriter(ctx context.Context, out io.Writer, key Key) (*blockWriter, error) {
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
		zstd.WithEncoderCRC(false), zstd.WithWindowSize(blockSize), zstd.WithAllLitEntropyCompression(true))
	return &blockWriter{ctx: ctx, out: out, encoder: encoder, sum: checksum(0, key[:])}, err
}

func (w *blockWriter) Write(p []byte) (int, error) {
	for done := 0; done < len(p); {
		n := min(len(p)-done, blockSize-len(w.plain))
		w.plain = append(w.plain, p[done:done+n]...)
		if done += n; len(w.plain) == blockSize {
			if err := w.flush(); err != nil {
				return done, err
			}
		}
	}
	return len(p), nil
}

func (w *blockWriter) flush() error {
	if err := w.ctx.Err(); err != nil || len(w.plain) == 0 {
		return err
	}
	block := append(w.stored[:0], make([]byte, blockHeaderSize)...)
	pays := false
	if w.rest--; w.rest < 0 {
		block = w.encoder.EncodeAll(w.plain, block)
		size := len(block) - blockHeaderSize
		if pays = size < len(w.plain)*7/8 && size*maxRatio >= len(w.plain); !pays {
			w.rest = restBlocks
		}
	}
	if !pays {
		block = append(block[:blockHeaderSize], w.plain...)
	}
	binary.LittleEndian.PutUint32(block[4:], uint32(len(block)-blockHeaderSize))
	binary.LittleEndian.PutUint32(block[8:], uint32(len(w.plain)))
	w.sum = checksum(w.sum, block[4:])
	binary.LittleEndian.PutUint32(block, w.sum)
	w.plain, w.stored = w.plain[:0], block
	w.written += int64(len(block))
	_, err := w.out.Write(block)
	return err
}

// blockReader gives back the stream of a blockWriter, checking each block first.
type blockReader struct {
	ctx           context.Context
	in            io.Reader
	decoder       *zstd.Decoder
	stored, plain []byte
	unread        []byte
	sum           uint32
}

func newBlockReader(ctx context.Context, in io.Reader, key Key) (*blockReader, error) {
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(blockSize))
	return &blockReader{ctx: ctx, in: in, decoder: decoder, sum: checksum(0, key[:])}, err
}

func (r *blockReader) Read(p []byte) (int, error) {
	if len(r.unread) == 0 {
		if err := r.next(); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (r *blockReader) next() error {
	if err := r.ctx.Err(); err != nil {
		return err
	}
	var header [blockHeaderSize]byte
	if _, err := io.ReadFull(r.in, header[:]); err != nil {
		return err
	}
	stored, plain := int64(binary.LittleEndian.Uint32(header[4:])), int64(binary.LittleEndian.Uint32(header[8:]))
	if stored == 0 || stored > plain || plain > min(blockSize, stored*maxRatio) {
		return errDamaged
	}
	r.stored = append(r.stored[:0], make([]byte, stored)...)
	if _, err := io.ReadFull(r.in, r.stored); err != nil {
		return err
	}
	if r.sum = checksum(checksum(r.sum, header[4:]), r.stored); r.sum != binary.LittleEndian.Uint32(header[:]) {
		return errDamaged
	}
	if stored == plain {
		r.unread = r.stored
		return nil
	}
	var err error
	if r.plain, err = r.decoder.DecodeAll(r.stored, r.plain[:0]); err != nil || int64(len(r.plain)) != plain {
		return errDamaged
	}
	r.unread = r.plain
	return nil
}
