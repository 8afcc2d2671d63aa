// Extends a coalition's prices to the other players, so that they bound the value of larger coalitions well.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "../wide.hpp"
#include "market.hpp"

namespace matchcore {

template <class T> class Outsiders {
public:
    Outsiders(const Market<T>& market, const bool* is_member) : market_(market), starts_(market.edges.n + 2) {
        const auto each_end = [&](auto visit) {
            for (int e = 0; e < market.edges.m; ++e)
                for (const int v : {market.edges.tail[e], market.edges.head[e]})
                    if (!is_member[v]) visit(v, e);
        };
        each_end([&](int v, int) { ++starts_[v + 2]; });
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        edges_.resize(starts_.back());
        each_end([&](int v, int e) { edges_[starts_[v + 1]++] = e; });
        for (int v = 0; v < market.edges.n; ++v)
            if (!is_member[v]) order_.push_back(v);
    }

    // A price costs its player's quantity, so the largest go first. Each pays what its edges to earlier ones still
    // lack.
    void price(const Terms<T>& terms, T* doubled_prices) {
        const T* amounts = terms.amounts;
        std::sort(order_.begin(), order_.end(), [&](int u, int v) {
            const T one = magnitude(amounts[u]), other = magnitude(amounts[v]);
            return one != other ? one > other : u < v;
        });
        for (const int v : order_) doubled_prices[v] = T(-1);
        for (const int v : order_)
            doubled_prices[v] = amounts[v] == T(0) ? T(0) : least_price(v, terms, doubled_prices);
    }

private:
    T least_price(int v, const Terms<T>& terms, const T* doubled_prices) const {
        const T quantity = magnitude(terms.amounts[v]);
        const bool wants_surplus = !market_.net || terms.amounts[v] < T(0);
        T price(0);
        for (int at = starts_[v]; at < starts_[v + 1]; ++at) {
            const int e = edges_[at], u = market_.edges.tail[e] + market_.edges.head[e] - v;
            const bool fits = wants_surplus ? terms.amounts[u] > T(0) : terms.amounts[u] < T(0);
            const bool is_narrow = terms.limits && terms.limits[e] >= T(0) && terms.limits[e] < quantity;
            const bool counts = fits & !is_narrow & (doubled_prices[u] >= T(0));
            price = std::max(price, signed_by(counts, twice(terms.weights[e]) - doubled_prices[u]));
        }
        return price;
    }

    const Market<T>& market_;
    std::vector<int> starts_, edges_;  // the edges at each outsider
    std::vector<int> order_;
};

}  // namespace matchcore
