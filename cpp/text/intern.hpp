// Numbers the distinct texts among many, by a hash table with open addressing.
#pragma once

#include <algorithm>
#include <cstring>
#include <random>
#include <vector>

#include "../flat.hpp"
#include "span.hpp"

namespace matchcore::text {

struct Interned {
    std::vector<std::int32_t> codes;  // each text's place in `distinct`
    std::vector<Span> distinct;       // by code point; by size if all are numerals
};

class Interner {
public:
    explicit Interner(const char* buffer) : buffer(buffer), slots(1024) {}

    Interned intern(const Span* spans, std::size_t count) && {
        Interned found;
        found.codes.resize(count);
        if (by_value(spans, count, found)) return found;
        // Keys are made a batch ahead of their look-ups, so that the cache misses overlap.
        constexpr std::size_t BATCH = 32;
        std::uint64_t keys[BATCH];
        for (std::size_t first = 0; first < count; first += BATCH) {
            const std::size_t length = std::min(BATCH, count - first);
            if (2 * (distinct.size() + BATCH) > slots.size()) double_slots();
            for (std::size_t i = 0; i < length; ++i) {
                keys[i] = key_of(view(buffer, spans[first + i]));
                prefetch(&slots[home(keys[i])]);
            }
            for (std::size_t i = 0; i < length; ++i) found.codes[first + i] = code_of(spans[first + i], keys[i]);
        }
        put_in_order(found);
        return found;
    }

private:
    struct Slot {
        std::uint64_t key = 0;  // the text itself up to 8 bytes, else its hash
        std::uint32_t length = 0;
        std::int32_t code = -1;  // its place in `distinct`; −1 in an empty slot
    };

    const char* buffer;
    Flat<Slot> slots;            // a power of two, at most half full
    std::vector<Span> distinct;  // in the order of first appearance

    // Numerals that are small, and have no leading zero, need neither hashing nor sorting: each is its own slot.
    bool by_value(const Span* spans, std::size_t count, Interned& found) const {
        std::int32_t largest = 0;
        for (std::size_t i = 0; i < count; ++i) {
            const auto text = view(buffer, spans[i]);
            if (text.empty() || text.size() > 9 || (text[0] == '0' && text.size() > 1)) return false;
            std::int32_t value = 0;
            for (char letter : text) {
                if (letter < '0' || letter > '9') return false;
                value = 10 * value + (letter - '0');
            }
            found.codes[i] = value;
            largest = std::max(largest, value);
        }
        if (std::size_t(largest) > 4 * count) return false;
        std::vector<std::int32_t> slot(std::size_t(largest) + 1, -1);  // first a text with this value, then its code
        for (std::size_t i = 0; i < count; ++i) slot[found.codes[i]] = std::int32_t(i);
        for (std::int32_t& entry : slot) {
            if (entry < 0) continue;
            found.distinct.push_back(spans[entry]);
            entry = std::int32_t(found.distinct.size() - 1);
        }
        for (std::int32_t& code : found.codes) code = slot[code];
        return true;
    }

    // Seeded anew in each process, so that no file can be made to collide. The answer does not depend on it.
    static inline const std::uint64_t seed = std::uint64_t(std::random_device{}()) * 0x9E3779B97F4A7C15u;

    static std::uint64_t mix(std::uint64_t word) {
        word = (word ^ seed) * 0x9E3779B97F4A7C15u;
        word = (word ^ word >> 32) * 0xD6E8FEB86659FD93u;
        return word ^ word >> 32;
    }

    // The first 8 bytes, as a number that sorts as they do.
    static std::uint64_t prefix(std::string_view text) {
        std::uint64_t word = 0;
        for (std::size_t i = 0; i < std::min<std::size_t>(8, text.size()); ++i)
            word |= std::uint64_t(std::uint8_t(text[i])) << (56 - 8 * i);
        return word;
    }

    static std::uint64_t key_of(std::string_view text) {
        if (text.size() <= 8) return prefix(text);
        std::uint64_t key = text.size(), word;
        for (std::size_t at = 0; at < text.size(); at += 8) {
            std::memcpy(&word, text.data() + std::min(at, text.size() - 8), 8);
            key = mix(key) ^ word;
        }
        return key;
    }

    std::size_t home(std::uint64_t key) const { return mix(key) & (slots.size() - 1); }

    std::int32_t code_of(Span span, std::uint64_t key) {
        const auto length = std::uint32_t(length_of(span));
        for (std::size_t at = home(key);; at = (at + 1) & (slots.size() - 1)) {
            Slot& slot = slots[at];
            if (slot.code < 0) {
                slot = {key, length, std::int32_t(distinct.size())};
                distinct.push_back(span);
                return slot.code;
            }
            if (slot.key != key || slot.length != length) continue;
            if (length <= 8 || view(buffer, distinct[slot.code]) == view(buffer, span)) return slot.code;
        }
    }

    void double_slots() {
        Flat<Slot> old(2 * slots.size());
        old.swap(slots);
        for (const Slot& slot : old) {
            if (slot.code < 0) continue;
            std::size_t at = home(slot.key);
            while (slots[at].code >= 0) at = (at + 1) & (slots.size() - 1);
            slots[at] = slot;
        }
    }

    void put_in_order(Interned& found) {
        const bool numerals = std::all_of(distinct.begin(), distinct.end(), [&](Span span) {
            const auto text = view(buffer, span);
            return std::all_of(text.begin(), text.end(), [](char letter) { return letter >= '0' && letter <= '9'; });
        });
        // What all texts begin with decides nothing, and would fill the 8 bytes that sort quickly.
        std::string_view shared = distinct.empty() ? std::string_view() : view(buffer, distinct[0]);
        for (Span span : distinct) {
            const auto text = view(buffer, span);
            const auto differs = std::mismatch(shared.begin(), shared.end(), text.begin(), text.end()).first;
            shared = shared.substr(0, differs - shared.begin());
        }
        slots.clear();
        for (Span span : distinct) {
            const auto length = std::uint32_t(numerals ? length_of(span) : 0);
            slots.push_back({prefix(view(buffer, span).substr(shared.size())), length, std::int32_t(slots.size())});
        }
        std::stable_sort(slots.begin(), slots.end(), [&](const Slot& one, const Slot& other) {
            if (one.length != other.length) return one.length < other.length;
            if (one.key != other.key) return one.key < other.key;
            return view(buffer, distinct[one.code]) < view(buffer, distinct[other.code]);
        });
        std::vector<std::int32_t> rank(slots.size());
        for (const Slot& slot : slots) {
            rank[slot.code] = std::int32_t(found.distinct.size());
            found.distinct.push_back(distinct[slot.code]);
        }
        for (std::int32_t& code : found.codes) code = rank[code];
    }
};

}  // namespace matchcore::text
