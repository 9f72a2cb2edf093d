/* Top-down mergesort of random keys, through a scratch array that is indexed like the keys. */
#include <stdlib.h>

#include "../polybench-like/common/kernel.h"

#define KEY_LIMIT 1000000000

/* Merges the sorted runs a[low..middle] and a[middle + 1..high]. */
static void merge(int *a, int *scratch, int low, int middle, int high) {
    for (int k = low; k <= high; k++)
        scratch[k] = a[k];

    int i = low, j = middle + 1;
    for (int k = low; k <= high; k++) {
        if (i > middle)
            a[k] = scratch[j++];
        else if (j > high)
            a[k] = scratch[i++];
        else if (scratch[j] < scratch[i])
            a[k] = scratch[j++];
        else
            a[k] = scratch[i++];
    }
}

static void merge_sort(int *a, int *scratch, int low, int high) {
    if (low >= high)
        return;
    int middle = low + (high - low) / 2;
    merge_sort(a, scratch, low, middle);
    merge_sort(a, scratch, middle + 1, high);
    merge(a, scratch, low, middle, high);
}

int main(int argc, char **argv) {
    int thousands;
    read_arguments(argc, argv, "THOUSANDS", &thousands);
    int n = 1000 * thousands;

    int *keys = allocate(n, sizeof *keys);
    int *scratch = allocate(n, sizeof *scratch);
    for (int i = 0; i < n; i++)
        keys[i] = random_below(KEY_LIMIT);

#pragma scop
    merge_sort(keys, scratch, 0, n - 1);
#pragma endscop

    report_ints("keys", keys, n);
    free(keys);
    free(scratch);
    return 0;
}
