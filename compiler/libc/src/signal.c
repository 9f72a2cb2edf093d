/* Signals that a program sends to itself. None is ever blocked. */
#include "host.h"
#include <signal.h>

#define BIT(number) (1UL << ((number)-1))
#define IGNORED_BY_DEFAULT (BIT(SIGCHLD) | BIT(SIGCONT) | BIT(SIGURG) | BIT(SIGWINCH))

static struct sigaction actions[NSIG];

static int is_signal(int number) {
    if (number > 0 && number < NSIG)
        return 1;
    errno = EINVAL;
    return 0;
}

int sigaction(int number, const struct sigaction *action, struct sigaction *old) {
    if (!is_signal(number) || (action && (number == SIGKILL || number == SIGSTOP)))
        return (int)checked(-EINVAL);
    struct sigaction previous = actions[number];
    if (action)
        actions[number] = *action;
    if (old)
        *old = previous;
    return 0;
}

__handler signal(int number, __handler handler) {
    struct sigaction action = {handler};
    return sigaction(number, &action, &action) < 0 ? SIG_ERR : action.sa_handler;
}

int raise(int number) {
    if (number == 0)
        return 0;
    if (!is_signal(number))
        return -1;
    __handler handler = actions[number].sa_handler;
    if (handler == SIG_IGN || (handler == SIG_DFL && (BIT(number) & IGNORED_BY_DEFAULT)))
        return 0;
    if (handler == SIG_DFL) {
        char cause[64];
        snprintf(cause, sizeof cause, "signal %d was raised and has no handler", number);
        __host_trap(cause);
    }
    if (actions[number].sa_flags & SA_RESETHAND)
        actions[number].sa_handler = SIG_DFL;
    handler(number);
    return 0;
}

int sigemptyset(sigset_t *set) { return *set = 0, 0; }
int sigfillset(sigset_t *set) { return *set = ~0UL, 0; }
int sigaddset(sigset_t *set, int number) { return is_signal(number) ? *set |= BIT(number), 0 : -1; }
int sigdelset(sigset_t *set, int number) {
    return is_signal(number) ? *set &= ~BIT(number), 0 : -1;
}

int sigismember(const sigset_t *set, int number) {
    return is_signal(number) ? (*set & BIT(number)) != 0 : -1;
}
