/* Statement expressions, typeof, local labels, alloca and other GNU extensions. */
#include <alloca.h>
#include <stdio.h>

#define MAX(a, b) __extension__({ __typeof__(a) x = (a); __auto_type y = (b); x > y ? x : y; })
#define FIND(array, wanted)                   \
  ({                                          \
    __label__ done;                           \
    int i = 0;                                \
    for (; array[i]; i++)                     \
      if (array[i] == (wanted)) goto done;    \
    i = -1;                                   \
  done:                                       \
    i;                                        \
  })

struct empty {};
struct pair { int a, b; };

static __inline__ __attribute__((noinline, unused)) int *__attribute__((pure)) first(int *__restrict p) {
  return p;
}

int main(void) {
  int n = 3;
  printf("%d %g\n", MAX(n++, 2), MAX(1, 2.5));
  printf("%d %d %d\n", FIND("abc", 'c'), FIND("abc", 'z'), n);
  struct pair pair = ({ struct pair inner = {b: 2, a: 1}; inner; });
  int *cells[3];
  for (int i = 0; i < 3; i++) *(cells[i] = alloca(sizeof(int) * n)) = i * pair.b;
  __asm__ volatile("" ::: "memory");
  void *raw = cells;
  printf("%d %d %zu\n", *first(cells[1]), **(int **)(raw + 16), sizeof(struct empty));
  return 0;
}
