// The optimal dual of the bipartite double cover that has all left prices highest and all right ones lowest.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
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
        : graph_(graph), pulse_(pulse), prices_4x_(prices_4x), is_halved_(graph.size()) {
        const int n = graph.size();
        for (int v = 0; v < n; ++v)
            graph.each_arc(v, [&](int arc) {
                unreached_ = std::max(unreached_, graph.arcs[arc].weight_4x + T(1));
                is_halved_[v] |= graph.arcs[arc].halved;
            });
        for (int side : {LEFT, RIGHT}) {
            copies_[side].resize(n);
            pending_[side].resize(n + 1);
            std::iota(pending_[side].begin(), pending_[side].end(), 0);
            counts_[side] = n;
        }
        for (int v = 0; v < n; ++v) {
            const bool pinned = is_short[v] || graph.vertices[v].capacity == 0;
            copies_[LEFT][v].price_4x = pinned ? prices_4x[v] : prices_4x[v] + unreached_;
        }
    }

    ExtremePrices<T> run() {
        // Sweeps, whose loads overlap, are several times cheaper than Dijkstra's order, for as long as they converge.
        const std::size_t n = graph_.size();
        for (std::size_t before = 2 * n; 16 * counts_[RIGHT] < 15 * before;) {
            before = counts_[RIGHT];
            sweep<RIGHT>();
            sweep<LEFT>();
        }
        finish_by_distance();
        ExtremePrices<T> extremes{std::vector<T>(n), std::vector<T>(n), std::vector<int>(n), std::vector<int>(n)};
        for (std::size_t v = 0; v < n; ++v) {
            extremes.high_4x[v] = copies_[LEFT][v].price_4x;
            extremes.low_4x[v] = copies_[RIGHT][v].price_4x;
            extremes.partners[v] = copies_[LEFT][v].before;
            extremes.rivals[v] = copies_[RIGHT][v].before;
        }
        if constexpr (CHECKED) Invariants<T>::check(graph_, extremes);
        return extremes;
    }

private:
    struct Copy {
        T price_4x = 0;          // on the left it only falls, and on the right it only rises
        int before = NONE;       // who last moved it. Only a strict move counts, so these form no cycle.
        bool is_pending = true;  // its arcs have not been followed since then
    };

    T distance(int side, int v) const {
        return signed_by(side == LEFT ? 1 : -1, copies_[side][v].price_4x - prices_4x_[v]);
    }

    // The arcs among which are all residual arcs out of this copy.
    template <Side SIDE, class Visit> void each_way_out(int v, Visit visit) const {
        if (SIDE == LEFT || is_halved_[v]) graph_.each_arc(v, visit);
        else graph_.each_matched_arc(v, visit);
    }

    // Follows the residual arcs out of a copy. Reports each neighbour, whether it moved, and whether it was pending.
    // Which ones move cannot be foreseen, so no branch depends on that.
    template <Side SIDE, class Report> void leave(int v, Report report) {
        const T price_4x = copies_[SIDE][v].price_4x;
        copies_[SIDE][v].is_pending = false;
        pulse_.beat(8);
        each_way_out<SIDE>(v, [&](int index) {
            const auto& arc = graph_.arcs[index];
            Copy& far = copies_[!SIDE][arc.to];
            const T rest_4x = arc.weight_4x - price_4x;
            const bool is_residual = arc.halved | (arc.matched == SIDE), was_pending = far.is_pending;
            const bool moves = is_residual & (SIDE == LEFT ? rest_4x > far.price_4x : rest_4x < far.price_4x);
            far.price_4x += signed_by(moves, rest_4x - far.price_4x);
            far.before += moves * (v - far.before);
            far.is_pending = was_pending | moves;
            report(arc.to, moves, was_pending);
        });
    }

    template <Side SIDE> void sweep() {
        const int* from = pending_[SIDE].data();
        std::size_t count = counts_[!SIDE];
        for (std::size_t i = 0, size = counts_[SIDE]; i < size; ++i) {
            if (i + 12 < size) {
                prefetch(&graph_.vertices[from[i + 12]]);
                prefetch(&copies_[SIDE][from[i + 12]]);
                graph_.expect_arcs(from[i + 8]);
                each_way_out<SIDE>(from[i + 4], [&](int arc) { prefetch(&copies_[!SIDE][graph_.arcs[arc].to]); });
            }
            leave<SIDE>(from[i], [&](int next, bool moved, bool was_pending) {
                pending_[!SIDE][count] = next;
                count += moved & !was_pending;
            });
        }
        counts_[SIDE] = 0;
        counts_[!SIDE] = count;
    }

    // The sweeps leave only right copies pending.
    void finish_by_distance() {
        EventQueue<T, int> queue;
        const auto push = [&](int side, int v) { queue.push(distance(side, v), 2 * v + side); };
        for (std::size_t i = 0; i < counts_[RIGHT]; ++i) push(RIGHT, pending_[RIGHT][i]);
        for (int copy; queue.pop_before(unreached_, copy);) {
            const int v = copy >> 1, side = copy & 1;
            if (!copies_[side][v].is_pending) continue;
            const auto report = [&](int next, bool moved, bool) {
                if (moved) push(!side, next);
            };
            if (side == LEFT) leave<LEFT>(v, report);
            else leave<RIGHT>(v, report);
        }
    }

    const MatchedGraph<T>& graph_;
    Pulse& pulse_;
    const std::vector<T>& prices_4x_;
    std::vector<char> is_halved_;  // the vertices of odd cycles
    T unreached_ = 1;              // above every weight, and so above every distance
    Flat<Copy> copies_[2];
    Flat<int> pending_[2];  // the first `counts_` of each side, with one place to spare
    std::size_t counts_[2];
};

}  // namespace matchcore
