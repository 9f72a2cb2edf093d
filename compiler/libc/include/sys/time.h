/* The time of day. */
#ifndef _SYS_TIME_H
#define _SYS_TIME_H

#include <sys/types.h>
#include <time.h>

struct timeval {
    time_t tv_sec;
    suseconds_t tv_usec;
};

struct timezone {
    int tz_minuteswest, tz_dsttime;
};

int gettimeofday(struct timeval *, void *);

#define timerclear(t) ((t)->tv_sec = (t)->tv_usec = 0)
#define timerisset(t) ((t)->tv_sec || (t)->tv_usec)
#define timercmp(a, b, OP)                                                                         \
    ((a)->tv_sec != (b)->tv_sec ? (a)->tv_sec OP(b)->tv_sec : (a)->tv_usec OP(b)->tv_usec)
#define timeradd(a, b, sum) __timer_combine(a, b, 1, sum)
#define timersub(a, b, difference) __timer_combine(a, b, -1, difference)

static inline void __timer_combine(const struct timeval *a, const struct timeval *b, int sign,
                                   struct timeval *result) {
    long microseconds = a->tv_usec + sign * b->tv_usec;
    int carry = (microseconds >= 1000000) - (microseconds < 0);
    result->tv_sec = a->tv_sec + sign * b->tv_sec + carry;
    result->tv_usec = microseconds - carry * 1000000;
}

#endif
