/* Non-local jumps. No signal is ever blocked, so the three pairs are alike. */
#ifndef _SETJMP_H
#define _SETJMP_H

typedef struct __jump {
    long __activation, __site, __stack_pointer, __value;
} jmp_buf[1], sigjmp_buf[1];

int setjmp(jmp_buf);
int _setjmp(jmp_buf);
int sigsetjmp(sigjmp_buf, int);
void longjmp(jmp_buf, int) __attribute__((noreturn));
void _longjmp(jmp_buf, int) __attribute__((noreturn));
void siglongjmp(sigjmp_buf, int) __attribute__((noreturn));

#endif
