/* Non-local jumps. The linker expands setjmp in place: see compiler/link/jumps.ts. */
#include "host.h"
#include <setjmp.h>

/* Its site is zero, except between a jump and the test that finds it. */
struct __jump __landing;

void longjmp(jmp_buf target, int value) {
    __landing.__site = target->__site;
    __landing.__stack_pointer = target->__stack_pointer;
    __landing.__value = value ? value : 1;
    __host_longjmp(target->__activation);
}

void _longjmp(jmp_buf target, int value) { longjmp(target, value); }
void siglongjmp(sigjmp_buf target, int value) { longjmp(target, value); }
