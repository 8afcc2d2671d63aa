// Among the optimal duals of the bipartite double cover, the one with all left prices highest and all right ones lowest.
#pragma once

#include <vector>

#include "events.hpp"
#include "network.hpp"
#include "pulse.hpp"

namespace matchcore {

template <class T>
struct ExtremePrices {
    std::vector<T> high, low;
};

// A left price rises, and a right price falls, by its distance in the residual graph of the optimal flow.
template <class T>
class PriceSpreader {
    enum Side { LEFT, RIGHT };

public:
    // `price` is optimal for both copies of a vertex. `is_short` marks those below capacity in the fractional optimum.
    PriceSpreader(const Network<T>& network, const std::vector<T>& price, const std::vector<char>& is_short, Pulse& pulse)
        : network_(network), pulse_(pulse), copies_(network.size()), pending_(2 * network.size(), true) {
        for (const auto& arc : network.arcs) unreached_ = std::max(unreached_, arc.weight + T(1));
        for (int v = 0; v < network.size(); ++v) {
            const bool pinned = is_short[v] || network.vertices[v].capacity == 0;
            copies_[v] = {price[v], {pinned ? T(0) : unreached_, price[v]}};
        }
    }

    ExtremePrices<T> run() {
        // Sweeps in the order of memory are several times cheaper than Dijkstra's order, for as long as they converge.
        for (std::size_t before = 3 * pending_.size(), visited; (visited = sweep()) < before * 7 / 8;) before = visited;
        finish_by_distance();
        ExtremePrices<T> extremes;
        extremes.high.reserve(copies_.size()), extremes.low.reserve(copies_.size());
        for (const Copies& copies : copies_) {
            extremes.high.push_back(copies.price + copies.shift[LEFT]);
            extremes.low.push_back(copies.price - copies.shift[RIGHT]);
        }
        return extremes;
    }

private:
    struct Copies {
        T price, shift[2];
    };

    // Follows the residual arcs out of copy 2v + side, and reports each copy that gets nearer.
    template <class Nearer>
    void leave(int copy, Nearer nearer) {
        const int v = copy >> 1, side = copy & 1;
        const T price = copies_[v].price, shift = copies_[v].shift[side];
        pending_[copy] = false, pulse_.beat(8);
        network_.each_arc(v, [&](int index) {
            const auto& arc = network_.arcs[index];
            if (!arc.halved && arc.matched != side) return;
            Copies& far = copies_[arc.to];
            const T slack = price + far.price - arc.weight, distance = side == LEFT ? shift + slack : shift - slack;
            if (distance >= far.shift[!side]) return;
            far.shift[!side] = distance, pending_[2 * arc.to + !side] = true;
            nearer(2 * arc.to + !side, distance);
        });
    }

    std::size_t sweep() {
        std::size_t visited = 0;
        const int n = network_.size();
        for (int side : {RIGHT, LEFT})
            for (int v = 0; v < n; ++v) {
                if (v + 8 < n && pending_[2 * (v + 8) + side])
                    network_.each_arc(v + 8, [&](int arc) { prefetch(&copies_[network_.arcs[arc].to]); });
                if (pending_[2 * v + side]) leave(2 * v + side, [](int, const T&) {}), ++visited;
            }
        return visited;
    }

    void finish_by_distance() {
        Events<T, int> queue;
        for (int copy = 0; copy < static_cast<int>(pending_.size()); ++copy)
            if (pending_[copy]) queue.push(copies_[copy >> 1].shift[copy & 1], copy);
        for (int copy; queue.pop_before(unreached_, copy);)
            if (pending_[copy]) leave(copy, [&](int next, const T& distance) { queue.push(distance, next); });
    }

    const Network<T>& network_;
    Pulse& pulse_;
    T unreached_ = 1;
    Flat<Copies> copies_;
    Flat<char> pending_;  // copies whose arcs have not been followed since they last got nearer
};

}  // namespace matchcore
