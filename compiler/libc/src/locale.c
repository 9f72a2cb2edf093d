/* The C locale. */
#include <limits.h>
#include <locale.h>
#include <string.h>

char *setlocale(int category, const char *name) {
    int known = !name || !*name || strcmp(name, "C") == 0 || strcmp(name, "POSIX") == 0;
    return known && category >= 0 && category <= LC_ALL ? "C" : NULL;
}

struct lconv *localeconv(void) {
    enum { UNSET = CHAR_MAX };
    static struct lconv conventions = {".",   "",    "",    "",    "",    "",    "",    "",
                                       "",    "",    UNSET, UNSET, UNSET, UNSET, UNSET, UNSET,
                                       UNSET, UNSET, UNSET, UNSET, UNSET, UNSET, UNSET, UNSET};
    return &conventions;
}
