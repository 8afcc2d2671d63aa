// A piece of a text buffer, packed in one word so that NumPy gathers it in one step.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace matchcore::text {

using Span = std::uint64_t;  // the start in the low half, the length in the high half

inline Span span_of(std::size_t start, std::size_t end) { return Span(start) | Span(end - start) << 32; }
inline std::size_t start_of(Span span) { return span & 0xFFFFFFFFu; }
inline std::size_t length_of(Span span) { return span >> 32; }
inline std::string_view view(const char* buffer, Span span) { return {buffer + start_of(span), length_of(span)}; }

}  // namespace matchcore::text
