/* Enumerations and the integer types beneath them. */
#include <stdio.h>

enum colour { RED, GREEN = 5, BLUE, ALIAS = GREEN + BLUE, };
enum sign { MINUS = -1, ZERO, PLUS };
enum huge { SMALL = 1, HUGE_VALUE = 0x100000000 };
enum __attribute__((packed)) tiny { TINY = 200 };

int main(void) {
  enum colour colour = RED;
  enum sign sign = ZERO;
  printf("%d %d %d %d\n", RED, BLUE, ALIAS, PLUS);
  printf("%d %d %d\n", colour - 1 < 0, sign - 1 < 0, RED - 1 < 0);
  printf("%zu %zu %zu %zu\n", sizeof colour, sizeof SMALL, sizeof HUGE_VALUE, sizeof(enum tiny));
  {
    enum colour { RED = BLUE * 2 } inner = RED;
    char room[RED];
    printf("%d %zu\n", inner, sizeof room);
  }
  return 0;
}
