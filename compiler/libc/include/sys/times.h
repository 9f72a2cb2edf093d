/* Process times, in ticks. Only the user time is ever non-zero. */
#ifndef _SYS_TIMES_H
#define _SYS_TIMES_H

#include <sys/base-types.h>

struct tms {
    clock_t tms_utime, tms_stime, tms_cutime, tms_cstime;
};

clock_t times(struct tms *);

#endif
