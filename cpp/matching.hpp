// Maximum-weight b-matching: the fractional problem first, then blossoms for the odd cycles that it leaves.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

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
public:
    Matcher(const Problem<T>& problem, Pulse& pulse)
        : problem_(problem), pulse_(pulse), network_(problem), search_(network_, pulse) {}

    void start_cold() {
        for (int v = 0; v < problem_.n; ++v)
            network_.each_arc(v, [&](int arc) { price(v) = std::max(price(v), network_.arcs[arc].weight >> 1); });
    }

    // Keeps what it can of a similar problem's relaxation. Any prices ≥ 0 and any halves give the right answer.
    void start_from(const T* prices, const std::int8_t* halves) {
        for (int v = 0; v < problem_.n; ++v)
            if (network_.vertices[v].begin < network_.vertices[v].end) price(v) = twice(prices[v] >> 1);
        for (int e = 0; e < problem_.m; ++e) {
            const int arc = network_.arc_of[e], u = problem_.tail[e], v = problem_.head[e];
            if (arc == NONE) continue;
            const T unpaid = network_.arcs[arc].weight - price(u) - price(v);
            if (halves[e] == 2 && network_.vertices[u].missing > (u == v) && network_.vertices[v].missing > 0)
                network_.set_matched(arc, true);
            else if (unpaid > T(0))
                price(u) += u == v ? unpaid >> 1 : unpaid;
        }
        for (int v = 0; v < problem_.n; ++v)
            network_.each_matched_arc(v, [&](int arc) {
                if (price(v) + price(network_.arcs[arc].to) > network_.arcs[arc].weight) network_.set_matched(arc, false);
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
        for (int e = 0; e < problem_.m; ++e)
            if (const int arc = network_.arc_of[e]; arc != NONE)
                relaxation.halves[e] = network_.arcs[arc].halved ? 1 : 2 * network_.arcs[arc].matched;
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

    void keep_roots(std::vector<int>& roots) const {
        roots.erase(std::remove_if(roots.begin(), roots.end(), [&](int v) { return !search_.is_root(v); }), roots.end());
    }

    // Most roots are settled by a small search of their own, which stays in the cache. The rest search together,
    // one connected component at a time.
    void clear_roots() {
        std::vector<int> roots(problem_.n);
        std::iota(roots.begin(), roots.end(), 0);
        const std::size_t mean_degree = network_.arcs.size() / std::max(problem_.n, 1) + 1;
        for (const std::size_t vertices : {16, 256}) {
            for (std::size_t i = 0; i < roots.size(); ++i) {
                if (i + 2 < roots.size()) search_.expect(roots[i + 2]);
                while (search_.is_root(roots[i]) && search_.search_from(roots[i], vertices * mean_degree)) {}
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
    std::vector<int> component_;
};

}  // namespace matchcore
