// Holds a generated routine of two arguments to a reference. check_routines.py compiles it, and defines:
//   FLOAT         the C type that is passed
//   DIGITS, BIAS  the significant bits and the greatest exponent of the format
//   WIDE          the type of the reference, and REFERENCE, the library's function of that type
//   IS_POWER      whether that is pow; and COUNT, the number of samples
//   PEER          a library function to be timed beside the routine, if speed is what is wanted
#include <math.h>
#include <quadmath.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

FLOAT routine(FLOAT a, FLOAT b);

static double sign(void)
{
    return drand48() < 0.5 ? -1 : 1;
}

#ifdef PEER
enum { PAIRS = 4096 };
static FLOAT firsts[PAIRS], seconds[PAIRS];
FLOAT results[PAIRS];

static double ticks(FLOAT (*volatile function)(FLOAT, FLOAT))
{
    FLOAT (*const call)(FLOAT, FLOAT) = function;
    const clock_t start = clock();
    for (int round = 0; round < 100; round++)
        for (int n = 0; n < PAIRS; n++)
            results[n] = call(firsts[n], seconds[n]);
    return (double)(clock() - start);
}

int main(void)
{
    double own = INFINITY, peer = INFINITY;
    for (int n = 0; n < PAIRS; n++) {
        firsts[n] = (FLOAT)(IS_POWER ? 100 * drand48() : sign() * 10 * drand48());
        seconds[n] = (FLOAT)(sign() * 10 * drand48());
    }
    for (int round = 0; round < 15; round++) {
        own = fmin(own, ticks(routine));
        peer = fmin(peer, ticks(PEER));
    }
    printf("%g\n", peer / own);
}
#else
static double absolute, relative, ulps;
static long long tried, wrong;

// The power of two that spaces the format's numbers near x.
static int place(long double x)
{
    const int exponent = x == 0 ? -BIAS : ilogbl(x);
    return (exponent < 1 - BIAS ? 1 - BIAS : exponent) - DIGITS + 1;
}

static double nearest(long double x)
{
    const long double rounded = isfinite(x) ? ldexpl(rintl(ldexpl(x, -place(x))), place(x)) : x;
    return (double)(fabsl(rounded) >= ldexpl(2, BIAS) ? x * INFINITY : rounded);
}

// A special value must be exact. Infinity stands for any number that rounds to it.
static void try(long double first, long double second)
{
    const double a = nearest(first), b = nearest(second), found = routine((FLOAT)a, (FLOAT)b);
    const WIDE truth = REFERENCE(a, b), size = truth < 0 ? -truth : truth;
    const WIDE threshold = (WIDE)ldexpl(2 - ldexpl(1, -DIGITS), BIAS), least = (WIDE)ldexpl(2, -BIAS);
    const double right = nearest((long double)truth);
    const int is_special = !isfinite(a) || !isfinite(b) || a == 0 || b == 0 || (IS_POWER && a == 1);
    tried++;
    if (isnan(found) && isnan(right))
        return;
    if (isnan(found) || isnan(right) || !signbit(found) != !signbit(right)
        || ((is_special || size > 2 * threshold) && found != right)) {
        if (!wrong++)
            fprintf(stderr, "at %a, %a: %a for %a\n", a, b, found, right);
        return;
    }
    if (is_special || (isinf(found) && size >= threshold))
        return;
    const WIDE error = isinf(found) ? threshold - size : found > truth ? found - truth : truth - found;
    const int spacing = place((long double)size) - ((WIDE)ldexpl(1, ilogbl((long double)size)) > size && size > least);
    ulps = fmax(ulps, (double)ldexpl((long double)error, -spacing));
    relative = fmax(relative, (double)(error / (size < least ? least : size)));
    absolute = fmax(absolute, (double)error);
}

// A positive number of any size, of an everyday size, or beside 1.
static long double any(void)
{
    const double kind = drand48(), digits = 1 + drand48() + ldexp(drand48(), -40);
    if (kind < 0.4)
        return ldexpl(digits, (int)(drand48() * (2 * BIAS + DIGITS)) - BIAS - DIGITS + 1);
    if (kind < 0.8)
        return ldexpl(digits, (int)(drand48() * 4) - 2);
    return 1 + ldexpl(digits - 1.5, -(int)(drand48() * DIGITS));
}

int main(void)
{
    const long double top = ldexpl(1, BIAS), whole = ldexpl(1, DIGITS);
    const long double edges[] = { 0, 0.5, 1, 1.5, 2, 3, INFINITY, NAN, 1 - 1 / whole, 1 + 2 / whole,
        whole - 1, whole, whole / 2 - 0.5, 4 / top / whole, 2 / top, top, top * (2 - 2 / whole),
        BIAS, BIAS + 1, BIAS + DIGITS - 2, BIAS + DIGITS };
    const int count = sizeof edges / sizeof *edges;
    for (int n = 0; n < 4 * count * count; n++)
        try(edges[n / 4 % count] * (n & 1 ? -1 : 1), edges[n / 4 / count] * (n & 2 ? -1 : 1));
    for (long long n = 0; n < COUNT; n += 4) {
        const long double x = nearest(any());
        try(sign() * x, sign() * any());
        if (IS_POWER) {
            // Results of every size, results near both ends of the format, and whole powers.
            const long double scale = BIAS / log2l(x);
            try(x, sign() * drand48() * scale);
            try(x, sign() * (1 + (drand48() * (DIGITS + 6) - 5) / BIAS) * scale);
            try(-x, rintl(sign() * drand48() * scale));
        } else {
            try(sign() * x, sign() * x * drand48());
            try(sign() * x * (0.4 + 0.2 * drand48()), sign() * x);
            try(sign() * x * exp2(-drand48() * DIGITS), sign() * x);
        }
    }
    printf("%lld %lld %.17g %.17g %.17g\n", tried, wrong, absolute, relative, ulps);
}
#endif
