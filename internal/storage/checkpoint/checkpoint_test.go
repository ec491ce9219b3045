package checkpoint

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"testing"

	"gridbse/internal/fault"
	"gridbse/internal/testkit/must"
	"gridbse/matrix"
)

// sample returns a record's content: noise, which does not compress, and a ramp, which does.
func sample(seed byte, size int) Content {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	noise, ramp := matrix.New(3, size), matrix.New(size, 3)
	for i := range noise.Data {
		noise.Data[i], ramp.Data[i] = random.NormFloat64(), float64(i)
	}
	return Content{Document: fmt.Appendf(nil, `{"seed":%d}`, seed), Matrices: []matrix.Dense{ramp, matrix.New(0, 5), noise}}
}

func open(t testing.TB, path string) *File {
	t.Helper()
	f, err := Open(t.Context(), path)
	must.Succeed(t, err)
	return f
}

// filled returns a file with the samples 0 to count−1, and its bytes.
func filled(t testing.TB, count byte, size int) (*File, []byte) {
	t.Helper()
	f := open(t, filepath.Join(t.TempDir(), "run.chk"))
	for seed := range count {
		must.Succeed(t, f.Save(t.Context(), Key{seed}, sample(seed, size)))
	}
	data, err := os.ReadFile(f.path)
	must.Succeed(t, err)
	return f, data
}

// holds reports whether a sample loads, and fails the test if it loads wrong.
func holds(t testing.TB, f *File, seed byte, size int) bool {
	t.Helper()
	got, err := f.Load(t.Context(), Key{seed})
	if err == nil && !reflect.DeepEqual(got, sample(seed, size)) {
		t.Fatalf("record %d came back changed", seed)
	}
	return err == nil
}

// intact counts the samples that load from the bytes of a file.
func intact(t *testing.T, data []byte, size int) (count int, damaged bool) {
	t.Helper()
	x, err := scan(t.Context(), bytes.NewReader(data), int64(len(data)))
	must.Succeed(t, err)
	for _, at := range x.records {
		got, err := readPayload(t.Context(), bytes.NewReader(data), at, nil)
		switch {
		case err != nil:
			x.damaged = true
		case reflect.DeepEqual(got, sample(at.key[0], size)):
			count++
		default:
			t.Fatalf("record %d came back changed", at.key[0])
		}
	}
	return count, x.damaged
}

func TestRecordsComeBackAndCompressWhereItPays(t *testing.T) {
	const size = 50_000
	f, data := filled(t, 2, size)
	if !holds(t, f, 0, size) || !holds(t, f, 1, size) {
		t.Error("a record is missing")
	}
	if _, err := f.Load(t.Context(), Key{9}); !errors.Is(err, ErrAbsent) {
		t.Errorf("unknown key: %v", err)
	}
	if plain := 2 * 2 * 3 * size * 8; len(data) > plain*3/4 {
		t.Errorf("%d bytes of numbers take %d", plain, len(data))
	}
}

func TestSavingAndLoadingStream(t *testing.T) {
	const size = 400_000
	f, content := open(t, filepath.Join(t.TempDir(), "run.chk")), sample(0, size)
	content.Matrices[2] = matrix.Wrap(300, size/100, content.Matrices[2].Data)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	must.Succeed(t, f.Save(t.Context(), Key{}, content))
	_, err := f.Load(t.Context(), Key{})
	must.Succeed(t, err)
	runtime.ReadMemStats(&after)
	if spare := int64(after.TotalAlloc-before.TotalAlloc) - 2*3*size*8; spare > 8<<20 {
		t.Errorf("%d bytes allocated beyond the loaded arrays", spare)
	}
}

func TestAFlippedBitCostsOneRecord(t *testing.T) {
	_, data := filled(t, 3, 4)
	for i := range data {
		data[i] ^= 1 << (i % 8)
		if i < fileHeaderSize {
			if err := checkHeader(bytes.NewReader(data), "file"); !errors.Is(err, fault.ErrInput) {
				t.Errorf("byte %d: %v", i, err)
			}
		} else if count, damaged := intact(t, data, 4); count != 2 || !damaged {
			t.Errorf("byte %d: %d records left, damage seen: %t", i, count, damaged)
		}
		data[i] ^= 1 << (i % 8)
	}
}

func TestACutKeepsTheRecordsBeforeIt(t *testing.T) {
	f, data := filled(t, 3, 4)
	x, err := scan(t.Context(), bytes.NewReader(data), int64(len(data)))
	must.Succeed(t, err)
	for cut := range data {
		want := 0
		for want < 3 && x.records[want].offset+x.records[want].size <= int64(cut) {
			want++
		}
		if count, _ := intact(t, data[:cut], 4); count != want {
			t.Fatalf("cut at %d: %d records, want %d", cut, count, want)
		}
		if cut%41 == 0 || cut == 5 {
			must.Succeed(t, os.WriteFile(f.path, data[:cut], 0o600))
			must.Succeed(t, open(t, f.path).Save(t.Context(), Key{7}, sample(7, 4)))
			if !holds(t, f, 7, 4) || holds(t, f, 0, 4) != (want > 0) || open(t, f.path).Damaged() {
				t.Errorf("cut at %d: the next save does not mend the file", cut)
			}
		}
	}
}

func TestOtherFilesAreRefusedUntouched(t *testing.T) {
	newer := seal(binary.LittleEndian.AppendUint32([]byte(fileMagic), version+1))
	for content, want := range map[string]string{"3\nwater\n": "not a gridbse checkpoint", string(newer): "version 2"} {
		path := filepath.Join(t.TempDir(), "file")
		early := open(t, path)
		must.Succeed(t, os.WriteFile(path, []byte(content), 0o600))
		_, err := Open(t.Context(), path)
		if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if early.Save(t.Context(), Key{}, sample(0, 4)) == nil {
			t.Error("Save wrote to a file that appeared after Open")
		}
		if data, _ := os.ReadFile(path); string(data) != content {
			t.Errorf("the file became %q", data)
		}
	}
}

func TestSavesAtOnceAllArrive(t *testing.T) {
	f := open(t, filepath.Join(t.TempDir(), "run.chk"))
	var group sync.WaitGroup
	for seed := range byte(6) {
		group.Go(func() {
			if err := f.Save(t.Context(), Key{seed}, sample(seed, 10_000)); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	for seed := range byte(6) {
		if !holds(t, f, seed, 10_000) {
			t.Errorf("record %d is lost", seed)
		}
	}
}

// FuzzRead reads any bytes as a file, and as the stream inside sound blocks,
// which a fuzzer could not reach through the checksums.
func FuzzRead(f *testing.F) {
	_, data := filled(f, 2, 40)
	f.Add(data)
	f.Add([]byte("\x02\x00\x00\x00\x00\x00\x00\x00{}\x01\x00\x00\x00\x00\x00\x00\x00\xff\xff\xff\x7f\x00\x00\x00\x00\xff\xff\xff\x7f\x00\x00\x00\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		ctx := t.Context()
		check := func(file []byte, at record) {
			c, err := readPayload(ctx, bytes.NewReader(file), at, nil)
			size := len(c.Document)
			for _, m := range c.Matrices {
				size += 8 * len(m.Data)
				if err == nil && len(m.Data) != m.Rows*m.Cols {
					t.Fatalf("a %d × %d matrix has %d elements", m.Rows, m.Cols, len(m.Data))
				}
			}
			if size > maxRatio*len(file) {
				t.Fatalf("%d bytes became %d", len(file), size)
			}
		}
		_ = checkHeader(bytes.NewReader(data), "file")
		x, err := scan(ctx, bytes.NewReader(data), int64(len(data)))
		must.Succeed(t, err)
		for _, at := range x.records {
			check(data, at)
		}
		var blocks bytes.Buffer
		w, err := newBlockWriter(ctx, &blocks, Key{})
		must.Succeed(t, err)
		w.rest = len(data) % 2
		_, err = w.Write(data)
		must.Succeed(t, errors.Join(err, w.flush()))
		check(blocks.Bytes(), record{size: w.written})
	})
}
