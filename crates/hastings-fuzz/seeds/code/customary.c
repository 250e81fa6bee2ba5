// a.c
extern float PIO2F;
static const double P[] = {0.5, 0.25, 2};
word16_t g(word16_t x) { return (word32_t)(x) * x >> 2; }
float f(float x) {
    union { float y; my_uint32 i; };
    MY_ASSERT(x > 0);
    GET_FLOAT_WORD(i, x);
    if (0) return far(x);
    return MIN(polevl(y, P, 2), PIO2F) + bitcast<int, float>(x) + g(3) + Math.Floor(x);
}
