/* The preprocessor at work in a program. */
#include <stdio.h>

#define COLOURS(X) X(red, 1) X(green, 2) X(blue, 4)
#define DECLARE(name, bit) colour_##name = bit,
#define DESCRIBE(name, bit) printf("%s=%d\n", #name, colour_##name);
#define QUOTE(...) #__VA_ARGS__
#define EXPANDED(...) QUOTE(__VA_ARGS__)
#define LOG(format, ...) printf("log: " format "\n", ##__VA_ARGS__)
#define count (count + 1)

enum { COLOURS(DECLARE) };

int main(void) <%
  COLOURS(DESCRIBE)
  LOG("plain");
  LOG("%s and %s", QUOTE(count  "a\n"), EXPANDED(count, __LINE__));
#if defined(LOG) && -1 > 0u && !defined NOTHING
  puts("unsigned comparison");
#else
  this isn't C
#endif
#line 500 "renamed.c"
  printf("%s:%d\n", __FILE__, __LINE__);
  return 0;
%>
