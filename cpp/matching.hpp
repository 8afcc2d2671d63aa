// Maximum-weight b-matching: the fractional problem first, then blossoms for the odd cycles that it leaves.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "auction.hpp"
#include "balance.hpp"
#include "extreme_prices.hpp"
#include "forest.hpp"
#include "optimum.hpp"
#include "tight_prices.hpp"

namespace matchcore {

template <class T> struct Relaxation {
    std::vector<std::int8_t> halves;  // twice x, for each edge
    std::vector<T> prices_4x;
    ExtremePrices<T> extremes;  // if asked for
};

template <class T> struct Problem {
    EdgeList edges;
    const int* capacity;
    const T* weight;
    const T* start_prices_4x;  // a guess at the relaxation; both null for none
    const std::int8_t* start_halves;
    bool with_extremes, whole;
};

template <class T> struct Answer {
    Relaxation<T> relaxation;
    Optimum<T> optimum;  // if a whole matching is asked for
};

// Solves one problem. `GrowingMatcher` builds on its steps to solve many.
template <class T> class Matcher {
protected:
    static constexpr std::size_t LARGE_CAPACITY = 16;
    static constexpr std::size_t LEAST_REACH = 16, SHORT_REACH = 128,
                                 MOST_REACH = 4096;  // of a lone search, in vertices

public:
    Matcher(const Problem<T>& problem, Pulse& pulse)
        : problem_(problem), edges_(problem.edges), pulse_(pulse), graph_(edges_, problem.capacity, problem.weight),
          forest_(graph_, pulse) {
        for (int v = 0; v < edges_.n; ++v)
            typical_capacity_ += std::size_t(graph_.degree(v)) * std::min(graph_.degree(v), problem.capacity[v]);
        typical_capacity_ /= graph_.arcs.size() + 1;
    }

    Answer<T> run() && {
        if (problem_.start_prices_4x) start_from(problem_.start_prices_4x, problem_.start_halves);
        else start_cold();
        Relaxation<T> relaxation = relax();
        return {std::move(relaxation), problem_.whole ? round() : Optimum<T>()};
    }

protected:
    void start_cold() {
        if (typical_capacity_ >= LARGE_CAPACITY) {
            const std::size_t sweeps = std::min<std::size_t>(typical_capacity_ / 2, 200);
            return start_from(Balancer<T>(graph_, pulse_).prices_4x(sweeps).data(), nullptr);
        }
        Flat<T> prices_4x(edges_.n);
        int largest_capacity = 0;
        for (int v = 0; v < edges_.n; ++v) {
            T heaviest_4x = 0;
            graph_.each_arc(v, [&](int arc) { heaviest_4x = std::max(heaviest_4x, graph_.arcs[arc].weight_4x); });
            prices_4x[v] = heaviest_4x >> 1;
            largest_capacity = std::max(largest_capacity, graph_.vertices[v].capacity);
        }
        const auto differ = [](const auto& one, const auto& other) { return one.weight_4x != other.weight_4x; };
        if (std::adjacent_find(graph_.arcs.begin(), graph_.arcs.end(), differ) != graph_.arcs.end())
            TightPrices<T>(graph_).write(prices_4x);
        if constexpr (IS_NARROW<T>) {
            if (largest_capacity == 1) Auction<T, 1>(graph_, prices_4x, pulse_).run();
            if (largest_capacity == 2) Auction<T, 2>(graph_, prices_4x, pulse_).run();
        }
        for (int v = 0; v < edges_.n; ++v) price_4x(v) = prices_4x[v];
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

    Relaxation<T> relax() {
        clear_roots();
        auto& blossoms = forest_.blossoms;
        Relaxation<T> relaxation{std::vector<std::int8_t>(edges_.m), std::vector<T>(edges_.n), {}};
        std::vector<char> is_short(edges_.n);
        for (int v = 0; v < edges_.n; ++v) {
            relaxation.prices_4x[v] = blossoms.price_4x(v);
            is_short[v] = graph_.vertices[v].missing > 0 && blossoms.top(v) == v;
        }
        for (int v = 0; v < edges_.n; ++v)
            graph_.each_matched_arc(v, [&](int arc) { relaxation.halves[graph_.end_of[arc] / 2] = 2; });
        // The odd cycles stay shrunk. Their bases lack a partner, and are the roots of the whole phase.
        for (int node = blossoms.n; node < blossoms.count(); ++node) {
            if (!blossoms.is_top(node)) continue;
            for (int arc : blossoms.blossom(node).cycle) {
                graph_.arcs[arc].halved = graph_.arcs[graph_.twin(arc)].halved = 1;
                relaxation.halves[graph_.end_of[arc] / 2] = 1;
            }
        }
        if (problem_.with_extremes)
            relaxation.extremes = PriceSpreader<T>(graph_, relaxation.prices_4x, is_short, pulse_).run();
        return relaxation;
    }

    Optimum<T> round() {
        forest_.fractional = false;
        clear_roots();
        return OptimumReader<T>(graph_, forest_.blossoms).read(edges_.m);
    }

    // Before the first search there is no blossom, so a price is its centre.
    T& price_4x(int v) { return forest_.blossoms.duals[v].centre_4x; }
    T unpaid_4x(int arc, int u, int v) { return graph_.arcs[arc].weight_4x - price_4x(u) - price_4x(v); }
    bool has_room(int u, int v) const {
        return graph_.vertices[u].missing > (u == v) && graph_.vertices[v].missing > 0;
    }

    template <class Visit> void each_edge(Visit visit) {
        for (int v = 0; v < edges_.n; ++v)
            graph_.each_arc(v, [&](int arc) {
                if (arc < graph_.twin(arc)) visit(graph_.end_of[arc] / 2, arc, v, graph_.arcs[arc].to);
            });
    }

    void keep_roots(std::vector<int>& roots) const {
        const auto is_settled = [&](int v) { return !forest_.is_root(v); };
        roots.erase(std::remove_if(roots.begin(), roots.end(), is_settled), roots.end());
    }

    // Each root searches alone, within a reach that shrinks while searches fail, and grows while they succeed.
    // With large capacities trees would keep crossing, so no search gives up; nor does that of the only root.
    void search_alone(std::vector<int>& roots, std::size_t most) {
        const bool persists = typical_capacity_ >= LARGE_CAPACITY || roots.size() == 1;
        const std::size_t mean_degree = graph_.arcs.size() / std::max(edges_.n, 1) + 1;
        most = std::clamp<std::size_t>(edges_.n / 8, LEAST_REACH, most);
        std::size_t reach = most;
        for (std::size_t i = 0; i < roots.size(); ++i) {
            if (i + 6 < roots.size()) prefetch(&graph_.vertices[roots[i + 6]]);
            if (i + 4 < roots.size()) graph_.expect_arcs(roots[i + 4]);
            if (i + 2 < roots.size()) forest_.expect(roots[i + 2]);
            for (bool augmented = true; augmented && forest_.is_root(roots[i]);) {
                augmented = forest_.search_from(roots[i], persists ? SIZE_MAX : reach * mean_degree);
                reach = std::clamp(augmented ? reach + reach / 8 : reach / 2, LEAST_REACH, most);
            }
        }
        keep_roots(roots);
    }

    // Most roots are settled by a search of their own. The rest search together, one connected component at a time.
    void clear_roots() {
        std::vector<int> roots;
        for (int v = 0; v < edges_.n; ++v)
            if (forest_.is_root(v)) roots.push_back(v);
        // A search scans each blossom that it meets, so short searches go first, while blossoms are still small.
        if (!forest_.fractional) search_alone(roots, SHORT_REACH);
        search_alone(roots, MOST_REACH);
        if (!roots.empty() && component_.empty()) component_ = components(edges_);
        std::stable_sort(roots.begin(), roots.end(), [&](int u, int v) { return component_[u] < component_[v]; });
        for (auto first = roots.begin(), last = first; first != roots.end(); first = last) {
            last = std::find_if(first, roots.end(), [&](int v) { return component_[v] != component_[*first]; });
            for (std::vector<int> batch(first, last); !batch.empty(); keep_roots(batch)) forest_.search_from_all(batch);
        }
        if constexpr (CHECKED) Invariants<T>::check_optimal(forest_);
    }

    const Problem<T> problem_;
    const EdgeList edges_;
    Pulse& pulse_;
    MatchedGraph<T> graph_;
    AlternatingForest<T> forest_;
    std::size_t typical_capacity_ = 0;  // the mean over all arcs, of the vertex that they leave
    std::vector<int> component_;        // of each vertex; empty until needed
};

}  // namespace matchcore
