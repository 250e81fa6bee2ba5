#include <math.h>

float fast_exp2(float x)
{
    float n = floorf(x);
    float t = x - n;
    return ldexpf(1.0f + t * (0.6951168f + t * (0.2276450f + t * 0.0770670f)), (int)n);
}

float fast_sin(float x)
{
    float z = x * x;
    return x * (1.0f - z * (1 / 6 - z / 120));
}
