// Reads a plainly written number as an exact ratio of 64-bit integers. All other texts are left to Python.
#pragma once

#include "span.hpp"

namespace matchcore::text {

enum Form : std::uint8_t {
    OTHER = 0,      // no plain number, or one too long
    POINTLESS = 1,  // 12, 1e-3, 1/3
    DECIMAL = 2,    // 0.25, where the point can only be a decimal point
    DOUBTFUL = 3,   // 1.234, where it might set thousands apart
};

struct Ratio {
    std::int64_t numerator = 0, denominator = 1;
    Form form = OTHER;
};

class NumberReader {
public:
    explicit NumberReader(std::string_view text) : at(text.data()), end(text.data() + text.size()) {}

    Ratio read() && {
        if (end - at > 60) return {};
        const bool negative = take_sign();
        const bool leading_zero = at != end && *at == '0';
        Ratio ratio{0, 1, POINTLESS};
        const int whole = take_digits(ratio.numerator);
        if (take('/')) {
            ratio.denominator = 0;
            take_digits(ratio.denominator);
            if (!whole || !ratio.denominator) return {};
        } else {
            int places = 0;
            if (take('.')) {
                places = take_digits(ratio.numerator);
                const bool grouped = places == 3 && whole >= 1 && whole <= 3 && !leading_zero && at == end;
                ratio.form = grouped ? DOUBTFUL : DECIMAL;
            }
            if (!whole && !places) return {};
            std::int64_t exponent = 0;
            if (take('e') || take('E')) {
                const bool downward = take_sign();
                if (!take_digits(exponent) || exponent > 99) return {};
                if (downward) exponent = -exponent;
            }
            shift(ratio, int(exponent) - places);
        }
        if (at != end || overflow) return {};
        if (negative) ratio.numerator = -ratio.numerator;
        return ratio;
    }

private:
    static constexpr std::int64_t ROOM = 900'000'000'000'000'000;  // one more digit fits: 10 · ROOM + 9 < 2⁶³
    const char *at, *end;
    bool overflow = false;

    bool take(char letter) { return at != end && *at == letter && ++at; }
    bool take_sign() { return !take('+') && take('-'); }

    void append(std::int64_t& number, int digit) {
        if (number > ROOM) overflow = true;
        else number = 10 * number + digit;
    }

    int take_digits(std::int64_t& number) {
        const char* const start = at;
        for (; at != end && *at >= '0' && *at <= '9'; ++at) append(number, *at - '0');
        return int(at - start);
    }

    void shift(Ratio& ratio, int exponent) {
        for (; exponent > 0; --exponent) append(ratio.numerator, 0);
        for (; exponent < -18 && ratio.numerator % 10 == 0; ++exponent) ratio.numerator /= 10;
        for (; exponent < 0; ++exponent) append(ratio.denominator, 0);
    }
};

}  // namespace matchcore::text
