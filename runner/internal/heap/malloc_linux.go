package heap

/*
#include <malloc.h>

// glibc gives each thread that calls malloc an arena of its own, at the price of
// several system calls and page faults. Only SQLite's two connections allocate, so one
// arena serves. This must run before Go starts its threads.
__attribute__((constructor)) static void use_one_arena(void) {
#ifdef M_ARENA_MAX
	mallopt(M_ARENA_MAX, 1);
#endif
}
*/
import "C"
