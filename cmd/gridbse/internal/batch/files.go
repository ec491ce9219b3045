package batch

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"gridbse/internal/storage/atomicfile"
)

func readJSON[T any](path string, value *T) error {
	data, err := atomicfile.ReadFile(path)
	if err != nil {
		return err
	}
	return json.Unmarshal(data, value)
}

func writeJSON[T any](path string, value T) error {
	return write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", " ")
		return encoder.Encode(value)
	})
}

// write takes no context, since an interrupted batch must still record where it stands.
func write(path string, fill func(io.Writer) error) error {
	if err := atomicfile.Write(context.Background(), path, fill); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// remove deletes a file, if it is there.
func remove(path string) error { return unlessAbsent(atomicfile.Remove(path)) }

// unlessAbsent drops the error of moving or removing a file that was not there.
func unlessAbsent(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
