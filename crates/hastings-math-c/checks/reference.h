/* The references of accuracy.c: glibc's functions, in double, long double and _Float128. They share no
 * code or constant with the kernels. */
#define _GNU_SOURCE
#include <math.h>

static double sigmoid(double x) { return 1 / (1 + exp(-x)); }
static long double sigmoidl(long double x) { return 1 / (1 + expl(-x)); }
static _Float128 sigmoidf128(_Float128 x) { return 1 / (1 + expf128(-x)); }

static double gelu(double x) { return x < -1e3 ? -0.0 : x / 2 * erfc(-x * M_SQRT1_2); }
static _Float128 geluf128(_Float128 x) { return x / 2 * erfcf128(-x * M_SQRT1_2f128); }

static long double gelul(long double x)
{
    if (x < -1e2 || x > 1e2 || x == 0)
        return x < 0 ? -0.0 : x;
    /* Here x/2 may be halfway between two floats, and the next term, which is positive, decides. */
    if (fabsl(x) < 0x1p-100)
        return x / 2 + fabsl(x) * 0x1p-60;
    /* erfc magnifies the rounding of its argument, so that is put back by the slope. */
    _Float128 whole = -x * M_SQRT1_2f128;
    long double high = whole, low = whole - high;
    return x / 2 * (erfcl(high) - low * M_2_SQRTPIl * expl(-high * high));
}
