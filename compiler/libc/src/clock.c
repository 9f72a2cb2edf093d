/*
 * Clocks. They advance by a millisecond each time one is read, whatever the cycle count, so that a
 * program that times itself prints the same under every config.
 */
#include "host.h"
#include <sys/resource.h>
#include <sys/timeb.h>
#include <sys/times.h>
#include <unistd.h>

/* Every run begins at 2000-01-01 00:00:00 UTC. */
#define START_TIME 946684800L

static void read_clock(struct timespec *now, time_t origin) {
    long milliseconds = __host_clock();
    now->tv_sec = origin + milliseconds / 1000;
    now->tv_nsec = milliseconds % 1000 * 1000000;
}

static void read_microseconds(struct timeval *now, time_t origin) {
    struct timespec precise;
    read_clock(&precise, origin);
    now->tv_sec = precise.tv_sec;
    now->tv_usec = precise.tv_nsec / 1000;
}

clock_t clock(void) { return __host_clock() * (CLOCKS_PER_SEC / 1000); }

time_t time(time_t *result) {
    time_t now = START_TIME + __host_clock() / 1000;
    if (result)
        *result = now;
    return now;
}

double difftime(time_t end, time_t start) { return (double)(end - start); }

int timespec_get(struct timespec *now, int base) {
    if (base != TIME_UTC)
        return 0;
    read_clock(now, START_TIME);
    return base;
}

int clock_gettime(clockid_t id, struct timespec *now) {
    if ((unsigned)id > CLOCK_MONOTONIC_RAW)
        return (int)checked(-EINVAL);
    read_clock(now, id == CLOCK_REALTIME ? START_TIME : 0);
    return 0;
}

int clock_getres(clockid_t id, struct timespec *resolution) {
    if ((unsigned)id > CLOCK_MONOTONIC_RAW)
        return (int)checked(-EINVAL);
    if (resolution)
        *resolution = (struct timespec){0, 1000000};
    return 0;
}

int gettimeofday(struct timeval *now, void *zone) {
    if (now)
        read_microseconds(now, START_TIME);
    if (zone)
        *(struct timezone *)zone = (struct timezone){0, 0};
    return 0;
}

int getrusage(int who, struct rusage *usage) {
    if (who != RUSAGE_SELF)
        return (int)checked(-EINVAL);
    *usage = (struct rusage){.ru_maxrss = 0};
    read_microseconds(&usage->ru_utime, 0);
    return 0;
}

clock_t times(struct tms *usage) {
    clock_t ticks = __host_clock() / (1000 / TICKS_PER_SECOND);
    if (usage)
        *usage = (struct tms){.tms_utime = ticks};
    return ticks;
}

int ftime(struct timeb *now) {
    long milliseconds = __host_clock();
    *now = (struct timeb){START_TIME + milliseconds / 1000, milliseconds % 1000};
    return 0;
}

unsigned sleep(unsigned seconds) {
    __host_sleep(seconds * 1000L);
    return 0;
}

int usleep(useconds_t microseconds) {
    __host_sleep((microseconds + 999L) / 1000);
    return 0;
}

int nanosleep(const struct timespec *span, struct timespec *left) {
    (void)left;
    if (span->tv_sec < 0 || span->tv_nsec < 0 || span->tv_nsec >= 1000000000)
        return (int)checked(-EINVAL);
    __host_sleep(span->tv_sec * 1000 + (span->tv_nsec + 999999) / 1000000);
    return 0;
}
