/** C programs whose forks are written by hand. */

/** Two tasks, on lines 5 and 6. */
export function forking(first: string, second: string, order = "0"): string {
  return `#include <stdlib.h>
void __host_fork(void (*)(void *, long), void *, long, const long *);
static int count, *block;
static void task(void *frame, long index) {
  if (index == 0) { ${first} }
  else { ${second} }
}
int main(void) {
  static const long chain[] = {0, 1};
  block = calloc(1000, sizeof *block);
  __host_fork(task, 0, 2, ${order});
  return count;
}`;
}

export const LOST_UPDATE = forking("count++;", "count++;");
export const LAST_WINS = forking("count = 1;", "count = 2;");
