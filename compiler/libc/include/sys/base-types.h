/* The POSIX types that the standard headers share. */
#ifndef _SYS_BASE_TYPES_H
#define _SYS_BASE_TYPES_H

typedef long ssize_t;
typedef long off_t;
typedef long time_t;
typedef long clock_t;
typedef int clockid_t;

#endif
