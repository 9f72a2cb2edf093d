/* POSIX and BSD types. */
#ifndef _SYS_TYPES_H
#define _SYS_TYPES_H

#include <stddef.h>
#include <stdint.h>
#include <sys/base-types.h>

typedef int pid_t;
typedef unsigned mode_t, uid_t, gid_t;
typedef unsigned long dev_t, ino_t, nlink_t;
typedef long blksize_t, blkcnt_t;
typedef char *caddr_t;
typedef unsigned useconds_t;
typedef long suseconds_t;

typedef unsigned char u_char, u_int8_t;
typedef unsigned short u_short, ushort, u_int16_t;
typedef unsigned int u_int, uint, u_int32_t;
typedef unsigned long u_long, ulong, u_int64_t;

#endif
