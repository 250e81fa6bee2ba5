float f(float x) {
    float z = x * x;
    return x * (1.5706268f + z * (-0.6432292f + z * 0.0727102f));
}
