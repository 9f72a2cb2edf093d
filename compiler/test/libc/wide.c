/* Wide strings and their conversions, in the C locale. */
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>
#include <wctype.h>

int main(void) {
    wchar_t text[16], c;
    char bytes[16];
    printf("%zu %zu ", mbstowcs(NULL, "hello", 0), mbstowcs(text, "hello", 16));
    printf("%zd %zu\n", mbstowcs(text + 8, "h\xe9", 8), wcslen(wcscat(text, L" all")));
    printf("%zu ", wcstombs(bytes, text, 16));
    printf("%s %zd\n", bytes, wcstombs(NULL, L"\x3b1", 0));
    printf("%d %d %d %d\n", mbtowc(&c, "a", 1), mblen("", 1), mblen("a", 0), wctomb(bytes, 0xe9));
    printf("%td %td ", wcschr(text, 'l') - text, wcsrchr(text, 'l') - text);
    printf("%td %d\n", wcsstr(text, L"al") - text, wcsstr(text, L"x") == NULL);
    printf("%d %d %d\n", wcscmp(text, L"help") < 0, wcsncmp(text, L"help", 3), wcscmp(L"", L""));
    wmemmove(wcsncpy(text, L"ab", 4) + 1, text, 2);
    printf("%ls %d\n", wmemset(text, 'z', 1), wmemcmp(text, L"zab", 4));
    printf("%d %d %c %x\n", !!iswalpha('a'), !!iswalpha(0xe9), towupper('q'), btowc(0xe9));
    return 0;
}
