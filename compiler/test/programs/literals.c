/* The types and values of integer, character and string literals. */
#include <stddef.h>
#include <stdio.h>

#define TYPE(x)                                                                            \
  _Generic(x, int: "int", unsigned: "unsigned", long: "long", unsigned long: "unsigned long", \
           long long: "long long", unsigned long long: "unsigned long long", default: "other")

int main(void) {
  puts(TYPE(2147483647));
  puts(TYPE(2147483648));
  puts(TYPE(0x80000000));
  puts(TYPE(0x8000000000000000));
  puts(TYPE(4294967296u));
  puts(TYPE(1LL));
  puts(TYPE(1llu));
  puts(TYPE('a'));
  puts(TYPE(sizeof 1));
  printf("%d %d %d %d\n", 017, 0x1F, 0b101, 0);
  printf("%d %d %d %d %d %d\n", '\n', '\377', '\x41', '\'', 'ab', L'\x1234');
  const char text[] = "a\tb\0c" "\x1" "2\1012\u00e9";
  for (size_t i = 0; i < sizeof text; i++) printf("%d ", text[i]);
  const wchar_t *wide = L"é" "z";
  printf("\n%d %d %d\n", wide[0], wide[1], wide[2]);
  printf("%zu %zu %zu %x\n", sizeof u8"é", sizeof u"\U0001F600", sizeof U"\U0001F600", u"\U0001F600"[1]);
  printf("%c %s %s\n", "xyz"[1], "continued \
line", __func__);
  return 0;
}
