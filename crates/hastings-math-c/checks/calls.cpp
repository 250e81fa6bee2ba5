// The terms of the header, from C++ and through the shared library.
#include <hastings_math.h>

#include <cassert>
#include <cstdio>
#include <vector>

int main()
{
    std::vector<double> powers(1000, 3.0), cubes(powers.size());
    hastings_exp2(powers.data(), cubes.data(), powers.size());
    assert(cubes == std::vector<double>(powers.size(), 8.0));
    hastings_fast_log2(cubes.data(), cubes.data(), cubes.size());
    assert(cubes == powers);
    hastings_tanhf(nullptr, nullptr, 0);
    assert(hastings_correct_cbrtf_of(27.0f) == 3.0f);

    // The output is the second argument, then the first, then both.
    std::vector<double> twos(powers.size(), 2.0);
    hastings_pow(twos.data(), cubes.data(), cubes.data(), cubes.size());
    assert(cubes == std::vector<double>(powers.size(), hastings_pow_of(2.0, 3.0)));
    hastings_pow(powers.data(), twos.data(), powers.data(), powers.size());
    assert(powers == std::vector<double>(powers.size(), hastings_pow_of(3.0, 2.0)));
    hastings_atan2(twos.data(), twos.data(), twos.data(), twos.size());
    assert(twos == std::vector<double>(powers.size(), hastings_atan2_of(2.0, 2.0)));
    hastings_powf(nullptr, nullptr, nullptr, 0);

    assert(hastings_select_backend(HASTINGS_PORTABLE) && hastings_sigmoid_of(0.0) == 0.5);
    assert(!hastings_select_backend(-1) && !hastings_select_backend(HASTINGS_AVX512 + 1));
    std::puts("PASS");
}
