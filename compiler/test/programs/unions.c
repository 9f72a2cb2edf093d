/* Unions, type punning, and anonymous members. */
#include <stdio.h>

union number { double real; unsigned long bits; unsigned char bytes[8]; };

struct value {
  int kind;
  union {
    long integer;
    const char *text;
    struct { short low, high; };
  };
};

static union number negated(union number n) {
  n.bytes[7] ^= 0x80;
  return n;
}

int main(void) {
  union number n = {1.5};
  printf("%lx %g %zu\n", n.bits, negated(n).real, sizeof n);
  struct value values[] = {{0, {0x20001}}, {1, .text = "text"}, {.kind = 2, .low = 3, 4}};
  for (int i = 0; i < 3; i++) {
    struct value v = values[i];
    if (v.kind == 1) printf("%c\n", v.text[1]);
    else printf("%d %d\n", v.low, v.high);
  }
  return 0;
}
