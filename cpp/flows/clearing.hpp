// The trades and the extreme prices of every period of a market.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "../sharing.hpp"
#include "batches.hpp"
#include "outsiders.hpp"
#include "period.hpp"
#include "price_range.hpp"
#include "simplex.hpp"

namespace matchcore {

template <class T> struct Trades {
    std::vector<std::int64_t> slots;  // increasing: period · m + edge
    std::vector<T> doubled;
};

// For each period, for each player.
template <class T> struct Prices {
    explicit Prices(std::size_t count) : high(count), low(count), doubled(count), partners(count), rivals(count) {}

    std::vector<T> high, low, doubled;
    std::vector<int> partners, rivals;
};

// One thread's means to clear periods.
template <class T> class Clearer {
public:
    // `members` is null if all players are.
    Clearer(const Market<T>& market, const bool* members, Pulse& pulse)
        : market_(market), period_(market), simplex_(pulse), range_(pulse) {
        period_.admit([&](int v) { return !members || members[v]; });
        if (members) outsiders_.emplace(market, members);
    }

    void clear(std::size_t period, Trades<T>& trades, Prices<T>& prices) {
        period_.build(period);
        const Basis<T>& solved = simplex_.solve(period_.network());
        range_.find(period_.network(), solved);
        add_trades(solved, period * market_.edges.m, trades);
        write_prices(period * market_.edges.n, prices);
    }

private:
    void add_trades(const Basis<T>& solved, std::int64_t first_slot, Trades<T>& trades) {
        flows_.clear();
        solved.each_trade([&](int edge, const Arc<T>& arc, const T& amount) {
            flows_.emplace_back(edge, period_.doubled(arc, amount));
        });
        std::sort(flows_.begin(), flows_.end(),
                  [](const auto& one, const auto& other) { return one.first < other.first; });
        for (const auto& [edge, doubled] : flows_) {
            const std::int64_t slot = first_slot + edge;
            if (trades.slots.empty() || trades.slots.back() != slot) {
                trades.slots.push_back(slot);
                trades.doubled.push_back(T(0));
            }
            trades.doubled.back() += doubled;
        }
    }

    void write_prices(std::size_t first, Prices<T>& prices) {
        for (int v = 0; v < market_.edges.n; ++v) {
            const int right = period_.right_copy(v);
            prices.high[first + v] = range_.high(v);
            prices.low[first + v] = range_.low(right);
            prices.doubled[first + v] = range_.high(v) + range_.low(right);
            prices.partners[first + v] = period_.player_of(range_.partner(v));
            prices.rivals[first + v] = period_.player_of(range_.rival(right));
        }
        if (outsiders_) outsiders_->price(period_.terms(), prices.doubled.data() + first);
    }

    const Market<T>& market_;
    Period<T> period_;
    Simplex<T> simplex_;
    PriceRange<T> range_;
    std::optional<Outsiders<T>> outsiders_;
    std::vector<std::pair<int, T>> flows_;  // edges and doubled amounts. A double cover can name an edge twice.
};

// Fills in `prices`. The listener is told how many periods are done.
template <class T>
Trades<T> clear_market(const Market<T>& market, const bool* members, Prices<T>& prices, unsigned threads,
                       const std::function<void(std::size_t)>& listener) {
    const Batches batches(market);
    std::vector<Trades<T>> parts(batches.count());
    Tasks tasks(batches.count());
    std::atomic<std::size_t> done{0};
    const auto work = [&](Pulse& pulse) {
        Clearer<T> clearer(market, members, pulse);
        for (std::size_t batch; tasks.take(batch);) {
            Trades<T> trades;
            batches.each_period(batch, pulse, [&](std::size_t period) { clearer.clear(period, trades, prices); });
            done += batches.size_of(batch);
            parts[batch] = std::move(trades);
        }
    };
    tasks.share(threads, [&] { listener(done); }, work);
    if (parts.size() == 1) return std::move(parts[0]);
    Trades<T> all;
    for (Trades<T>& part : parts) {
        all.slots.insert(all.slots.end(), part.slots.begin(), part.slots.end());
        all.doubled.insert(all.doubled.end(), part.doubled.begin(), part.doubled.end());
        part = {};
    }
    return all;
}

}  // namespace matchcore
