/* Volatile objects of every shape keep their values like any other. */
#include <stdio.h>

static volatile struct device { int status; unsigned mode : 3; short data[2]; } device;

int main(void) {
  volatile int local = 1;
  volatile int *volatile pointer = &local;
  for (int i = 0; i < 5; i++) {
    *pointer += i;
    device.mode += 3;
    device.data[i % 2] = local++;
  }
  device.status;
  struct device snapshot = device;
  printf("%d %d %d %d\n", local, snapshot.mode, snapshot.data[0], snapshot.data[1]);
  return 0;
}
