// The values of many coalitions of a market, each summed over the periods.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>
#include <vector>

#include "../sharing.hpp"
#include "batches.hpp"
#include "period.hpp"
#include "simplex.hpp"

namespace matchcore {

// Holds a sum of up to 2^63 products of two T.
template <class T> using Total = Wide<2 * sizeof(T) / 8 + 1>;

// Adds the product of two numbers ≥ 0. It works in digits of 32 bits, as C++ has no product wider than 64.
template <std::size_t N> void add_product(Wide<2 * N + 1>& total, const Wide<N>& one, const Wide<N>& other) {
    const auto digit = [](const Wide<N>& number, std::size_t at) {
        return number.words[at / 2] >> (at % 2 * 32) & 0xFFFFFFFF;
    };
    const auto add_at = [&](std::size_t word, std::uint64_t carry) {
        for (; carry; ++word) {
            total.words[word] += carry;
            carry = total.words[word] < carry;
        }
    };
    for (std::size_t i = 0; i < 2 * N; ++i)
        for (std::size_t j = 0; j < 2 * N && digit(one, i); ++j) {
            const std::uint64_t product = digit(one, i) * digit(other, j);
            add_at((i + j) / 2, (i + j) % 2 ? product << 32 : product);
            if ((i + j) % 2) add_at((i + j) / 2 + 1, product >> 32);
        }
}

struct Coalitions {
    const int* group_of;  // for each player
    const bool* rows;     // for each coalition, for each group
    std::size_t count, groups;
};

// The listener is told how many coalitions are done.
template <class T>
std::vector<Total<T>> doubled_values(const Market<T>& market, const Coalitions& coalitions, unsigned threads,
                                     const std::function<void(std::size_t)>& listener) {
    const Batches batches(market);
    std::vector<Total<T>> values(coalitions.count);
    std::mutex values_mutex;
    Tasks tasks(coalitions.count * batches.count());
    std::atomic<std::size_t> done{0};
    const auto work = [&](Pulse& pulse) {
        Period<T> period(market);
        Simplex<T> simplex(pulse);
        for (std::size_t task; tasks.take(task); ++done) {
            const std::size_t row = task / batches.count();
            period.admit([&](int v) { return coalitions.rows[row * coalitions.groups + coalitions.group_of[v]]; });
            Total<T> total;
            batches.each_period(task % batches.count(), pulse, [&](std::size_t at) {
                period.build(at);
                if (period.network().arcs.empty()) return;
                simplex.solve(period.network()).each_trade([&](int, const Arc<T>& arc, const T& amount) {
                    add_product<sizeof(T) / 8>(total, arc.weight, period.doubled(arc, amount));
                });
            });
            const std::lock_guard lock(values_mutex);
            values[row] += total;
        }
    };
    tasks.share(threads, [&] { listener(done / batches.count()); }, work);
    return values;
}

}  // namespace matchcore
