// The optimal dual of the bipartite double cover that has all left prices highest and all right ones lowest.
#pragma once

#include <vector>

#include "events.hpp"
#include "matched_graph.hpp"
#include "pulse.hpp"

namespace matchcore {

template <class T> struct ExtremePrices {
    std::vector<T> high_4x, low_4x;
    // For each vertex, the neighbour before its left copy on a shortest path, and that before its right copy; or NONE.
    std::vector<int> partners, rivals;
};

// A left price rises, and a right price falls, by its distance in the residual graph of the optimal flow.
template <class T> class PriceSpreader {
    enum Side { LEFT, RIGHT };

public:
    // `prices_4x` is optimal for both copies of a vertex. `is_short` marks those that the optimum leaves unfilled.
    PriceSpreader(const MatchedGraph<T>& graph, const std::vector<T>& prices_4x, const std::vector<char>& is_short,
                  Pulse& pulse)
        : graph_(graph), pulse_(pulse), copies_(graph.size()), pending_(2 * graph.size(), true) {
        for (const auto& arc : graph.arcs) unreached_ = std::max(unreached_, arc.weight_4x + T(1));
        for (int v = 0; v < graph.size(); ++v) {
            const bool pinned = is_short[v] || graph.vertices[v].capacity == 0;
            copies_[v] = {prices_4x[v], {pinned ? T(0) : unreached_, prices_4x[v]}, {NONE, NONE}};
        }
    }

    ExtremePrices<T> run() {
        // Sweeps in the order of memory are several times cheaper than Dijkstra's order, for as long as they converge.
        for (std::size_t before = 3 * pending_.size(), visited; (visited = sweep()) < before * 7 / 8;) before = visited;
        finish_by_distance();
        const std::size_t n = copies_.size();
        ExtremePrices<T> extremes{std::vector<T>(n), std::vector<T>(n), std::vector<int>(n), std::vector<int>(n)};
        for (std::size_t v = 0; v < n; ++v) {
            extremes.high_4x[v] = copies_[v].price_4x + copies_[v].shift_4x[LEFT];
            extremes.low_4x[v] = copies_[v].price_4x - copies_[v].shift_4x[RIGHT];
            extremes.partners[v] = copies_[v].before[LEFT];
            extremes.rivals[v] = copies_[v].before[RIGHT];
        }
        if constexpr (CHECKED) Invariants<T>::check(graph_, extremes);
        return extremes;
    }

private:
    struct Copies {
        T price_4x, shift_4x[2];  // each shift only falls, toward that copy's distance
        int before[2];            // who last lowered each shift. Only a strict fall counts, so these form no cycle.
    };

    // Follows the residual arcs out of copy 2v + side, and reports each copy that gets nearer.
    template <class Nearer> void leave(int copy, Nearer nearer) {
        const int v = copy >> 1, side = copy & 1;
        const T price = copies_[v].price_4x, shift = copies_[v].shift_4x[side];
        pending_[copy] = false;
        pulse_.beat(8);
        graph_.each_arc(v, [&](int index) {
            const auto& arc = graph_.arcs[index];
            if (!arc.halved && arc.matched != side) return;
            Copies& far = copies_[arc.to];
            const T slack = price + far.price_4x - arc.weight_4x;
            const T distance = side == LEFT ? shift + slack : shift - slack;
            if (distance >= far.shift_4x[!side]) return;
            far.shift_4x[!side] = distance;
            far.before[!side] = v;
            pending_[2 * arc.to + !side] = true;
            nearer(2 * arc.to + !side, distance);
        });
    }

    std::size_t sweep() {
        std::size_t visited = 0;
        const int n = graph_.size();
        for (int side : {RIGHT, LEFT})
            for (int v = 0; v < n; ++v) {
                if (v + 8 < n && pending_[2 * (v + 8) + side])
                    graph_.each_arc(v + 8, [&](int arc) { prefetch(&copies_[graph_.arcs[arc].to]); });
                if (!pending_[2 * v + side]) continue;
                leave(2 * v + side, [](int, const T&) {});
                ++visited;
            }
        return visited;
    }

    void finish_by_distance() {
        EventQueue<T, int> queue;
        for (int copy = 0; copy < static_cast<int>(pending_.size()); ++copy)
            if (pending_[copy]) queue.push(copies_[copy >> 1].shift_4x[copy & 1], copy);
        for (int copy; queue.pop_before(unreached_, copy);)
            if (pending_[copy]) leave(copy, [&](int next, const T& distance) { queue.push(distance, next); });
    }

    const MatchedGraph<T>& graph_;
    Pulse& pulse_;
    T unreached_ = 1;  // above every weight, and so above every distance
    Flat<Copies> copies_;
    Flat<char> pending_;  // copies whose arcs have not been followed since they last got nearer
};

}  // namespace matchcore
