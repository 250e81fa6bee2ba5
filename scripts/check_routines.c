// Holds a generated routine to a reference. check_routines.py compiles it, and defines:
//   FLOAT, BITS   the routine's type, and the unsigned integer of its width
//   WIDE          the type of the reference, and REFERENCE(x) in it
//   LOW, HIGH     the range, and COUNT, the number of samples; 0 for every float
//   PEER          a library function to be timed beside the routine, if speed is what is wanted
#include <float.h>
#include <math.h>
#include <quadmath.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

FLOAT routine(FLOAT x);

static const int is_single = sizeof(FLOAT) == 4;
static double absolute, relative, ulps;
static long long tried, wrong;
static uint64_t state = 1960;

static uint64_t next(void)
{
    uint64_t z = state += 0x9e3779b97f4a7c15u;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
    z = (z ^ z >> 27) * 0x94d049bb133111ebu;
    return z ^ z >> 31;
}

static double share(void)
{
    return (double)(next() >> 11) * 0x1p-53;
}

static FLOAT from_bits(BITS bits)
{
    FLOAT x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

// A result must be NaN or infinite just where the reference rounds to that, and over all numbers
// exact at the zeros and infinities.
static void try(FLOAT argument)
{
    const int is_whole = isinf((double)LOW) && isinf((double)HIGH);
    if (!is_whole && !(argument >= LOW && argument <= HIGH))
        return;
    const WIDE x = argument, truth = REFERENCE(x);
    const FLOAT found = routine(argument), right = (FLOAT)truth;
    const int is_special = is_whole && (isinf(argument) || (argument == 0 && (right == 0 || right == 1)));
    tried++;
    if (!isfinite(found) || !isfinite(right) || is_special) {
        if (!(isnan(found) && isnan(right)) && memcmp(&found, &right, sizeof found) && !wrong++)
            fprintf(stderr, "at %a: %a for %a\n", (double)argument, (double)found, (double)right);
        return;
    }
    const WIDE least = is_single ? FLT_MIN : DBL_MIN, magnitude = truth < 0 ? -truth : truth;
    const WIDE size = magnitude < least ? least : magnitude;
    const WIDE error = found > truth ? found - truth : truth - found;
    // The power of two at or below the size, from the leading bits of the nearest double.
    double power = (double)size;
    uint64_t bits;
    memcpy(&bits, &power, 8);
    bits &= 0x7ff0000000000000u;
    memcpy(&power, &bits, 8);
    const double places = (double)(error / (power > size ? power / 2 : power)) / (is_single ? FLT_EPSILON : DBL_EPSILON);
    if (places > ulps)
        ulps = places;
    if (error > absolute)
        absolute = (double)error;
    if (error > relative * size)
        relative = (double)(error / size);
}

#ifdef PEER
static double seconds(FLOAT (*volatile function)(FLOAT), const FLOAT *xs, FLOAT *ys)
{
    FLOAT (*const call)(FLOAT) = function;
    const clock_t start = clock();
    for (int round = 0; round < 200; round++)
        for (int n = 0; n < 4096; n++)
            ys[n] = call(xs[n]);
    return (double)(clock() - start);
}

int main(void)
{
    static FLOAT xs[4096], ys[4096];
    double own = INFINITY, peer = INFINITY;
    for (int n = 0; n < 4096; n++)
        xs[n] = (FLOAT)(LOW + (HIGH - LOW) * share());
    for (int round = 0; round < 7; round++) {
        own = fmin(own, seconds(routine, xs, ys));
        peer = fmin(peer, seconds(PEER, xs, ys));
    }
    printf("%g\n", peer / own);
    (void)try, (void)from_bits;
}
#else
int main(void)
{
    const double low = fmax(LOW, -800), high = fmin(HIGH, 800);
    const FLOAT edges[] = { 0, 1, 2, 0.5, INFINITY, NAN, (FLOAT)LOW, (FLOAT)HIGH, from_bits(1),
        is_single ? FLT_MIN : DBL_MIN, is_single ? FLT_MAX : DBL_MAX };
    for (size_t n = 0; n < sizeof edges / sizeof *edges; n++)
        try(edges[n]), try(-edges[n]);
    for (uint64_t n = 0; COUNT == 0 && n < 1ull << 32; n++)
        try(from_bits((BITS)n));
    // Any bits; evenly by value; by logarithm among everyday sizes; and beside 1.
    for (long long n = 0; n < COUNT; n += 4) {
        const double sign = next() & 1 ? 1 : -1;
        try(from_bits((BITS)next()));
        try((FLOAT)(low + (high - low) * share()));
        try((FLOAT)(sign * exp2(14 * share() - 7)));
        try((FLOAT)(sign + ldexp(share() - 0.5, -(int)(next() % 50))));
    }
    printf("%lld %lld %.17g %.17g %.17g\n", tried, wrong, absolute, relative, ulps);
}
#endif
