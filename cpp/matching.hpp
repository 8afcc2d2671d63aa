// Maximum-weight b-matching: the fractional problem first, then blossoms for the odd cycles that it leaves.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "balance.hpp"
#include "extreme_prices.hpp"
#include "forest.hpp"
#include "optimum.hpp"

namespace matchcore {

template <class T> struct Relaxation {
    std::vector<std::int8_t> halves;  // twice x, for each edge
    std::vector<T> prices_4x;
    ExtremePrices<T> extremes;  // if asked for
};

// Call `start_cold` or `start_from`, then `relax`, then `round` if a whole matching is wanted.
template <class T> class Matcher {
    static constexpr std::size_t LARGE_CAPACITY = 16;

public:
    Matcher(EdgeList edges, const int* capacity, const T* weight, Pulse& pulse)
        : edges_(edges), pulse_(pulse), graph_(edges, capacity, weight), forest_(graph_, pulse) {
        for (int v = 0; v < edges.n; ++v)
            typical_capacity_ += std::size_t(graph_.degree(v)) * std::min(graph_.degree(v), capacity[v]);
        typical_capacity_ /= graph_.arcs.size() + 1;
    }

    void start_cold() {
        if (typical_capacity_ >= LARGE_CAPACITY) {
            const std::size_t sweeps = std::min<std::size_t>(typical_capacity_ / 2, 200);
            return start_from(Balancer<T>(graph_, pulse_).prices_4x(sweeps).data(), nullptr);
        }
        for (int v = 0; v < edges_.n; ++v)
            graph_.each_arc(v, [&](int arc) { price_4x(v) = std::max(price_4x(v), graph_.arcs[arc].weight_4x >> 1); });
    }

    // Keeps what it can of a similar problem's relaxation. Any prices ≥ 0 will do, and any halves or none.
    void start_from(const T* prices_4x, const std::int8_t* halves) {
        for (int v = 0; v < edges_.n; ++v)
            if (graph_.degree(v) > 0) price_4x(v) = twice(prices_4x[v] >> 1);  // even, as the first phase needs
        each_edge([&](int e, int arc, int u, int v) {
            const T owed = unpaid_4x(arc, u, v);
            if ((halves ? halves[e] == 2 : owed > T(0)) && has_room(u, v)) graph_.set_matched(arc, true);
            else if (owed > T(0)) price_4x(graph_.vertices[u].capacity <= graph_.vertices[v].capacity ? u : v) += owed;
        });
        for (int v = 0; v < edges_.n; ++v)
            graph_.each_matched_arc(v, [&](int arc) {
                if (unpaid_4x(arc, v, graph_.arcs[arc].to) < T(0)) graph_.set_matched(arc, false);
            });
        if (halves) return;
        each_edge([&](int, int arc, int u, int v) {
            if (!graph_.arcs[arc].matched && unpaid_4x(arc, u, v) == T(0) && has_room(u, v))
                graph_.set_matched(arc, true);
        });
    }

    Relaxation<T> relax(bool with_extremes) {
        clear_roots();
        auto& blossoms = forest_.blossoms;
        Relaxation<T> relaxation{std::vector<std::int8_t>(edges_.m), std::vector<T>(edges_.n), {}};
        std::vector<char> is_short(edges_.n);
        for (int v = 0; v < edges_.n; ++v) {
            relaxation.prices_4x[v] = blossoms.price_4x(v);
            is_short[v] = graph_.vertices[v].missing > 0 && blossoms.top(v) == v;
        }
        for (int node = blossoms.n; node < blossoms.count(); ++node) {
            if (!blossoms.is_top(node)) continue;
            for (int arc : blossoms.blossom(node).cycle)
                graph_.arcs[arc].halved = graph_.arcs[graph_.twin(arc)].halved = 1;
            blossoms.expand(node);
        }
        each_edge([&](int e, int arc, int, int) {
            relaxation.halves[e] = graph_.arcs[arc].halved ? 1 : 2 * graph_.arcs[arc].matched;
        });
        if (with_extremes) relaxation.extremes = PriceSpreader<T>(graph_, relaxation.prices_4x, is_short, pulse_).run();
        return relaxation;
    }

    Optimum<T> round() {
        forest_.fractional = false;
        clear_roots();
        return OptimumReader<T>(graph_, forest_.blossoms).read(edges_);
    }

private:
    // Before the first search there is no blossom, so a price is its centre.
    T& price_4x(int v) { return forest_.blossoms.duals[v].centre_4x; }
    T unpaid_4x(int arc, int u, int v) { return graph_.arcs[arc].weight_4x - price_4x(u) - price_4x(v); }
    bool has_room(int u, int v) const {
        return graph_.vertices[u].missing > (u == v) && graph_.vertices[v].missing > 0;
    }

    template <class Visit> void each_edge(Visit visit) {
        for (int e = 0; e < edges_.m; ++e)
            if (graph_.arc_of[e] != NONE) visit(e, graph_.arc_of[e], edges_.tail[e], edges_.head[e]);
    }

    void keep_roots(std::vector<int>& roots) const {
        const auto is_settled = [&](int v) { return !forest_.is_root(v); };
        roots.erase(std::remove_if(roots.begin(), roots.end(), is_settled), roots.end());
    }

    // Most roots are settled by a small search of their own, which stays in the cache. The rest search together,
    // one connected component at a time. With large capacities trees would keep crossing, so each searches alone.
    void clear_roots() {
        std::vector<int> roots(edges_.n);
        std::iota(roots.begin(), roots.end(), 0);
        const std::size_t mean_degree = graph_.arcs.size() / std::max(edges_.n, 1) + 1;
        for (const std::size_t vertices : {16, 256}) {
            const std::size_t budget = typical_capacity_ >= LARGE_CAPACITY ? SIZE_MAX : vertices * mean_degree;
            for (std::size_t i = 0; i < roots.size(); ++i) {
                if (i + 2 < roots.size()) forest_.expect(roots[i + 2]);
                while (forest_.is_root(roots[i]) && forest_.search_from(roots[i], budget)) {}
            }
            keep_roots(roots);
        }
        if (!roots.empty() && component_.empty()) component_ = components(edges_);
        std::stable_sort(roots.begin(), roots.end(), [&](int u, int v) { return component_[u] < component_[v]; });
        for (auto first = roots.begin(), last = first; first != roots.end(); first = last) {
            last = std::find_if(first, roots.end(), [&](int v) { return component_[v] != component_[*first]; });
            for (std::vector<int> batch(first, last); !batch.empty(); keep_roots(batch)) forest_.search_from_all(batch);
        }
        if constexpr (CHECKED) Invariants<T>::check_optimal(forest_);
    }

    const EdgeList edges_;
    Pulse& pulse_;
    MatchedGraph<T> graph_;
    AlternatingForest<T> forest_;
    std::size_t typical_capacity_ = 0;  // the mean over all arcs, of the vertex that they leave
    std::vector<int> component_;        // of each vertex; empty until needed
};

}  // namespace matchcore
