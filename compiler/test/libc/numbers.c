/* Numbers from text, integer arithmetic and the limits of the types. */
#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

static void parse_integer(const char *text, int base) {
    char *end;
    errno = 0;
    long value = strtol(text, &end, base);
    printf("'%s' %d: %ld %td %d", text, base, value, end - text, errno);
    errno = 0;
    unsigned long magnitude = strtoul(text, &end, base);
    printf(", %lu %d\n", magnitude, errno);
}

static void parse_float(const char *text) {
    char *end;
    errno = 0;
    double value = strtod(text, &end);
    printf("'%s': %a %td %d", text, value, end - text, errno);
    errno = 0;
    float narrow = strtof(text, NULL);
    printf(", %a %d\n", narrow, errno);
}

int main(void) {
    const char *integers[] = {" \t-42x",
                              "+0x1F",
                              "0x",
                              "0779",
                              "zZ",
                              "-",
                              "",
                              "9223372036854775807",
                              "9223372036854775808",
                              "-9223372036854775808",
                              "-9223372036854775809",
                              "18446744073709551616"};
    for (size_t i = 0; i < sizeof integers / sizeof *integers; i++) {
        parse_integer(integers[i], 0);
        parse_integer(integers[i], i % 2 ? 16 : 36);
    }
    const char *floats[] = {" 1.5e3x", "-.1",   "1e",        "0x1.8p1", "1e39",
                            "1e-320",  "1e999", "-INFINITY", "nan",     "x"};
    for (size_t i = 0; i < sizeof floats / sizeof *floats; i++)
        parse_float(floats[i]);
    printf("%d %ld %lld %g\n", atoi("12 3"), atol("-5000000000"), atoll("x"), atof("2.5"));

    div_t small = div(-7, 2);
    ldiv_t large = ldiv(10000000000L, -3);
    printf("%d %d %ld %ld %d %ld\n", small.quot, small.rem, large.quot, large.rem, abs(-3),
           labs(LONG_MIN + 1));
    printf("%d %u %" PRId64 " %" PRIxPTR " %zu %zu\n", INT_MIN, UINT_MAX, INT64_MIN, UINTPTR_MAX,
           sizeof(int_fast16_t), sizeof(UINT64_C(1)));
    printf("%a %a %a %a\n", FLT_EPSILON, FLT_TRUE_MIN, FLT_MIN, FLT_MAX);
    printf("%a %a %a %a\n", DBL_EPSILON, DBL_TRUE_MIN, DBL_MIN, DBL_MAX);
    return 0;
}
