package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

const maxLinks = 40

// target is where a path leads.
type target struct {
	path   string      // absolute and free of links
	info   fs.FileInfo // nil if nothing is there yet
	stream bool        // a device, a pipe or an open descriptor
}

// Same reports whether two paths name one regular file, through links of either
// kind, or would once it is written.
func Same(a, b string) bool {
	x, errA := locate(a)
	y, errB := locate(b)
	switch {
	case errA != nil || errB != nil:
		return false
	case x.info != nil && y.info != nil:
		return x.info.Mode().IsRegular() && os.SameFile(x.info, y.info)
	case runtime.GOOS == "windows" || runtime.GOOS == "darwin":
		return strings.EqualFold(x.path, y.path)
	}
	return x.path == y.path
}

// locate follows links, also one whose target does not exist yet.
func locate(path string) (target, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return target{}, err
	case info.IsDir():
		return target{}, errors.New("it is a folder")
	case !info.Mode().IsRegular():
		return target{path: path, info: info, stream: true}, nil
	}
	for range maxLinks {
		folder, name := filepath.Split(path)
		if folder, err = realFolder(folder); err != nil {
			return target{}, err
		}
		if name == "" {
			return target{}, errors.New("it names no file")
		}
		path = filepath.Join(folder, name)
		if info != nil && holdsDescriptors(folder) {
			return target{path: path, info: info, stream: true}, nil
		}
		link, err := os.Readlink(path)
		if err != nil {
			return target{path: path, info: info}, nil // not a link, so the search is over
		}
		if path = link; !filepath.IsAbs(link) {
			path = folder + string(filepath.Separator) + link
		}
	}
	return target{}, errors.New("too many levels of symbolic links")
}

// realFolder returns the absolute path, free of links, of a folder. It never
// shortens "link/..", which need not lead back to where it began.
func realFolder(folder string) (string, error) {
	folder, err := filepath.EvalSymlinks(folder + ".")
	if errors.Is(err, fs.ErrNotExist) {
		return "", errors.New("its folder does not exist")
	}
	if err != nil || filepath.IsAbs(folder) {
		return folder, err
	}
	if runtime.GOOS == "windows" {
		return filepath.Abs(folder)
	}
	working, err := os.Getwd()
	if err == nil {
		working, err = filepath.EvalSymlinks(working)
	}
	return filepath.Join(working, folder), err
}

// holdsDescriptors reports whether the folder lists a process's open files.
func holdsDescriptors(folder string) bool {
	return folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/") && filepath.Base(folder) == "fd"
}
