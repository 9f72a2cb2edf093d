/* The time of day, the old way. */
#ifndef _SYS_TIMEB_H
#define _SYS_TIMEB_H

#include <sys/base-types.h>

struct timeb {
    time_t time;
    unsigned short millitm;
    short timezone, dstflag;
};

int ftime(struct timeb *);

#endif
