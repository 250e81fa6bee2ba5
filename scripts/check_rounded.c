// Holds a correctly rounded routine to PEER on every float, and times the two from LOW to HIGH.
// check_rounded.py compiles it.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { COUNT = 1 << 16 };

float routine(float x), PEER(float x);

static double seconds(float (*volatile function)(float), const float *xs, float *ys)
{
    float (*const call)(float) = function;
    const clock_t start = clock();
    for (int round = 0; round < 20; round++)
        for (int n = 0; n < COUNT; n++)
            ys[n] = call(xs[n]);
    return (double)(clock() - start);
}

// The argument is the step between the floats that are compared.
int main(int count, char **arguments)
{
    static float xs[COUNT], ys[COUNT];
    const uint64_t stride = count > 1 ? strtoull(arguments[1], NULL, 10) : 1;
    double own = INFINITY, peer = INFINITY;
    long long differing = 0;
    for (int n = 0; n < COUNT; n++)
        xs[n] = (float)(LOW + (HIGH - LOW) * ((double)rand() / RAND_MAX));
    for (int round = 0; round < 15; round++) {
        own = fmin(own, seconds(routine, xs, ys));
        peer = fmin(peer, seconds(PEER, xs, ys));
    }
    for (uint64_t n = 0; n < 1ull << 32; n += stride) {
        const uint32_t bits = (uint32_t)n;
        float x;
        memcpy(&x, &bits, sizeof x);
        const float found = routine(x), right = PEER(x);
        if (memcmp(&found, &right, sizeof found) && !(isnan(found) && isnan(right)) && !differing++)
            fprintf(stderr, "at %a: %a for %a\n", x, found, right);
    }
    printf("%lld %g\n", differing, peer / own);
}
