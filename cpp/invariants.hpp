// Tests of the invariants that the other files state. A broken one reaches Python as a RuntimeError that names it.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <vector>

#include "light_cuts.hpp"
#include "matching.hpp"

namespace matchcore {

template <class T> struct Invariants {
    using Reader = OptimumReader<T>;

    static void require(bool holds, const char* invariant) {
        if (!holds) throw std::logic_error(std::string("broken invariant: ") + invariant);
    }

    // A check reads the whole graph, so the larger that is, the more steps pass between checks.
    static bool is_due(std::size_t size) {
        static thread_local std::size_t credit = 0;
        if ((credit += 16) < size) return false;
        credit = 0;
        return true;
    }

    static void check_now_and_then(const AlternatingForest<T>& forest) {
        if (is_due(forest.graph_.arcs.size() + forest.graph_.size())) check(forest);
    }

    static void check_optimal(const AlternatingForest<T>& forest) {
        check(forest);
        for (int v = 0; v < forest.blossoms.n; ++v) require(!forest.is_root(v), "no root is left");
    }

    static void check(const AlternatingForest<T>& forest) {
        const Reader reader(forest.graph_, forest.blossoms);
        check_degrees(forest.graph_);
        check_duals(forest.graph_, forest.blossoms, reader);
        check_blossoms(forest.graph_, forest.blossoms, reader);
        check_trees(forest, reader);
        const auto& heap = forest.schedule_.heap_;
        for (std::size_t i = 0; i < heap.size(); ++i)
            require(heap[i].time >= (i ? heap[(i - 1) / 4].time : forest.schedule_.now), "the heap is in order");
    }

    // From the nested dual values, and so independent of the running sums that the search uses.
    static T overpaid_4x(const Reader& reader, int arc) {
        return reader.paid_4x(reader.graph_.from(arc), arc, [](int) {}) - reader.graph_.arcs[arc].weight_4x;
    }

    static void check_degrees(const MatchedGraph<T>& graph) {
        for (int v = 0; v < graph.size(); ++v) {
            int matched = 0, mates = 0;
            graph.each_arc(v, [&](int arc) { matched += graph.arcs[arc].matched; });
            graph.each_matched_arc(v, [&](int arc) { mates += graph.arcs[graph.twin(arc)].matched; });
            const auto& vertex = graph.vertices[v];
            require(matched == mates && matched + vertex.missing == vertex.capacity, "a vertex knows its partners");
            require(vertex.missing >= 0, "no vertex is over capacity");
        }
    }

    static void check_duals(const MatchedGraph<T>& graph, const Blossoms<T>& blossoms, const Reader& reader) {
        T heaviest_4x = 0;
        const auto check_edge = [&](int arc) {
            if (graph.twin(arc) < arc) return;
            const T overpaid = overpaid_4x(reader, arc);
            if (graph.arcs[arc].matched) require(overpaid <= T(0), "a matched edge is paid at most its weight");
            else require(overpaid >= T(0), "an unmatched edge is paid at least its weight");
            heaviest_4x = std::max(heaviest_4x, graph.arcs[arc].weight_4x);
        };
        for (int v = 0; v < blossoms.n; ++v) graph.each_arc(v, check_edge);
        for (int v = 0; v < blossoms.n; ++v) {
            require(blossoms.price_4x(v) >= T(0), "no price is negative");
            if (blossoms.top(v) == v) continue;
            const T around_4x = reader.at(reader.optimum_.homes[v]).total_4x;
            require(twice(blossoms.lift_4x(v)) == around_4x, "a lift is half the dual value around its vertex");
            const T shared_4x = blossoms.lift_4x(blossoms.group_of(blossoms.top(v)));
            require(-heaviest_4x <= shared_4x && shared_4x <= heaviest_4x, "a group's lift is within the weights");
        }
    }

    static void check_blossoms(const MatchedGraph<T>& graph, const Blossoms<T>& blossoms, const Reader& reader) {
        std::vector<int> rank(blossoms.n);  // the vertices of each node get consecutive ranks
        for (int node = 0, count = 0; node < blossoms.count(); ++node)
            if (blossoms.is_top(node)) blossoms.each_vertex(node, [&](int v) { rank[v] = count++; });
        const auto holds = [&](int node, int v) {
            return rank[blossoms.first(node)] <= rank[v] && rank[v] <= rank[blossoms.last(node)];
        };
        for (int node = blossoms.n; node < blossoms.count(); ++node) {
            const auto& ring = blossoms.blossom(node);
            for (std::size_t i = 0; i < ring.children.size(); ++i) {
                const int child = ring.children[i], out = ring.cycle[i];
                const int back = graph.twin(i ? ring.cycle[i - 1] : ring.cycle.back());
                const auto passes = [&](int one, int other) {
                    if (child < blossoms.n)
                        return (one == NONE || graph.arcs[one].matched) != graph.arcs[other].matched;
                    return (blossoms.blossom(child).base_arc == one) != (blossoms.blossom(child).base_arc == other);
                };
                require(
                    blossoms.parent[child] == node && holds(child, graph.from(out)) && holds(child, graph.from(back)),
                    "a blossom is a cycle of its children");
                require(i ? passes(back, out) : passes(ring.base_arc, out) && passes(ring.base_arc, back),
                        "a blossom's cycle alternates, from its base arc both ways");
                require(overpaid_4x(reader, out) == T(0), "a blossom's cycle is tight");
                require(blossoms.dual_2x(node) >= T(0), "no blossom's dual value is negative");
            }
        }
    }

    static void check_trees(const AlternatingForest<T>& forest, const Reader& reader) {
        const auto& graph = forest.graph_;
        const auto& blossoms = forest.blossoms;
        const auto rate = [&](int arc) { return blossoms.end(graph.from(arc), arc, graph.arcs[arc].matched).rate; };
        int roots = 0;
        for (int node = 0; node < blossoms.count(); ++node) {
            if (!blossoms.is_top(node) || blossoms.label(node) == FREE) continue;
            const auto [tree, entry] = forest.places_[node];
            roots += entry == NONE && blossoms.label(node) == OUTER;
            if (entry == NONE) continue;
            require(forest.places_[forest.above(node)].tree == tree, "a node is in its parent's tree");
            require(overpaid_4x(reader, entry) == T(0), "a tree's edges are tight");
            require(rate(entry) == 1 && rate(graph.twin(entry)) == -1, "a tree alternates");
        }
        require(roots == forest.living_, "each tree has one outer root");
    }

    static void check(const MatchedGraph<T>& graph, const ExtremePrices<T>& prices) {
        for (int v = 0; v < graph.size(); ++v)
            graph.each_arc(v, [&](int arc) {
                const auto& edge = graph.arcs[arc];
                const T overpaid = prices.high_4x[v] + prices.low_4x[edge.to] - edge.weight_4x;
                const bool fits = overpaid == T(0) || (!edge.halved && edge.matched == (overpaid < T(0)));
                require(fits && prices.low_4x[v] >= T(0), "the extreme prices are optimal");
            });
    }

    static void check_now_and_then(LightCutFinder<T>& finder) {
        if (!is_due(finder.m_)) return;
        std::vector<T> inflow(finder.n_);
        for (int end = 0; end < 2 * finder.m_; ++end) {
            require(finder.room(end) >= T(0), "a flow is within its capacities");
            inflow[finder.node(end)] += finder.room(end) - finder.capacity_[end >> 1];
        }
        for (const T& net : inflow) require(net == T(0), "the flow is a circulation");
    }
};

}  // namespace matchcore
