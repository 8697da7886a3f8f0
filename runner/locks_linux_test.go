package runner_test

import (
	"fmt"
	"os"
	"strconv"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// With TOY_LOCK_ERRNO set, the kernel fails this process's record locks with that
// error, as a file system without locks does.
func init() {
	errno, err := strconv.Atoi(os.Getenv("TOY_LOCK_ERRNO"))
	if err != nil {
		return
	}
	const load, equals, answer = unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K, unix.BPF_RET | unix.BPF_K
	const call, secondArgument = 0, 24 // offsets in struct seccomp_data
	filter := []unix.SockFilter{
		{Code: load, K: call},
		{Code: equals, K: unix.SYS_FCNTL, Jf: 3},
		{Code: load, K: secondArgument},
		{Code: equals, K: unix.F_SETLK, Jf: 1},
		{Code: answer, K: unix.SECCOMP_RET_ERRNO | uint32(errno)},
		{Code: answer, K: unix.SECCOMP_RET_ALLOW},
	}
	program := unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]}
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		panic(err)
	}
	if _, _, err := unix.Syscall(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, unix.SECCOMP_FILTER_FLAG_TSYNC, uintptr(unsafe.Pointer(&program))); err != 0 {
		panic(err)
	}
}

func TestFileSystemWithoutLocks(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.run()
	for _, errno := range []unix.Errno{unix.ENOLCK, unix.ENOSYS} {
		for _, cache := range []string{"results/cache.db", "new.db"} {
			l.with(fmt.Sprint("TOY_LOCK_ERRNO=", int(errno))).start("run", "toy.yaml", "--cache", cache).
				exits(2, "no file locks", errno.Error(), "--cache on a local disk")
		}
	}
}
