// Exact numbers as text, and rows made of texts. Both write many short pieces into one buffer.
#pragma once

#include <charconv>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <string_view>
#include <vector>

#include "../flat.hpp"
#include "span.hpp"

namespace matchcore::text {

// Spells fractions of one denominator as `matchcore.exact.text` does: a decimal where it ends, else n/d in lowest
// terms.
class Speller {
public:
    static constexpr std::uint64_t LIMIT = std::uint64_t{1} << 60;  // of a denominator: ten remainders fit a word
    static constexpr std::size_t LONGEST = 1 + 19 + 1 + 60;         // sign, whole part, point and places

    explicit Speller(std::uint64_t denominator) : denominator_(denominator), endless_(denominator) {
        for (unsigned factor : {2, 5})
            while (endless_ % factor == 0) endless_ /= factor;
    }

    // Needs room for LONGEST letters. Returns their end.
    char* write(char* out, std::int64_t numerator) const {
        std::uint64_t size = static_cast<std::uint64_t>(numerator);
        if (numerator < 0) {
            *out++ = '-';
            size = -size;
        }
        if (denominator_ == 1) return digits(out, size);
        if (endless_ > 1 && size % endless_ != 0) {
            const std::uint64_t divisor = std::gcd(size % denominator_, denominator_);
            out = digits(out, size / divisor);
            *out++ = '/';
            return digits(out, denominator_ / divisor);
        }
        out = digits(out, size / denominator_);
        std::uint64_t rest = size % denominator_;
        if (rest > 0) *out++ = '.';
        for (; rest > 0; rest = 10 * rest % denominator_) *out++ = static_cast<char>('0' + 10 * rest / denominator_);
        return out;
    }

private:
    static char* digits(char* out, std::uint64_t number) { return std::to_chars(out, out + 19, number).ptr; }

    std::uint64_t denominator_;
    std::uint64_t endless_;  // its part that divides no power of ten
};

struct Column {
    const char* buffer;
    const Span* spans;
};

// Row r is glue[0], the r-th text of columns[0], glue[1], and so on to the last glue. Commas separate the rows.
struct RowWriter {
    std::vector<std::string_view> glue;
    std::vector<Column> columns;
    std::size_t count;

    std::size_t length() const {
        std::size_t letters = count > 0 ? count - 1 : 0;
        for (std::string_view piece : glue) letters += count * piece.size();
        for (const Column& column : columns)
            for (std::size_t row = 0; row < count; ++row) letters += length_of(column.spans[row]);
        return letters;
    }

    void write(char* out) const {
        for (std::size_t row = 0; row < count; ++row) {
            if (row > 0) *out++ = ',';
            for (std::size_t i = 0; i < columns.size(); ++i) {
                const auto [buffer, spans] = columns[i];
                if (row + 8 < count) prefetch(buffer + start_of(spans[row + 8]));
                for (char letter : glue[i]) *out++ = letter;
                const std::string_view cell = view(buffer, spans[row]);
                std::memcpy(out, cell.data(), cell.size());
                out += cell.size();
            }
            for (char letter : glue.back()) *out++ = letter;
        }
    }
};

}  // namespace matchcore::text
