// Signed integers wider than a machine word. The algorithms only add, subtract, shift and compare.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace matchcore {

// Two's complement, least significant word first.
template <std::size_t Words> struct Wide {
    std::array<std::uint64_t, Words> words;

    Wide(std::int64_t small = 0) {
        words.fill(small < 0 ? ~std::uint64_t{0} : 0);
        words[0] = static_cast<std::uint64_t>(small);
    }

    explicit operator int() const { return static_cast<int>(words[0]); }  // the lowest bits

    // With all bits of `invert` set this subtracts, as −x = ~x + 1.
    Wide& add(const Wide& other, std::uint64_t invert) {
        std::uint64_t carry = invert & 1;
        for (std::size_t i = 0; i < Words; ++i) {
            const std::uint64_t partial = words[i] + (other.words[i] ^ invert), sum = partial + carry;
            carry = (partial < words[i]) | (sum < partial);
            words[i] = sum;
        }
        return *this;
    }
    Wide& operator+=(const Wide& other) { return add(other, 0); }
    Wide& operator-=(const Wide& other) { return add(other, ~std::uint64_t{0}); }
    friend Wide operator+(Wide left, const Wide& right) { return left += right; }
    friend Wide operator-(Wide left, const Wide& right) { return left -= right; }
    Wide operator-() const { return Wide() - *this; }

    // For a number ≥ 0, and 0 < bits < 64.
    Wide operator>>(int bits) const {
        Wide shifted;
        for (std::size_t i = 0; i < Words; ++i)
            shifted.words[i] = words[i] >> bits | (i + 1 < Words ? words[i + 1] << (64 - bits) : 0);
        return shifted;
    }

    friend bool operator<(const Wide& left, const Wide& right) {
        std::size_t i = Words - 1;
        if (left.words[i] != right.words[i])
            return static_cast<std::int64_t>(left.words[i]) < static_cast<std::int64_t>(right.words[i]);
        while (i > 0 && left.words[i] == right.words[i]) --i;
        return left.words[i] < right.words[i];
    }
    friend bool operator>(const Wide& left, const Wide& right) { return right < left; }
    friend bool operator<=(const Wide& left, const Wide& right) { return !(right < left); }
    friend bool operator>=(const Wide& left, const Wide& right) { return !(left < right); }
    friend bool operator==(const Wide& left, const Wide& right) { return left.words == right.words; }
    friend bool operator!=(const Wide& left, const Wide& right) { return left.words != right.words; }
};

// Shortcuts that only save time are not compiled for the wider types, which are rare.
template <class T> constexpr bool IS_NARROW = sizeof(T) <= 16;

// sign · value, for a sign of −1, 0 or 1.
template <class T> T signed_by(int sign, const T& value) { return sign > 0 ? value : sign < 0 ? -value : T(0); }
inline std::int64_t signed_by(int sign, std::int64_t value) { return sign * value; }

template <class T> T twice(const T& value) { return value + value; }

template <class T> T magnitude(const T& value) { return value < T(0) ? -value : value; }

}  // namespace matchcore
