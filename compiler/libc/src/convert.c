/* Numbers from text. Integers are parsed here; floating-point numbers on the host. */
#include "host.h"
#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

#define MAX_BASE 36
/* One more digit cannot overflow a value below this, so the costly division is seldom needed. */
#define ALWAYS_SAFE (1UL << 58)

struct integer {
    unsigned long magnitude;
    int negative, overflowed;
};

/* MAX_BASE for a character that is not a digit in any base. */
static unsigned digit_value(char c) {
    if ((unsigned)(c - '0') < 10)
        return (unsigned)(c - '0');
    unsigned letter = (unsigned)((c | 0x20) - 'a');
    return letter < 26 ? letter + 10 : MAX_BASE;
}

static void parse_integer(const char *text, char **end, unsigned base, struct integer *result) {
    result->magnitude = 0;
    result->negative = result->overflowed = 0;
    if (base == 1 || base > MAX_BASE) {
        errno = EINVAL;
        return;
    }
    const char *next = text;
    while (isspace(*next))
        next++;
    if (*next == '-' || *next == '+')
        result->negative = *next++ == '-';
    if ((base == 0 || base == 16) && next[0] == '0' && (next[1] | 0x20) == 'x' && isxdigit(next[2]))
        base = 16, next += 2;
    else if (base == 0)
        base = *next == '0' ? 8 : 10;

    const char *first = next;
    unsigned long value = 0;
    for (unsigned digit; (digit = digit_value(*next)) < base; next++) {
        if (value >= ALWAYS_SAFE && value > (ULONG_MAX - digit) / base)
            result->overflowed = 1;
        value = (base == 10 ? value * 10 : value * base) + digit;
    }
    result->magnitude = value;
    if (end)
        *end = (char *)(next == first ? text : next);
}

long strtol(const char *text, char **end, int base) {
    struct integer parsed;
    parse_integer(text, end, (unsigned)base, &parsed);
    if (parsed.overflowed || parsed.magnitude > (unsigned long)LONG_MAX + parsed.negative) {
        errno = ERANGE;
        return parsed.negative ? LONG_MIN : LONG_MAX;
    }
    return (long)(parsed.negative ? -parsed.magnitude : parsed.magnitude);
}

unsigned long strtoul(const char *text, char **end, int base) {
    struct integer parsed;
    parse_integer(text, end, (unsigned)base, &parsed);
    if (parsed.overflowed) {
        errno = ERANGE;
        return ULONG_MAX;
    }
    return parsed.negative ? -parsed.magnitude : parsed.magnitude;
}

long long strtoll(const char *text, char **end, int base) { return strtol(text, end, base); }
intmax_t strtoimax(const char *text, char **end, int base) { return strtol(text, end, base); }
uintmax_t strtoumax(const char *text, char **end, int base) { return strtoul(text, end, base); }

unsigned long long strtoull(const char *text, char **end, int base) {
    return strtoul(text, end, base);
}

int atoi(const char *text) { return (int)strtol(text, NULL, 10); }
long atol(const char *text) { return strtol(text, NULL, 10); }
long long atoll(const char *text) { return strtol(text, NULL, 10); }

static unsigned long parse_float(const char *text, char **end, int size) {
    struct parse_report report;
    unsigned long bits = __host_parse_float(text, size, &report);
    if (report.out_of_range)
        errno = ERANGE;
    if (end)
        *end = (char *)text + report.length;
    return bits;
}

double strtod(const char *text, char **end) {
    union {
        unsigned long bits;
        double value;
    } number = {parse_float(text, end, sizeof(double))};
    return number.value;
}

float strtof(const char *text, char **end) {
    union {
        unsigned bits;
        float value;
    } number = {(unsigned)parse_float(text, end, sizeof(float))};
    return number.value;
}

long double strtold(const char *text, char **end) { return strtod(text, end); }
double atof(const char *text) { return strtod(text, NULL); }
