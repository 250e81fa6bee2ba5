const float C[2] = float[2](1.0, 2.0);
void g(in float a, out float b) { b = fract(a); }
float f(highp float x) { vec3 v = vec3(x, vec2(1.0)); float y; g(x, y);
  return mix(dot(v.xy, v.zx), y, C[int(x) & 1]) + uintBitsToFloat(packHalf2x16(v.xy) >> 1u); }
