/* Character classes in the C locale. */
#ifndef _CTYPE_H
#define _CTYPE_H

int isalnum(int);
int isalpha(int);
int isblank(int);
int iscntrl(int);
int isdigit(int);
int isgraph(int);
int islower(int);
int isprint(int);
int ispunct(int);
int isspace(int);
int isupper(int);
int isxdigit(int);
int isascii(int);
int toascii(int);
int tolower(int);
int toupper(int);

/* The bits are glibc's, for programs that print or add up what these tests return. */
enum {
    __CTYPE_BLANK = 0x1,
    __CTYPE_CNTRL = 0x2,
    __CTYPE_PUNCT = 0x4,
    __CTYPE_ALNUM = 0x8,
    __CTYPE_UPPER = 0x100,
    __CTYPE_LOWER = 0x200,
    __CTYPE_ALPHA = 0x400,
    __CTYPE_DIGIT = 0x800,
    __CTYPE_XDIGIT = 0x1000,
    __CTYPE_SPACE = 0x2000,
    __CTYPE_PRINT = 0x4000,
    __CTYPE_GRAPH = 0x8000
};

/* Covers -128 to 255, so that a plain char is a safe argument. */
extern const unsigned short __ctype_classes[384];
#define __ctype_test(c, class) (__ctype_classes[(int)(c) + 128] & (class))

#define isalnum(c) __ctype_test(c, __CTYPE_ALNUM)
#define isalpha(c) __ctype_test(c, __CTYPE_ALPHA)
#define isblank(c) __ctype_test(c, __CTYPE_BLANK)
#define iscntrl(c) __ctype_test(c, __CTYPE_CNTRL)
#define isdigit(c) __ctype_test(c, __CTYPE_DIGIT)
#define isgraph(c) __ctype_test(c, __CTYPE_GRAPH)
#define islower(c) __ctype_test(c, __CTYPE_LOWER)
#define isprint(c) __ctype_test(c, __CTYPE_PRINT)
#define ispunct(c) __ctype_test(c, __CTYPE_PUNCT)
#define isspace(c) __ctype_test(c, __CTYPE_SPACE)
#define isupper(c) __ctype_test(c, __CTYPE_UPPER)
#define isxdigit(c) __ctype_test(c, __CTYPE_XDIGIT)

#endif
