// Wide integers times and over small ones. The top word of a number that is kept holds only its sign, which leaves
// room to add up a few of them and multiply by a small one.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

#include "../wide.hpp"

namespace matchcore {

struct Overflow {};  // a wider type is needed

template <std::size_t Words> const Wide<Words>& kept(const Wide<Words>& value) {
    if (value.words[Words - 1] + 1 > 1) throw Overflow();
    return value;
}

// For a factor of at most 2³² in size.
template <std::size_t Words> Wide<Words> times(Wide<Words> value, std::int64_t factor) {
    if (factor == 1) return value;
    const std::uint64_t size = magnitude(factor);
    std::uint64_t carry = 0;
    for (std::uint64_t& word : value.words) {
        const std::uint64_t low = (word & 0xFFFFFFFF) * size + carry, high = (word >> 32) * size + (low >> 32);
        word = high << 32 | (low & 0xFFFFFFFF);
        carry = high >> 32;
    }
    return factor < 0 ? -value : value;
}

// Divides a number ≥ 0 in place, and returns the remainder.
template <std::size_t Words> int divide(Wide<Words>& value, int divisor) {
    std::uint64_t rest = 0;
    for (std::size_t i = Words; i-- > 0;) {
        const std::uint64_t high = rest << 32 | value.words[i] >> 32;
        const std::uint64_t low = high % divisor << 32 | (value.words[i] & 0xFFFFFFFF);
        value.words[i] = high / divisor << 32 | low / divisor;
        rest = low % divisor;
    }
    return static_cast<int>(rest);
}

// A number ≥ 0 times one ≥ 0 that is given by its words.
template <std::size_t Words>
Wide<Words> product(const Wide<Words>& value, const std::uint64_t* words, std::size_t count) {
    Wide<Words> sum;
    bool is_zero = true;
    for (std::size_t i = 2 * count; i-- > 0;) {
        if (!is_zero) sum = kept(times(sum, std::int64_t{1} << 32));
        if (const std::int64_t digit = words[i / 2] >> 32 * (i % 2) & 0xFFFFFFFF) {
            sum += times(value, digit);
            is_zero = false;
        }
    }
    return kept(sum);
}

// A number ≥ 0 is about digits · 2^exponent, within two roundings.
struct Rough {
    double digits;
    int exponent;

    Rough(const std::uint64_t* words, std::size_t count) {
        std::size_t i = count - 1;
        while (i > 0 && words[i] == 0) --i;
        digits = static_cast<double>(words[i]) + (i > 0 ? static_cast<double>(words[i - 1]) * 0x1p-64 : 0);
        exponent = 64 * static_cast<int>(i);
    }
    template <std::size_t Words> explicit Rough(const Wide<Words>& value) : Rough(value.words.data(), Words) {}

    double over(const Rough& unit) const {
        return exponent == unit.exponent ? digits / unit.digits
                                         : std::ldexp(digits / unit.digits, exponent - unit.exponent);
    }
};

// Compared only where `below` is positive, but for equality.
template <class T> struct Ratio {
    T above;
    int below;

    friend bool operator<(const Ratio& left, const Ratio& right) {
        if (left.below == right.below) return left.above < right.above;
        return times(left.above, right.below) < times(right.above, left.below);
    }
    friend bool operator==(const Ratio& left, const Ratio& right) {
        if (left.below == right.below) return left.above == right.above;
        return times(left.above, right.below) == times(right.above, left.below);
    }
};

}  // namespace matchcore
