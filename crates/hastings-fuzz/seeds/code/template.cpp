namespace n { template <typename T, int N = 2> constexpr T g(const T &a) { return N * a; }
__m128 h(__m128 x) { return _mm_and_ps(_mm_cmplt_ps(x, _mm_set1_ps(1.f)), _mm_castsi128_ps(_mm_slli_epi32(_mm_cvtps_epi32(x), 23))); }
float f(float x) { std::array<float, 2> c{1, 2}; auto l = [&](float t) { return t * x; };
  for (auto k : c) x += l(k); return std::max<float>(g<float, 3>(x), h(static_cast<float>((__int128)3 << 2))); } }
