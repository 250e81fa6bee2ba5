float arctan(float x) {
    float z = x * x;
    return x * (0.9998660f + z * (-0.3302995f + z * (0.1810410f
             + z * (-0.0851330f + z * 0.0208351f))));
}
