package batch

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"time"

	"gridbse/internal/storage/filelock"
)

// lockPatience outlasts the look that a status command takes at the lock.
const lockPatience = 300 * time.Millisecond

// takeLock is a variable so that a test can stand in for a file system without locks.
var takeLock = filelock.Lock

// lockState is what the folder's lock tells of other commands.
type lockState int

const (
	lockUnknown lockState = iota // the file system has no locks, or the lock file is closed to us
	lockFree                     // no other command of this machine is at work
	lockHeld
)

// lockFolder returns the locked file, or nil if the lock is held or cannot be had at all.
func (l layout) lockFolder(ctx context.Context) (*os.File, lockState) {
	file, err := os.OpenFile(l.lock(), os.O_RDWR|os.O_CREATE, 0o666)
	if errors.Is(err, fs.ErrPermission) {
		file, err = os.Open(l.lock()) // a colleague's; a local disk locks what is open for reading, too
	}
	if err != nil {
		return nil, lockUnknown
	}
	l.shareLikeFolder(l.lock(), 0o666)
	state := stateAfter(takeLock(ctx, file, filelock.Exclusive, lockPatience))
	if state != lockFree {
		file.Close()
		return nil, state
	}
	return file, state
}

// probeLock looks at the lock, and needs no right to write.
func (l layout) probeLock(ctx context.Context) lockState {
	file, err := os.Open(l.lock())
	if err != nil {
		return lockUnknown
	}
	defer filelock.Close(file)
	return stateAfter(takeLock(ctx, file, filelock.Shared, 0))
}

func stateAfter(locking error) lockState {
	switch {
	case locking == nil:
		return lockFree
	case errors.Is(locking, filelock.ErrHeld):
		return lockHeld
	}
	return lockUnknown
}

// shareLikeFolder adds to a path those of the rights that the batch's folder grants, so that whoever
// may write there can go on with the batch, whatever the umask of the one who began it.
func (l layout) shareLikeFolder(path string, rights fs.FileMode) {
	folder, errFolder := os.Stat(string(l))
	own, errOwn := os.Stat(path)
	if errFolder == nil && errOwn == nil && folder.Mode()&rights&^own.Mode() != 0 {
		_ = os.Chmod(path, own.Mode()|folder.Mode()&rights) // only its owner can, and not on every file system
	}
}
