/* Holds every function of the library to its bound, against glibc in a wider type. docs/math.md has the
 * commands.
 *
 *     accuracy f32|f64 [THINNING [NAME]...]
 *
 * It needs a long double of at least 64 significant bits, and _Float128. */
#include "reference.h"

#include <float.h>
#include <hastings_math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK = 1024, SAMPLES = 100000000, PRECISE = 0, FAST, CORRECT, TIERS };

typedef struct {
    const char *name;
    void (*single[TIERS])(const float *, float *, size_t);
    void (*twice[2])(const double *, double *, size_t);
    double (*rough)(double);
    long double (*close)(long double);
    _Float128 (*closest)(_Float128);
    void (*single_pair[2])(const float *, const float *, float *, size_t);
    void (*twice_pair[2])(const double *, const double *, double *, size_t);
    double (*rough_pair)(double, double);
    long double (*close_pair)(long double, long double);
} Function;

#define ONE(n)                                                                            \
    {#n, {hastings_##n##f, hastings_fast_##n##f, hastings_correct_##n##f},                \
     {hastings_##n, hastings_fast_##n}, n, n##l, .closest = n##f128},
#define TWO(n)                                                                            \
    {#n, .single_pair = {hastings_##n##f, hastings_fast_##n##f},                          \
     .twice_pair = {hastings_##n, hastings_fast_##n}, n, n##l},
static const Function FUNCTIONS[] = {HASTINGS_FUNCTIONS_OF_ONE(ONE) HASTINGS_FUNCTIONS_OF_TWO(TWO)};

/* The worst error of each tier and its arguments, and the count of results that are not correctly rounded. */
typedef struct {
    double worst[2], at[2][2], misrounded_at;
    long misrounded, tried;
} Tally;

static uint32_t bits_of(float x) { uint32_t n; memcpy(&n, &x, sizeof n); return n; }
static uint64_t long_bits_of(double x) { uint64_t n; memcpy(&n, &x, sizeof n); return n; }
static float float_of(uint32_t n) { float x; memcpy(&x, &n, sizeof x); return x; }
static double double_of(uint64_t n) { double x; memcpy(&x, &n, sizeof x); return x; }

/* In ULP of the true value. A wrong NaN, infinity or exact zero is infinitely wrong. */
static double error(double y, long double truth, int is_single)
{
    double nearest = is_single ? (float)truth : (double)truth;
    if (isnan(truth))
        return long_bits_of(y) == 0x7ff8000000000000 ? 0 : INFINITY;
    if (isinf(nearest) || !isfinite(y) || truth == 0)
        return long_bits_of(y) == long_bits_of(nearest) ? 0 : INFINITY;
    int least = is_single ? FLT_MIN_EXP - 1 : DBL_MIN_EXP - 1, power = ilogbl(truth);
    int places = is_single ? FLT_MANT_DIG - 1 : DBL_MANT_DIG - 1;
    return ldexpl(fabsl(y - truth), places - (power < least ? least : power));
}

static void note(Tally *tally, int tier, double size, double x, double y)
{
    if (size > tally->worst[tier])
        tally->worst[tier] = size, tally->at[tier][0] = x, tally->at[tier][1] = y;
}

static void merge(Tally *all, const Tally *part)
{
#pragma omp critical
    {
        for (int tier = 0; tier < 2; tier++)
            note(all, tier, part->worst[tier], part->at[tier][0], part->at[tier][1]);
        if (part->misrounded)
            all->misrounded_at = part->misrounded_at;
        all->misrounded += part->misrounded, all->tried += part->tried;
    }
}

/* One f32 argument, against a reference of its own. */
static void settle(const Function *f, Tally *tally, float x, const float y[TIERS])
{
    long double truth = f->close(x);
    for (int tier = 0; tier < 2; tier++)
        note(tally, tier, error(y[tier], truth, 1), x, 0);
    float nearest = isnan(truth) ? NAN : truth;
    if (!isnan(truth) && (float)(truth * (1 - 0x1p-60L)) != (float)(truth * (1 + 0x1p-60L)))
        nearest = f->closest(x);
    if (bits_of(nearest) != bits_of(y[CORRECT]))
        tally->misrounded++, tally->misrounded_at = x;
}

/* The function at x + i*step, from the quartic through five of those points. It gives a generous bound
 * on its error, from the misses at two more, or NaN if there is a value that is not finite. */
static double interpolate(const Function *f, double x, double step, double *values)
{
    double c[5], width = step * BLOCK / 4, size = 0;
    for (int n = 0; n < 5; n++)
        c[n] = f->rough(x + n * width), size += fabs(c[n]) / 5;
    for (int order = 1; order < 5; order++)
        for (int n = 4; n >= order; n--)
            c[n] = (c[n] - c[n - 1]) / order;
    for (int i = 0; i < BLOCK; i++) {
        double t = i * (4.0 / BLOCK);
        values[i] = c[0] + t * (c[1] + (t - 1) * (c[2] + (t - 2) * (c[3] + (t - 3) * c[4])));
    }
    double margin = size * 0x1p-43;
    for (int i = BLOCK / 8; i < BLOCK; i += BLOCK * 3 / 4)
        margin += 8 * fabs(values[i] - f->rough(x + i * step));
    return margin;
}

/* Every `thinning`-th block of the floats of one sign and exponent. A cheap reference serves all three
 * tiers, and shows of most results that they are no worse than some already seen. The rest are settled. */
static void sweep_binade(const Function *f, uint32_t first, long thinning, Tally *tally)
{
    float x[BLOCK], y[TIERS][BLOCK];
    double values[BLOCK], margins[BLOCK], sines[BLOCK], cosines[BLOCK];
    double start = float_of(first), step = float_of(first + 1) - start;
    int is_turning = isfinite(start) && fabs(start) >= 16 &&
                     (f->rough == sin || f->rough == cos || f->rough == tan);
    for (int i = 0; is_turning && i < BLOCK; i++)
        sines[i] = sin(i * step), cosines[i] = cos(i * step);
    for (long offset = 0; offset < 1 << 23; offset += BLOCK * thinning, tally->tried += BLOCK) {
        for (int i = 0; i < BLOCK; i++)
            x[i] = float_of(first + (uint32_t)offset + i);
        for (int tier = 0; tier < TIERS; tier++)
            f->single[tier](x, y[tier], BLOCK);

        /* A function that has no value at both ends of a block, or overflows there, does so throughout. */
        double ends[2] = {f->rough(x[0]), f->rough(x[BLOCK - 1])};
        float outcome = isnan(ends[0]) ? NAN : ends[0], other = isnan(ends[1]) ? NAN : ends[1];
        int is_flat = !isfinite(outcome) || fabs(ends[0]) + fabs(ends[1]) < 0x1p-200;
        if (is_flat && bits_of(outcome) == bits_of(other)) {
            uint32_t differences = 0;
            for (int tier = 0; tier < TIERS; tier++)
                for (int i = 0; i < BLOCK; i++)
                    differences |= bits_of(y[tier][i]) ^ bits_of(outcome);
            if (!differences)
                continue;
        }
        if (is_turning) {
            /* The sine and cosine of a sum, each good to 2^-51. */
            double s = sin(x[0]), c = cos(x[0]);
            int is_tan = f->rough == tan;
            if (f->rough == cos)
                s = ends[0], c = -sin(x[0]);
            for (int i = 0; i < BLOCK; i++)
                values[i] = s * cosines[i] + c * sines[i], margins[i] = 0x1p-49;
            for (int i = 0; is_tan && i < BLOCK; i++) {
                values[i] /= c * cosines[i] - s * sines[i];
                margins[i] *= 1 + values[i] * values[i];
            }
        } else {
            double margin = interpolate(f, x[0], step, values);
            for (int i = 0; i < BLOCK; i++)
                margins[i] = margin;
        }
        int is_clear[BLOCK], are_clear = 1;
        double most[2] = {fmax(tally->worst[0], 0.501), fmax(tally->worst[1], 0.501)};
        for (int i = 0; i < BLOCK; i++) {
            double t = values[i], margin = margins[i], least = fabs(t) - margin;
            least = least > FLT_MIN ? least : FLT_MIN;
            double ulp = double_of(long_bits_of(least) & 0x7ff0000000000000) * 0x1p-23;
            is_clear[i] = (fabs(y[PRECISE][i] - t) + margin <= most[PRECISE] * ulp) &
                          (fabs(y[FAST][i] - t) + margin <= most[FAST] * ulp) &
                          (bits_of(t - margin) == bits_of(y[CORRECT][i])) &
                          (bits_of(t + margin) == bits_of(y[CORRECT][i]));
            are_clear &= is_clear[i];
        }
        for (int i = 0; !are_clear && i < BLOCK; i++)
            if (!is_clear[i])
                settle(f, tally, x[i], (float[]){y[PRECISE][i], y[FAST][i], y[CORRECT][i]});
    }
}

/* SplitMix64. */
static uint64_t next(uint64_t *state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9, z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

static double share(uint64_t *state) { return (int64_t)next(state) * 0x1p-63; }

/* Where functions end, overflow, underflow or level off, and where kernels change their method. */
static const double EDGES[] = {
    0, INFINITY, NAN, DBL_MAX, DBL_MIN, DBL_TRUE_MIN, FLT_MAX, FLT_MIN, FLT_TRUE_MIN, 0.5, 1, 2, 3, M_SQRT1_2,
    M_SQRT2, M_SQRT2 - 1, M_SQRT2 + 1, M_LN2 / 2, M_PI_4, 128, 1022, 1023, 1024, 1074, 1075, 0x1p21, 0x1p24,
    0x1p53, 0x1p-511, 1024 * M_LN2, 1022 * M_LN2, 1075 * M_LN2, 54 * M_LN2, 55 * M_LN2 / 2, 5.921587195794507,
    38.5, 0x1.6ac5b262ca1ffp+849, 29 * M_PI_2,
};

/* An argument of one of six kinds. */
static double sample(uint64_t *state, int is_single)
{
    uint64_t choice = next(state);
    double x = share(state);
    int places = choice >> 8 & 1 ? 0 : (int)(choice >> 9 & 63) - 32;
    switch (choice % 6) {
    case 0: return is_single ? float_of(next(state)) : double_of(next(state));
    case 1: return x;
    case 2: return ldexp(x, (choice >> 16) % 11);
    case 3: return ldexp(x, (int)((choice >> 16) % 100) - 60);
    case 4:
        x = choice >> 16 & 1 ? rint(ldexp(x, (choice >> 17) % 24)) * M_PI_2 : 1 + ldexp(x, -((choice >> 17) % 40));
        break;
    default: x = copysign(EDGES[(choice >> 16) % (sizeof EDGES / sizeof *EDGES)], x);
    }
    return is_single ? float_of(bits_of(x) + places) : double_of(long_bits_of(x) + places);
}

static void try_samples(const Function *f, uint64_t seed, int is_single, Tally *tally)
{
    double x[2][BLOCK], y[2][BLOCK];
    float narrow[3][BLOCK];
    uint64_t state = next(&seed);
    for (int i = 0; i < BLOCK; i++) {
        x[0][i] = sample(&state, is_single), x[1][i] = f->rough ? 0 : sample(&state, is_single);
        /* Most powers of random numbers overflow or underflow. */
        if (f->rough_pair == pow && i % 2) {
            double power = share(&state) * (is_single ? 152 : 1080) / log2(fabs(x[0][i]));
            x[1][i] = x[0][i] < 0 ? rint(power) : power;
        }
        for (int n = 0; is_single && n < 2; n++)
            x[n][i] = narrow[n][i] = x[n][i];
    }
    for (int tier = 0; tier < 2; tier++) {
        if (is_single)
            f->single_pair[tier](narrow[0], narrow[1], narrow[2], BLOCK);
        else if (f->rough)
            f->twice[tier](x[0], y[tier], BLOCK);
        else
            f->twice_pair[tier](x[0], x[1], y[tier], BLOCK);
        for (int i = 0; is_single && i < BLOCK; i++)
            y[tier][i] = narrow[2][i];
    }
    for (int i = 0; i < BLOCK; i++, tally->tried++) {
        long double truth = f->rough    ? f->close(x[0][i])
                            : is_single ? f->rough_pair(x[0][i], x[1][i])
                                        : f->close_pair(x[0][i], x[1][i]);
        for (int tier = 0; tier < 2; tier++)
            note(tally, tier, error(y[tier][i], truth, is_single), x[0][i], x[1][i]);
    }
}

/* Prints a function's row, and gives whether it keeps its bounds. */
static int check(const Function *f, int is_single, long thinning)
{
    Tally all = {0};
    int sweeps = is_single && f->rough;
#pragma omp parallel
    {
        Tally own = {0};
#pragma omp for schedule(dynamic)
        for (long n = 0; n < (sweeps ? 512 : SAMPLES / BLOCK / thinning + 1); n++)
            sweeps ? sweep_binade(f, (uint32_t)n << 23, thinning, &own) : try_samples(f, n, is_single, &own);
        merge(&all, &own);
    }
    int is_gelu = f->rough == gelu, digits = is_single ? 9 : 17;
    int keeps = all.worst[PRECISE] <= (is_gelu ? 2 : 1) && all.worst[FAST] <= (is_gelu ? 4 : 3.5) && !all.misrounded;
    printf("%s %-7s %10ld %s", is_single ? "f32" : "f64", f->name, all.tried,
           sweeps && thinning == 1 ? "exhaustive" : "sampled");
    for (int tier = 0; tier < 2; tier++) {
        printf("; %s%.4f ULP at %.*g", tier == FAST ? "fast " : "", all.worst[tier], digits, all.at[tier][0]);
        if (!f->rough)
            printf(", %.*g", digits, all.at[tier][1]);
    }
    if (sweeps)
        printf("; correct misrounds %ld", all.misrounded);
    if (all.misrounded)
        printf(", as at %.9g", all.misrounded_at);
    puts(keeps ? "" : "; FAILED");
    fflush(stdout);
    return keeps;
}

int main(int count, char **words)
{
    long thinning = count > 2 ? atol(words[2]) : 1;
    int failures = 0, checked = 0, has_type = count > 1 && (!strcmp(words[1], "f32") || !strcmp(words[1], "f64"));
    for (size_t n = 0; has_type && thinning > 0 && n < sizeof FUNCTIONS / sizeof *FUNCTIONS; n++) {
        int is_wanted = count <= 3;
        for (int word = 3; word < count; word++)
            is_wanted |= !strcmp(words[word], FUNCTIONS[n].name);
        if (is_wanted)
            checked++, failures += !check(&FUNCTIONS[n], !strcmp(words[1], "f32"), thinning);
    }
    if (!checked)
        fputs("usage: accuracy f32|f64 [THINNING [NAME]...]\n", stderr);
    return checked ? failures > 0 : 2;
}
