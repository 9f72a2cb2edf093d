/* The floating-point environment. Results round to nearest and no exception is recorded, so the
 * macros for other modes and for exceptions are left undefined, as C prescribes. */
#ifndef _FENV_H
#define _FENV_H

#define FE_TONEAREST 0
#define FE_ALL_EXCEPT 0
#define FE_DFL_ENV ((const fenv_t *)-1)

typedef int fenv_t, fexcept_t;

static inline int fegetround(void) { return FE_TONEAREST; }
static inline int fesetround(int mode) { return mode != FE_TONEAREST; }
static inline int feclearexcept(int exceptions) { return exceptions != 0; }
static inline int feraiseexcept(int exceptions) { return exceptions != 0; }
static inline int fetestexcept(int exceptions) { return exceptions & FE_ALL_EXCEPT; }
static inline int fegetexceptflag(fexcept_t *flags, int exceptions) {
    return *flags = 0, exceptions != 0;
}
static inline int fesetexceptflag(const fexcept_t *flags, int exceptions) {
    return (*flags & exceptions) != 0;
}
static inline int fegetenv(fenv_t *environment) { return *environment = 0; }
static inline int feholdexcept(fenv_t *environment) { return *environment = 0; }
static inline int fesetenv(const fenv_t *environment) { return (void)environment, 0; }
static inline int feupdateenv(const fenv_t *environment) { return (void)environment, 0; }

#endif
