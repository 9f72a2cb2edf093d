/*
 * What every kernel needs around its loops: sizes from the command line, seeded data and a report
 * that depends on every bit of a result. Matrices are stored by rows in one block.
 */
#ifndef KERNEL_H
#define KERNEL_H

#include <stddef.h>

/*
 * Reads a command line of the form "SIZE... SEED", with one size for each word of `names`, and
 * seeds the generator. Exits with a usage message if the command line has another form.
 */
void read_arguments(int argc, char **argv, const char *names, int *sizes);

/* Returns the product of three sizes, or exits if it does not fit in an int. */
int volume(int l, int m, int n);

/* Returns uninitialised storage for `count` elements, or exits. */
void *allocate(size_t count, size_t element_size);

/* Returns an integer in [0, bound). */
int random_below(int bound);

/* Fills an array with reals drawn evenly from [low, high). */
void fill_random(double *values, int count, double low, double high);

/*
 * Fills n rows of m variables. Each variable is noise plus a share of the one before it, so
 * neighbours are correlated.
 */
void fill_observations(int n, int m, double *data);

/* Fills an n by n matrix whose diagonal outweighs the rest of each row, so it needs no pivoting. */
void fill_dominant(int n, double *a);

/* Each prints an array's sum, for the reader, and a hash of all its bits. */
void report_doubles(const char *name, const double *values, int count);
void report_floats(const char *name, const float *values, int count);
void report_ints(const char *name, const int *values, int count);

#endif
