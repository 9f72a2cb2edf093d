/* Signals, the locale, the environment, temporary files and the other surroundings of a program. */
#define _GNU_SOURCE
#include <endian.h>
#include <errno.h>
#include <fenv.h>
#include <limits.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/times.h>
#include <unistd.h>

static void handle(int number) { printf("signal %d\n", number); }
static void last_words(void) { dprintf(STDOUT_FILENO, "%s\n", "quick exit"); }

static void signals(void) {
    printf("%d\n", signal(SIGINT, handle) == SIG_DFL);
    raise(SIGINT);
    printf("%d\n", signal(SIGINT, SIG_IGN) == handle);
    printf("%d %d %d\n", raise(SIGINT), raise(SIGCHLD), signal(SIGKILL, handle) == SIG_ERR);
    struct sigaction action = {.sa_handler = handle, .sa_flags = SA_RESETHAND};
    sigemptyset(&action.sa_mask);
    sigaddset(&action.sa_mask, SIGTERM);
    printf("%d %d\n", sigismember(&action.sa_mask, SIGTERM), sigismember(&action.sa_mask, SIGHUP));
    sigaction(SIGUSR1, &action, NULL);
    raise(SIGUSR1);
    printf("%d\n", signal(SIGUSR1, SIG_DFL) == SIG_DFL);
}

static void environment(void) {
    setenv("ONE", "1", 0);
    setenv("ONE", "ignored", 0);
    putenv("TWO=2");
    setenv("TWO", "22", 1);
    printf("%s %s %d\n", getenv("ONE"), getenv("TWO"), getenv("ON") == NULL);
    unsetenv("ONE");
    printf("%d %s %d\n", getenv("ONE") == NULL, getenv("TWO"), setenv("A=B", "", 1));
}

static void files(void) {
    char name[] = "/tmp/testXXXXXX", other[L_tmpnam];
    struct stat status;
    int descriptor = mkstemp(name);
    write(descriptor, "one\ntwo", 7);
    lseek(descriptor, 2, SEEK_SET);
    fstat(descriptor, &status);
    printf("%ld %d %ld\n", status.st_size, S_ISREG(status.st_mode), lseek(descriptor, 0, SEEK_CUR));
    printf("%d %d %d\n", stat(name, &status), access(name, R_OK), access(tmpnam(other), F_OK));
    freopen(name, "r", stdin);
    char *gets(char *);
    while (gets(other))
        printf("[%s]\n", other);
    unlink(name);
    int failed = stat(name, &status);
    printf("%d %d\n", failed, errno == ENOENT);
}

int main(void) {
    signals();
    environment();
    files();
    printf("%s %d ", setlocale(LC_ALL, "POSIX"), setlocale(LC_ALL, "tlh") == NULL);
    printf("%s %d\n", localeconv()->decimal_point, localeconv()->int_n_sign_posn == CHAR_MAX);
    printf("%d %d %x\n", fesetround(fegetround()), MAX(howmany(9, 4), 2), htobe32(0x01020304));
    clock_t start = times(NULL);
    usleep(30000);
    printf("%d %ld\n", times(NULL) - start >= 2, sysconf(_SC_CLK_TCK));

    struct timeval early = {1, 900000}, late = {3, 200000}, sum, span;
    timeradd(&early, &late, &sum);
    timersub(&late, &early, &span);
    printf("%ld.%ld %ld.%ld %d\n", sum.tv_sec, sum.tv_usec, span.tv_sec, span.tv_usec,
           timercmp(&span, &early, <));

    char text[16] = "";
    memccpy(mempcpy(text, "Ab", 2), "cab-d", '-', 5);
    printf("%s %s %s ", (char *)memrchr(text, 'b', 6), strcasestr(text, "BC"),
           strchrnul(text, '?'));
    printf("%s\n", (char *)memmem(text, 6, "ab-", 3));
    fflush(stdout);
    at_quick_exit(last_words);
    quick_exit(0);
}
