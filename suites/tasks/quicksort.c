/* Quicksort of random keys, with Lomuto's partition: one scan, around the last key. */
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

#define KEY_LIMIT 1000000000

static void swap(int *a, int i, int j) {
    int held = a[i];
    a[i] = a[j];
    a[j] = held;
}

/* Returns the pivot's place, with the smaller keys of a[low..high] before it. */
static int partition(int *a, int low, int high) {
    int pivot = a[high];
    int place = low;
    for (int i = low; i < high; i++) {
        if (a[i] < pivot) {
            swap(a, place, i);
            place++;
        }
    }
    swap(a, place, high);
    return place;
}

static void quick_sort(int *a, int low, int high) {
    if (low >= high)
        return;
    int place = partition(a, low, high);
    quick_sort(a, low, place - 1);
    quick_sort(a, place + 1, high);
}

int main(int argc, char **argv) {
    int thousands;
    read_arguments(argc, argv, "THOUSANDS", &thousands);
    int n = 1000 * thousands;

    int *keys = allocate(n, sizeof *keys);
    for (int i = 0; i < n; i++)
        keys[i] = random_below(KEY_LIMIT);

#pragma scop
    quick_sort(keys, 0, n - 1);
#pragma endscop

    report_ints("keys", keys, n);
    free(keys);
    return 0;
}
