package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"gridbse/internal/testkit/must"
)

func TestArchivesKeepNameModeAndContent(t *testing.T) {
	a := archive{folder: "top", date: time.Unix(1e9, 0), files: []file{{"gridbse", []byte("binary"), true}}}
	check := func(name string, mode fs.FileMode, content io.Reader) {
		t.Helper()
		data, err := io.ReadAll(content)
		if err != nil || name != "top/gridbse" || mode != 0o755 || string(data) != "binary" {
			t.Errorf("got %s, %v, %q, %v", name, mode, data, err)
		}
	}

	packed, err := a.pack()
	must.Succeed(t, err)
	plain, err := gzip.NewReader(bytes.NewReader(packed.data))
	must.Succeed(t, err)
	tr := tar.NewReader(plain)
	header, err := tr.Next()
	must.Succeed(t, err)
	check(header.Name, header.FileInfo().Mode(), tr)

	a.zip = true
	packed, err = a.pack()
	must.Succeed(t, err)
	zr, err := zip.NewReader(bytes.NewReader(packed.data), int64(len(packed.data)))
	must.Succeed(t, err)
	entry, err := zr.File[0].Open()
	must.Succeed(t, err)
	check(zr.File[0].Name, zr.File[0].Mode(), entry)
}

func TestEveryLinkedModuleHasItsLicence(t *testing.T) {
	t.Chdir(filepath.Join("..", ".."))
	text, err := target{"windows", "amd64"}.notices()
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"==== Go: LICENSE", "==== gonum.org/v1/gonum ", "==== github.com/spf13/cobra ", "University of Pittsburgh"} {
		if !bytes.Contains(text, []byte(want)) {
			t.Errorf("the notices lack %q", want)
		}
	}
}

func TestModuleWithoutLicenceStopsTheRelease(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "license.go"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := collectLicences(map[string][]string{"bare": {dir}}); err == nil || !strings.Contains(err.Error(), "bare") {
		t.Errorf("got %v", err)
	}
}
