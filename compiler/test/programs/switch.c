/* Dense, sparse and wide switches, fall-through, ranges, and Duff's device. */
#include <stdio.h>

static int dense(int n) {
  int total = 0;
  switch (n) {
    case 0: total += 1;
    case 1: total += 10; break;
    default: total = -1;
    case 3: total *= 2; break;
    case 4: {
      case 5: total = 45;
    }
    case 6:
      switch (total) {
        case 0: return 600;
      }
  }
  return total;
}

static const char *wide(unsigned long n) {
  switch (n) {
    case 1: return "one";
    case 0x100000001: return "beyond 32 bits";
    case -1: return "greatest";
    case 'a' ... 'z': return "letter";
    case 1000 ... 99999: return "thousands";
  }
  return "other";
}

static void copy(char *to, const char *from, int count) {
  int rounds = (count + 3) / 4;
  switch (count % 4) {
    case 0: do { *to++ = *from++;
    case 3:      *to++ = *from++;
    case 2:      *to++ = *from++;
    case 1:      *to++ = *from++;
            } while (--rounds > 0);
  }
}

int main(void) {
  for (int n = -1; n < 8; n++) printf("%d ", dense(n));
  const unsigned long keys[] = {1, 0x100000001, -1, 'q', 999, 1000, 99999, 100000, 0xffffffff};
  for (int i = 0; i < 9; i++) printf("\n%s", wide(keys[i]));
  for (signed char c = -2; c < 2; c++) {
    switch (c) {
      case -1: continue;
      case 254: printf("\nnever");
    }
    switch ((unsigned)c) case 0xfffffffe: printf("\nwrapped");
    printf(" %d", c);
  }
  char text[16] = "";
  copy(text, "Duff's device", 11);
  printf("\n%s\n", text);
  return 0;
}
