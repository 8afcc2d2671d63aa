// Maximum-weight b-matching: the fractional problem first, then blossoms for the odd cycles that it leaves.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "balance.hpp"
#include "components.hpp"
#include "extreme_prices.hpp"
#include "optimum.hpp"
#include "search.hpp"

namespace matchcore {

template <class T>
struct Relaxation {
    std::vector<std::int8_t> halves;  // 2x for each edge
    std::vector<T> prices;            // four times their true size
    ExtremePrices<T> extremes;        // if asked for
};

// Call `start_cold` or `start_from`, then `relax`, then `round` if a whole matching is wanted.
template <class T>
class Matcher {
    static constexpr std::size_t LARGE_CAPACITY = 16;

public:
    Matcher(const Problem<T>& problem, Pulse& pulse)
        : problem_(problem), pulse_(pulse), network_(problem), search_(network_, pulse) {
        for (int v = 0; v < problem.n; ++v)
            typical_capacity_ += std::size_t(network_.degree(v)) * std::min(network_.degree(v), problem.capacity[v]);
        typical_capacity_ /= network_.arcs.size() + 1;
    }

    void start_cold() {
        if (typical_capacity_ >= LARGE_CAPACITY) {
            const std::size_t sweeps = std::min<std::size_t>(typical_capacity_ / 2, 200);
            return start_from(Balancer<T>(network_, pulse_).prices(sweeps).data(), nullptr);
        }
        for (int v = 0; v < problem_.n; ++v)
            network_.each_arc(v, [&](int arc) { price(v) = std::max(price(v), network_.arcs[arc].weight >> 1); });
    }

    // Keeps what it can of a similar problem's relaxation. Any prices ≥ 0, and any halves or none, give the right answer.
    void start_from(const T* prices, const std::int8_t* halves) {
        for (int v = 0; v < problem_.n; ++v)
            if (network_.vertices[v].begin < network_.vertices[v].end) price(v) = twice(prices[v] >> 1);
        each_edge([&](int e, int arc, int u, int v) {
            const T owed = unpaid(arc, u, v);
            if ((halves ? halves[e] == 2 : owed > T(0)) && has_room(u, v)) network_.set_matched(arc, true);
            else if (owed > T(0)) price(problem_.capacity[u] <= problem_.capacity[v] ? u : v) += owed;
        });
        for (int v = 0; v < problem_.n; ++v)
            network_.each_matched_arc(v, [&](int arc) {
                if (unpaid(arc, v, network_.arcs[arc].to) < T(0)) network_.set_matched(arc, false);
            });
        if (halves) return;
        each_edge([&](int, int arc, int u, int v) {
            if (!network_.arcs[arc].matched && unpaid(arc, u, v) == T(0) && has_room(u, v)) network_.set_matched(arc, true);
        });
    }

    Relaxation<T> relax(bool with_extremes) {
        clear_roots();
        auto& blossoms = search_.blossoms;
        Relaxation<T> relaxation{std::vector<std::int8_t>(problem_.m), std::vector<T>(problem_.n), {}};
        std::vector<char> is_short(problem_.n);
        for (int v = 0; v < problem_.n; ++v) {
            relaxation.prices[v] = blossoms.price(v);
            is_short[v] = network_.vertices[v].missing > 0 && blossoms.top(v) == v;
        }
        for (int node = blossoms.n; node < blossoms.count(); ++node) {
            if (!blossoms.is_top(node)) continue;
            for (int arc : blossoms.blossom(node).cycle) network_.arcs[arc].halved = network_.arcs[network_.twin(arc)].halved = 1;
            blossoms.expand(node);
        }
        each_edge([&](int e, int arc, int, int) {
            relaxation.halves[e] = network_.arcs[arc].halved ? 1 : 2 * network_.arcs[arc].matched;
        });
        if (with_extremes) relaxation.extremes = PriceSpreader<T>(network_, relaxation.prices, is_short, pulse_).run();
        return relaxation;
    }

    Optimum<T> round() {
        search_.fractional = false;
        clear_roots();
        return read_optimum(problem_, network_, search_.blossoms);
    }

private:
    T& price(int v) { return search_.blossoms.duals[v].centre; }
    T unpaid(int arc, int u, int v) { return network_.arcs[arc].weight - price(u) - price(v); }
    bool has_room(int u, int v) const { return network_.vertices[u].missing > (u == v) && network_.vertices[v].missing > 0; }

    template <class Visit>
    void each_edge(Visit visit) {
        for (int e = 0; e < problem_.m; ++e)
            if (network_.arc_of[e] != NONE) visit(e, network_.arc_of[e], problem_.tail[e], problem_.head[e]);
    }

    void keep_roots(std::vector<int>& roots) const {
        roots.erase(std::remove_if(roots.begin(), roots.end(), [&](int v) { return !search_.is_root(v); }), roots.end());
    }

    // Most roots are settled by a small search of their own, which stays in the cache. The rest search together,
    // one connected component at a time. With large capacities trees would keep crossing, so each searches alone.
    void clear_roots() {
        std::vector<int> roots(problem_.n);
        std::iota(roots.begin(), roots.end(), 0);
        const std::size_t mean_degree = network_.arcs.size() / std::max(problem_.n, 1) + 1;
        for (const std::size_t vertices : {16, 256}) {
            const std::size_t budget = typical_capacity_ >= LARGE_CAPACITY ? SIZE_MAX : vertices * mean_degree;
            for (std::size_t i = 0; i < roots.size(); ++i) {
                if (i + 2 < roots.size()) search_.expect(roots[i + 2]);
                while (search_.is_root(roots[i]) && search_.search_from(roots[i], budget)) {}
            }
            keep_roots(roots);
        }
        if (roots.empty()) return;
        if (component_.empty()) component_ = components(problem_.n, problem_.m, problem_.tail, problem_.head);
        std::stable_sort(roots.begin(), roots.end(), [&](int u, int v) { return component_[u] < component_[v]; });
        for (auto first = roots.begin(), last = first; first != roots.end(); first = last) {
            last = std::find_if(first, roots.end(), [&](int v) { return component_[v] != component_[*first]; });
            for (std::vector<int> batch(first, last); !batch.empty(); keep_roots(batch)) search_.search_from_all(batch);
        }
    }

    const Problem<T> problem_;
    Pulse& pulse_;
    Network<T> network_;
    Search<T> search_;
    std::size_t typical_capacity_ = 0;  // the mean over all arcs, of the vertex that they leave
    std::vector<int> component_;
};

}  // namespace matchcore
