/*
 * Handling bytes eight at a time. Words are read only at aligned addresses, so a read that covers
 * one byte of an object cannot leave mapped memory.
 */
#ifndef WORD_H
#define WORD_H

typedef unsigned long word;

#define WORD_SIZE 8
#define LOW_BITS 0x0101010101010101UL
#define HIGH_BITS 0x8080808080808080UL

#define MISALIGNMENT(pointer) ((word)(pointer) & (WORD_SIZE - 1))
#define WORD_AT(pointer, index) (((word *)(pointer))[index])

/* Non-zero if any byte is zero: only such a byte can start a borrow and gain its high bit. */
#define HAS_ZERO_BYTE(w) (((w)-LOW_BITS) & ~(w)&HIGH_BITS)

/* Shifts, because an integer multiply takes a trip through the floating-point unit. */
static inline word repeat_byte(unsigned char byte) {
    word w = byte;
    w |= w << 8;
    w |= w << 16;
    return w | w << 32;
}

#endif
