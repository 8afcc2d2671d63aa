// The graph as flat arrays of arcs, with the current matching.
//
// A name that ends in _4x holds four times the true value. The fractional phase halves weights and the whole phase
// halves them again, so at that scale every dual value is an integer.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "components.hpp"
#include "flat.hpp"
#include "wide.hpp"

namespace matchcore {

inline bool can_pair(const int* capacity, int u, int v) { return capacity[u] > (u == v) && capacity[v] > 0; }

// An edge is two arcs, one out of each end, which agree in weight and status. It is matched at most once.
// Edges that no best matching needs get no arcs.
template <class T> class MatchedGraph {
public:
    struct Arc {
        T weight_4x;  // > 0
        int to;
        std::uint32_t twin : 30, matched : 1, halved : 1;  // `halved`: on an odd cycle of the fractional optimum
        Arc() {}                                           // left unfilled, since each arc is written once
        Arc(const T& weight_4x, int to, int twin) : weight_4x(weight_4x), to(to), twin(twin), matched(0), halved(0) {}
    };
    struct Vertex {
        int begin = 0, end = 0;  // its arcs
        int missing = 0;         // capacity minus matched arcs, never negative
        int capacity = 0;
        int mates[2] = {NONE, NONE};  // its matched arcs, kept only where capacity ≤ 2
    };

    Flat<Arc> arcs;
    Flat<Vertex> vertices;
    Flat<int> end_of;            // for each arc, the edge end that it leaves: 2e at the tail, and 2e + 1 at the head
    std::optional<T> gained_4x;  // if set, `flip` adds to it. T must then hold the sum of all weights

    MatchedGraph(EdgeList edges, const int* capacity, const T* weight) : vertices(edges.n) {
        const bool has_idle = std::any_of(capacity, capacity + edges.n, [](int units) { return units <= 0; });
        const auto is_needed = [&](int e) {
            const int u = edges.tail[e], v = edges.head[e];
            return weight[e] > T(0) && (!(has_idle || u == v) || can_pair(capacity, u, v));
        };
        Flat<int> next(edges.n, 0);  // first each vertex's degree, then its first unwritten arc
        for (int e = 0; e < edges.m; ++e) {
            if (!is_needed(e)) continue;
            ++next[edges.tail[e]];
            ++next[edges.head[e]];
        }
        int count = 0;
        for (int v = 0; v < edges.n; ++v) {
            vertices[v] = {count, count + next[v], capacity[v], capacity[v]};
            next[v] = count;
            count = vertices[v].end;
        }
        arcs.resize(count);
        end_of.resize(count);
        for (int e = 0; e < edges.m; ++e) {
            if (e + 16 < edges.m)
                for (int later : {next[edges.tail[e + 16]], next[edges.head[e + 16]]}) {
                    prefetch(arcs.data() + later);
                    prefetch(end_of.data() + later);
                }
            if (!is_needed(e)) continue;
            const int u = edges.tail[e], v = edges.head[e], out = next[u]++, back = next[v]++;
            const T weight_4x = twice(twice(weight[e]));
            arcs[out] = {weight_4x, v, back};
            arcs[back] = {weight_4x, u, out};
            end_of[out] = 2 * e;
            end_of[back] = 2 * e + 1;
        }
    }

    // For a graph whose runs of arcs were cut short: puts back an edge that it was built with, unmatched.
    void add(int u, int v, const T& weight) {
        const int out = vertices[u].end++, back = vertices[v].end++;
        const T weight_4x = twice(twice(weight));
        arcs[out] = {weight_4x, v, back};
        arcs[back] = {weight_4x, u, out};
    }

    int size() const { return static_cast<int>(vertices.size()); }
    int degree(int v) const { return vertices[v].end - vertices[v].begin; }
    int twin(int arc) const { return arcs[arc].twin; }
    int from(int arc) const { return arcs[twin(arc)].to; }

    // Starts loading the arcs of v, or the first of them.
    void expect_arcs(int v) const {
        const int begin = vertices[v].begin, count = std::min(degree(v), 9);
        for (int offset : {0, count / 2, count}) prefetch(arcs.data() + begin + offset);
    }

    template <class Visit> void each_arc(int v, Visit visit) const {
        for (int arc = vertices[v].begin, end = vertices[v].end; arc < end; ++arc) visit(arc);
    }

    template <class Visit> void each_matched_arc(int v, Visit visit) const {
        if (vertices[v].capacity <= 2) {
            for (int arc : vertices[v].mates)
                if (arc != NONE) visit(arc);
        } else {
            for (int arc = vertices[v].begin, end = vertices[v].end; arc < end; ++arc)
                if (arcs[arc].matched) visit(arc);
        }
    }

    void set_matched(int arc, bool matched) {
        set_side(from(arc), arc, matched);
        set_side(arcs[arc].to, twin(arc), matched);
    }

    // Half of `set_matched`, for this arc out of v. Its twin must follow.
    void set_side(int v, int arc, bool matched) {
        arcs[arc].matched = matched;
        Vertex& vertex = vertices[v];
        vertex.missing += matched ? -1 : 1;
        const int before = matched ? NONE : arc, after = matched ? arc : NONE;
        if (vertex.capacity <= 2) vertex.mates[vertex.mates[0] != before] = after;
    }

    // Flips these edges, releasing before taking so that no vertex is ever over capacity. Empties the list.
    void flip(std::vector<int>& trail) {
        if (gained_4x)
            for (int arc : trail) *gained_4x += signed_by(arcs[arc].matched ? -1 : 1, arcs[arc].weight_4x);
        std::size_t taken = 0;
        for (int arc : trail) {
            if (arcs[arc].matched) set_matched(arc, false);
            else trail[taken++] = arc;
        }
        for (std::size_t i = 0; i < taken; ++i) set_matched(trail[i], true);
        trail.clear();
    }
};

}  // namespace matchcore
