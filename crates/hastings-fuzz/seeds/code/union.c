#define P(t, a) ((a) + (t) * 0.5f)
#if defined(P) && 2 > 1
typedef union { float f; unsigned u; struct { short lo, hi; } w; } pun;
#endif
static const double c[2][2] = {{1.5, 0x1p-3}, {2e-1}};
static void split(float x, int *n) { *n = x; }
float f(float x) {
    pun v = { .f = x }; int n, i; float y = 0;
    split(x, &n); memcpy(&i, &x, sizeof i); v.w.hi ^= 1;
    for (int k = 0; k < 2; k++) { if (y > 3) break; y = P(y, c[n & 1][k]); }
    switch (n) { case 0: y++; default: goto end; }
end: while (x > 2) x /= 2;
    return x < 0 ? v.f : ldexpf(y, i >> 23) + *(int *)&x + expf(x);
}
