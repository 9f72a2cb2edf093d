/* Calendars, and clocks that move forward. */
#include <stdio.h>
#include <sys/time.h>
#include <time.h>

int main(void) {
    time_t moments[] = {0, -1, 951782400, 1104537599, 1230768000, 4107542400, -3000000000};
    char text[200];
    for (size_t i = 0; i < sizeof moments / sizeof *moments; i++) {
        struct tm *date = gmtime(&moments[i]);
        size_t length =
            strftime(text, sizeof text, "%A %B %F %r %j %U %W %G-%V-%u %C %Ey %D %z %% %q", date);
        printf("%zu %s %s", length, text, asctime(date));
    }
    printf("%zu\n", strftime(text, 4, "%Y", gmtime(moments)));

    struct tm loose = {.tm_year = 99, .tm_mon = 14, .tm_mday = 0, .tm_hour = 12, .tm_min = -90};
    mktime(&loose);
    printf("%d %d %s", loose.tm_yday, loose.tm_wday, asctime(&loose));

    struct timespec before, after;
    struct timeval now;
    clock_gettime(CLOCK_MONOTONIC, &before);
    gettimeofday(&now, NULL);
    clock_gettime(CLOCK_MONOTONIC, &after);
    printf("%d %d %d\n", after.tv_sec > before.tv_sec || after.tv_nsec > before.tv_nsec,
           now.tv_sec >= 946684800, difftime(time(NULL), now.tv_sec) < 2);
    return 0;
}
