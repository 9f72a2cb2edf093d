/* Dates and their text, in the Gregorian calendar and UTC. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define SECONDS_PER_DAY 86400
#define DAYS_PER_400_YEARS 146097
#define THURSDAY 4 /* the weekday of 1 January 1970 */

static const char *const day_names[] = {"Sunday",   "Monday", "Tuesday", "Wednesday",
                                        "Thursday", "Friday", "Saturday"};
static const char *const month_names[] = {"January",   "February", "March",    "April",
                                          "May",       "June",     "July",     "August",
                                          "September", "October",  "November", "December"};

static long floor_divide(long a, long b) { return a / b - (a % b < 0); }
static long floor_modulo(long a, long b) { return a - floor_divide(a, b) * b; }

/* Days from 1 January 1970 to the first of a month, counted from January of `year`. */
static long days_to_month(long year, long month) {
    /* In years that begin with March, the leap day comes last and months follow a formula. */
    year += floor_divide(month - 2, 12);
    month = floor_modulo(month - 2, 12);
    long leap_days = floor_divide(year, 4) - floor_divide(year, 100) + floor_divide(year, 400);
    return 365 * year + leap_days + (153 * month + 2) / 5 - 719468;
}

static struct tm *break_down(time_t moment, struct tm *date) {
    long days = floor_divide(moment, SECONDS_PER_DAY);
    int seconds = (int)floor_modulo(moment, SECONDS_PER_DAY), month = 11;
    long year = 1971 + floor_divide(days * 400, DAYS_PER_400_YEARS);
    while (days_to_month(year, 0) > days)
        year--;
    while (days_to_month(year, month) > days)
        month--;
    if (year - 1900 > INT_MAX || year - 1900 < INT_MIN) {
        errno = EOVERFLOW;
        return NULL;
    }
    *date = (struct tm){.tm_sec = seconds % 60,
                        .tm_min = seconds / 60 % 60,
                        .tm_hour = seconds / 3600,
                        .tm_mday = (int)(days - days_to_month(year, month)) + 1,
                        .tm_mon = month,
                        .tm_year = (int)(year - 1900),
                        .tm_wday = (int)floor_modulo(days + THURSDAY, 7),
                        .tm_yday = (int)(days - days_to_month(year, 0)),
                        .tm_zone = "UTC"};
    return date;
}

static struct tm shared_date;

struct tm *gmtime(const time_t *moment) {
    return break_down(*moment, &shared_date);
}
struct tm *localtime(const time_t *moment) {
    return break_down(*moment, &shared_date);
}
struct tm *gmtime_r(const time_t *moment, struct tm *date) {
    return break_down(*moment, date);
}
struct tm *localtime_r(const time_t *moment, struct tm *date) {
    return break_down(*moment, date);
}

time_t mktime(struct tm *date) {
    long days = days_to_month(date->tm_year + 1900L, date->tm_mon) + date->tm_mday - 1;
    time_t moment = ((days * 24 + date->tm_hour) * 60 + date->tm_min) * 60 + date->tm_sec;
    return break_down(moment, date) ? moment : -1;
}

char *asctime(const struct tm *date) {
    static char text[64];
    strftime(text, sizeof text, "%c\n", date);
    return text;
}

char *ctime(const time_t *moment) { return localtime(moment) ? asctime(&shared_date) : NULL; }

/* An ISO 8601 week belongs to the year that holds its Thursday. */
static struct tm thursday_of(const struct tm *date) {
    long days = days_to_month(date->tm_year + 1900L, 0) + date->tm_yday - (date->tm_wday + 6) % 7;
    struct tm thursday = *date;
    break_down((days + 3) * SECONDS_PER_DAY, &thursday);
    return thursday;
}

#define FIELD_SIZE 64

static const char *number(char *field, const char *format, long value) {
    snprintf(field, FIELD_SIZE, format, value);
    return field;
}

static const char *name(char *field, const char *const *names, int index, int count, int length) {
    snprintf(field, FIELD_SIZE, "%.*s", length, index >= 0 && index < count ? names[index] : "?");
    return field;
}

static const char *composite(char *field, const char *format, const struct tm *date) {
    strftime(field, FIELD_SIZE, format, date);
    return field;
}

/* The text of one conversion, which may be built in `field`; NULL if there is no such letter. */
static const char *convert(char *field, char letter, const struct tm *date) {
    long year = date->tm_year + 1900L;
    int days_since_monday = (date->tm_wday + 6) % 7;
    /* clang-format off */
    switch (letter) {
    case 'a': return name(field, day_names, date->tm_wday, 7, 3);
    case 'A': return name(field, day_names, date->tm_wday, 7, FIELD_SIZE);
    case 'h':
    case 'b': return name(field, month_names, date->tm_mon, 12, 3);
    case 'B': return name(field, month_names, date->tm_mon, 12, FIELD_SIZE);
    case 'C': return number(field, "%02ld", floor_divide(year, 100));
    case 'd': return number(field, "%02ld", date->tm_mday);
    case 'e': return number(field, "%2ld", date->tm_mday);
    case 'g': return number(field, "%02ld", floor_modulo(thursday_of(date).tm_year, 100));
    case 'G': return number(field, "%ld", thursday_of(date).tm_year + 1900L);
    case 'H': return number(field, "%02ld", date->tm_hour);
    case 'I': return number(field, "%02ld", (date->tm_hour + 11) % 12 + 1);
    case 'j': return number(field, "%03ld", date->tm_yday + 1);
    case 'm': return number(field, "%02ld", date->tm_mon + 1);
    case 'M': return number(field, "%02ld", date->tm_min);
    case 'S': return number(field, "%02ld", date->tm_sec);
    case 'u': return number(field, "%ld", days_since_monday + 1);
    case 'U': return number(field, "%02ld", (date->tm_yday + 7 - date->tm_wday) / 7);
    case 'V': return number(field, "%02ld", thursday_of(date).tm_yday / 7 + 1);
    case 'w': return number(field, "%ld", date->tm_wday);
    case 'W': return number(field, "%02ld", (date->tm_yday + 7 - days_since_monday) / 7);
    case 'y': return number(field, "%02ld", floor_modulo(year, 100));
    case 'Y': return number(field, "%ld", year);
    case 'c': return composite(field, "%a %b %e %T %Y", date);
    case 'x':
    case 'D': return composite(field, "%m/%d/%y", date);
    case 'F': return composite(field, "%Y-%m-%d", date);
    case 'r': return composite(field, "%I:%M:%S %p", date);
    case 'R': return composite(field, "%H:%M", date);
    case 'X':
    case 'T': return composite(field, "%H:%M:%S", date);
    case 'p': return date->tm_hour < 12 ? "AM" : "PM";
    case 'z': return "+0000";
    case 'Z': return "UTC";
    case 'n': return "\n";
    case 't': return "\t";
    case '%': return "%";
    default: return NULL;
    }
    /* clang-format on */
}

size_t strftime(char *text, size_t capacity, const char *format, const struct tm *date) {
    size_t length = 0;
    for (; *format; format++) {
        char field[FIELD_SIZE];
        const char *piece = NULL;
        if (*format == '%') {
            /* E and O ask for a locale's alternatives, and the C locale has none. */
            const char *letter = format + (format[1] == 'E' || format[1] == 'O' ? 2 : 1);
            if ((piece = convert(field, *letter, date)) != NULL)
                format = letter;
        }
        size_t size = piece ? strlen(piece) : 1;
        if (length + size >= capacity)
            return 0;
        memcpy(text + length, piece ? piece : format, size);
        length += size;
    }
    if (length < capacity)
        text[length] = '\0';
    return length;
}
