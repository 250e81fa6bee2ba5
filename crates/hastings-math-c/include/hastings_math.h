/* Vector maths functions with proved error bounds, and the same bits on every platform.
 *
 *     hastings_NAME, hastings_NAMEf              within 1 ULP, and gelu within 2
 *     hastings_fast_NAME, hastings_fast_NAMEf    within 3.5 ULP, and gelu within 4
 *     hastings_correct_NAMEf                     correctly rounded, for one argument
 *
 * A name that ends in f is for float, and the others are for double. Each takes arrays:
 *
 *     void hastings_expf(const float *x, float *output, size_t count);
 *     void hastings_pow(const double *x, const double *y, double *output, size_t count);
 *     void hastings_atan2(const double *y, const double *x, double *output, size_t count);
 *
 * With _of after its name, it takes one value:
 *
 *     float hastings_expf_of(float x);
 *
 * The output may be the very same array as an input, and otherwise must overlap none. With a count of
 * zero, the pointers may be null. Special values are those of Annex F of the C standard. The functions
 * need the default rounding mode, with subnormal numbers kept. They allocate nothing, never set errno,
 * and may be called from any thread.
 *
 * Licence: MIT OR Apache-2.0.
 */
#ifndef HASTINGS_MATH_H
#define HASTINGS_MATH_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Each applies the macro X to the names of the functions of one argument, or of two. */
#define HASTINGS_FUNCTIONS_OF_ONE(X)                                                        \
    X(sin) X(cos) X(tan) X(asin) X(acos) X(atan) X(exp) X(exp2) X(expm1) X(log) X(log2)     \
    X(log1p) X(tanh) X(erf) X(cbrt) X(sigmoid) X(gelu)
#define HASTINGS_FUNCTIONS_OF_TWO(X) X(pow) X(atan2)

#define HASTINGS_ONE(type, name)                                                            \
    void name(const type *x, type *output, size_t count);                                   \
    type name##_of(type x);
#define HASTINGS_TWO(type, name)                                                            \
    void name(const type *first, const type *second, type *output, size_t count);           \
    type name##_of(type first, type second);
#define HASTINGS_DECLARE_ONE(name)                                                          \
    HASTINGS_ONE(float, hastings_##name##f) HASTINGS_ONE(double, hastings_##name)           \
    HASTINGS_ONE(float, hastings_fast_##name##f) HASTINGS_ONE(double, hastings_fast_##name) \
    HASTINGS_ONE(float, hastings_correct_##name##f)
#define HASTINGS_DECLARE_TWO(name)                                                          \
    HASTINGS_TWO(float, hastings_##name##f) HASTINGS_TWO(double, hastings_##name)           \
    HASTINGS_TWO(float, hastings_fast_##name##f) HASTINGS_TWO(double, hastings_fast_##name)

HASTINGS_FUNCTIONS_OF_ONE(HASTINGS_DECLARE_ONE)
HASTINGS_FUNCTIONS_OF_TWO(HASTINGS_DECLARE_TWO)

#undef HASTINGS_ONE
#undef HASTINGS_TWO
#undef HASTINGS_DECLARE_ONE
#undef HASTINGS_DECLARE_TWO

enum hastings_backend { HASTINGS_PORTABLE, HASTINGS_NEON, HASTINGS_AVX2, HASTINGS_AVX512 };

/* The widest instruction set that the processor has is used, unless this chooses another for every
 * thread. It returns 0, and changes nothing, if the processor lacks that one. */
int hastings_select_backend(int backend);

#ifdef __cplusplus
}
#endif

#endif
