package heap

/*
#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

// glibc gives each thread that calls malloc an arena of its own, at the price of
// several system calls and page faults. Only SQLite's two connections allocate, so one
// arena serves. This must run before Go starts its threads.
__attribute__((constructor)) static void use_one_arena(void) {
#ifdef M_ARENA_MAX
	mallopt(M_ARENA_MAX, 1);
#endif
}

// SQLite touches hundreds of fresh pages even to read a few rows. So the arena is grown,
// and huge pages are advised for what it gains. By default glibc would also map each large
// block afresh, and return free memory at once: the copies of a blob would then fault
// on every page, chunk after chunk.
static void use_huge_pages(void) {
#if defined(M_MMAP_THRESHOLD) && defined(M_TRIM_THRESHOLD)
	const size_t huge_page = 2 << 20, size = 4 * huge_page;
	mallopt(M_MMAP_THRESHOLD, 2 * size);
	mallopt(M_TRIM_THRESHOLD, 4 * size);
	char *block = malloc(size);
	if (block == NULL) {
		return;
	}
	// The block keeps only what lies before the first huge page, so the next ones start there.
	size_t before = huge_page - (uintptr_t)block % huge_page;
	madvise(block + before, size - before, MADV_HUGEPAGE);
	static void *volatile padding;
	padding = realloc(block, before);
#endif
}
*/
import "C"

func init() { C.use_huge_pages() }
