// A list of edges, and its connected components by disjoint sets.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

namespace matchcore {

constexpr int NONE = -1;

// Edge e joins tail[e] and head[e], both below n. Loops and parallel edges are allowed.
struct EdgeList {
    int n, m;
    const int *tail, *head;
};

// Each set is named by its least element.
class DisjointSets {
public:
    explicit DisjointSets(std::size_t count) : parent_(count) { std::iota(parent_.begin(), parent_.end(), 0); }

    int find(int element) {
        while (parent_[element] != element) element = parent_[element] = parent_[parent_[element]];
        return element;
    }

    void unite(int one, int other) {
        one = find(one);
        other = find(other);
        parent_[std::max(one, other)] = std::min(one, other);
    }

private:
    std::vector<int> parent_;  // never above the element itself
};

// For each vertex its component. Components are numbered from 0, in the order of their least vertices.
inline std::vector<int> components(EdgeList edges) {
    DisjointSets sets(edges.n);
    for (int e = 0; e < edges.m; ++e) sets.unite(edges.tail[e], edges.head[e]);
    std::vector<int> label(edges.n);
    for (int v = 0, count = 0; v < edges.n; ++v) {
        const int least = sets.find(v);
        label[v] = least == v ? count++ : label[least];
    }
    return label;
}

}  // namespace matchcore
