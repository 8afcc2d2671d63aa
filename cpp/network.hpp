// The graph as flat arrays of arcs, with the current matching.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "flat.hpp"
#include "wide.hpp"

namespace matchcore {

constexpr int NONE = -1;

// Loops and parallel edges are allowed. Each edge is used at most once.
template <class T>
struct Problem {
    int n, m;
    const int *capacity, *tail, *head;
    const T* weight;
};

// An edge is two arcs, one out of each end. Edges that no best matching needs get none.
template <class T>
class Network {
public:
    struct Arc {
        T weight;  // four times the edge's, which keeps every dual value whole
        int to;
        std::uint32_t twin : 30, matched : 1, halved : 1;  // `halved`: on an odd cycle of the fractional optimum
        Arc() {}                                           // left unfilled: the constructor writes each arc once
    };
    struct Vertex {
        int begin = 0, end = 0;       // its arcs
        int missing = 0;              // capacity minus matched arcs
        int capacity = 0;
        int mates[2] = {NONE, NONE};  // its matched arcs, kept only where capacity ≤ 2
    };

    Flat<Arc> arcs;
    Flat<Vertex> vertices;
    Flat<int> arc_of;  // for each edge, the arc out of its tail, or NONE

    explicit Network(const Problem<T>& problem) : vertices(problem.n), arc_of(problem.m, NONE) {
        Flat<int> next(problem.n);
        for (int e = 0; e < problem.m; ++e) {
            const int u = problem.tail[e], v = problem.head[e];
            if (problem.weight[e] > T(0) && problem.capacity[u] > (u == v) && problem.capacity[v] > 0)
                arc_of[e] = 0, ++next[u], ++next[v];
        }
        int count = 0;
        for (int v = 0; v < problem.n; ++v) {
            Vertex& vertex = vertices[v];
            vertex.missing = vertex.capacity = problem.capacity[v];
            vertex.begin = count, vertex.end = count += next[v];
            next[v] = vertex.begin;
        }
        arcs.resize(count);
        for (int e = 0; e < problem.m; ++e) {
            if (e + 16 < problem.m) prefetch(arcs.data() + next[problem.head[e + 16]]);
            if (arc_of[e] == NONE) continue;
            const int u = problem.tail[e], v = problem.head[e], out = next[u]++, back = next[v]++;
            Arc arc;
            arc.weight = twice(twice(problem.weight[e])), arc.matched = arc.halved = 0;
            arc.to = v, arc.twin = back, arcs[out] = arc;
            arc.to = u, arc.twin = out, arcs[back] = arc;
            arc_of[e] = out;
        }
    }

    int size() const { return static_cast<int>(vertices.size()); }
    int degree(int v) const { return vertices[v].end - vertices[v].begin; }
    int twin(int arc) const { return arcs[arc].twin; }
    int from(int arc) const { return arcs[twin(arc)].to; }

    template <class Visit>
    void each_arc(int v, Visit visit) const {
        for (int arc = vertices[v].begin, end = vertices[v].end; arc < end; ++arc) visit(arc);
    }

    template <class Visit>
    void each_matched_arc(int v, Visit visit) const {
        if (vertices[v].capacity > 2) return each_arc(v, [&](int arc) { if (arcs[arc].matched) visit(arc); });
        for (int arc : vertices[v].mates)
            if (arc != NONE) visit(arc);
    }

    void set_matched(int arc, bool matched) {
        for (int side : {arc, twin(arc)}) {
            arcs[side].matched = matched;
            Vertex& vertex = vertices[from(side)];
            vertex.missing += matched ? -1 : 1;
            if (vertex.capacity <= 2) vertex.mates[vertex.mates[0] != (matched ? NONE : side)] = matched ? side : NONE;
        }
    }

    // Flips these edges, releasing before taking so that no vertex is ever over capacity. Empties the list.
    void flip(std::vector<int>& trail) {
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
