/*
 * C promises things only of what a program does: that a sum does not overflow, that a subscript stays
 * in its array, that restrict pointers are apart. Each loop here mostly does such a thing, which invites
 * moving it ahead of the loop, and at last skips it just when the promise would be false.
 */
#include <limits.h>
#include <stdio.h>

#define APART __attribute__((noinline))

static volatile int length = 64, two = 2, largest = INT_MAX;
static int wanted[64], cells[200], shared, other;
static struct { int head[4], tail[12]; } record;

static int sum_restricted(int *restrict from, int *restrict to, int n, int seed) {
  int sum = 0, i = 0;
  *to = seed * seed * seed;
  do {
    if (wanted[i]) sum += *from;
  } while (++i < n);
  return sum;
}

APART static int through_restrict(int *to, int n, int seed) {
  int sum = sum_restricted(&shared, to, n, seed);
  return sum + shared;
}

APART static int through_member(int k, int n, int seed) {
  int sum = 0, i = 0;
  record.tail[1] = seed * seed * seed;
  do {
    if (wanted[i]) sum += record.head[k & 15];
  } while (++i < n);
  return sum + ((int *)&record)[k & 15];
}

APART static void through_overflow(int *a, int n, int x, int y) {
  int gap = x - y;
  for (int i = 0; i < n; i++) {
    a[i + gap] = a[i] * 3 % 1001 + 1;
    if (wanted[i] && x + 1 > y) a[i + gap] += 2;
  }
}

int main(void) {
  int *volatile target = &other;
  int total = 0;
  for (int i = 0; i < 64; i++) wanted[i] = 1;
  for (int seed = 0; seed < 20; seed++) {
    total += through_restrict(target, length, seed) + through_member(two, length, seed);
    through_overflow(cells + 100, length, two, two + 4);
  }

  for (int i = 0; i < 64; i++) wanted[i] = 0;
  target = &shared;
  printf("restrict: %d\n", total + through_restrict(target, length, length));
  printf("member: %d\n", through_member(two + 3, length, length));
  through_overflow(cells + 100, length, largest, largest - 1);
  unsigned hash = 0;
  for (int i = 0; i < 200; i++) hash = hash * 31 + cells[i];
  printf("overflow: %u\n", hash);
  return 0;
}
