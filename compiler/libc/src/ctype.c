/* Character classes, by table. */
#include <ctype.h>

#define VISIBLE (__CTYPE_PRINT | __CTYPE_GRAPH)
#define LETTER (VISIBLE | __CTYPE_ALNUM | __CTYPE_ALPHA)

enum {
    CTL = __CTYPE_CNTRL,
    EOL = CTL | __CTYPE_SPACE,
    TAB = EOL | __CTYPE_BLANK,
    SPC = __CTYPE_PRINT | __CTYPE_SPACE | __CTYPE_BLANK,
    PUN = VISIBLE | __CTYPE_PUNCT,
    DIG = VISIBLE | __CTYPE_ALNUM | __CTYPE_DIGIT | __CTYPE_XDIGIT,
    UPR = LETTER | __CTYPE_UPPER,
    UPX = UPR | __CTYPE_XDIGIT,
    LOW = LETTER | __CTYPE_LOWER,
    LOX = LOW | __CTYPE_XDIGIT
};

/* clang-format off */
const unsigned short __ctype_classes[384] = {
    [128] =
    CTL, CTL, CTL, CTL, CTL, CTL, CTL, CTL, CTL, TAB, EOL, EOL, EOL, EOL, CTL, CTL, /* 0x00 */
    CTL, CTL, CTL, CTL, CTL, CTL, CTL, CTL, CTL, CTL, CTL, CTL, CTL, CTL, CTL, CTL, /* 0x10 */
    SPC, PUN, PUN, PUN, PUN, PUN, PUN, PUN, PUN, PUN, PUN, PUN, PUN, PUN, PUN, PUN, /* 0x20 */
    DIG, DIG, DIG, DIG, DIG, DIG, DIG, DIG, DIG, DIG, PUN, PUN, PUN, PUN, PUN, PUN, /* 0x30 */
    PUN, UPX, UPX, UPX, UPX, UPX, UPX, UPR, UPR, UPR, UPR, UPR, UPR, UPR, UPR, UPR, /* 0x40 */
    UPR, UPR, UPR, UPR, UPR, UPR, UPR, UPR, UPR, UPR, UPR, PUN, PUN, PUN, PUN, PUN, /* 0x50 */
    PUN, LOX, LOX, LOX, LOX, LOX, LOX, LOW, LOW, LOW, LOW, LOW, LOW, LOW, LOW, LOW, /* 0x60 */
    LOW, LOW, LOW, LOW, LOW, LOW, LOW, LOW, LOW, LOW, LOW, PUN, PUN, PUN, PUN, CTL, /* 0x70 */
};
/* clang-format on */

/* The parentheses keep each name from being taken for its macro. */
int(isalnum)(int c) { return isalnum(c); }
int(isalpha)(int c) { return isalpha(c); }
int(isblank)(int c) { return isblank(c); }
int(iscntrl)(int c) { return iscntrl(c); }
int(isdigit)(int c) { return isdigit(c); }
int(isgraph)(int c) { return isgraph(c); }
int(islower)(int c) { return islower(c); }
int(isprint)(int c) { return isprint(c); }
int(ispunct)(int c) { return ispunct(c); }
int(isspace)(int c) { return isspace(c); }
int(isupper)(int c) { return isupper(c); }
int(isxdigit)(int c) { return isxdigit(c); }

int isascii(int c) { return (unsigned)c < 128; }
int toascii(int c) { return c & 127; }
int tolower(int c) { return (unsigned)c - 'A' < 26 ? c + ('a' - 'A') : c; }
int toupper(int c) { return (unsigned)c - 'a' < 26 ? c - ('a' - 'A') : c; }
