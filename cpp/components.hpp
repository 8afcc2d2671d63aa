// Disjoint sets, and the connected components of a list of edges.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

namespace matchcore {

// Each set is named by its least element.
class DisjointSets {
public:
    explicit DisjointSets(std::size_t count) : parent_(count) { std::iota(parent_.begin(), parent_.end(), 0); }

    int find(int element) {
        while (parent_[element] != element) element = parent_[element] = parent_[parent_[element]];
        return element;
    }

    void unite(int one, int other) {
        one = find(one), other = find(other);
        parent_[std::max(one, other)] = std::min(one, other);
    }

private:
    std::vector<int> parent_;
};

// For each vertex its component. Components are numbered from 0, in the order of their least vertices.
inline std::vector<int> components(int n, std::size_t m, const int* tail, const int* head) {
    DisjointSets sets(n);
    for (std::size_t e = 0; e < m; ++e) sets.unite(tail[e], head[e]);
    std::vector<int> label(n);
    for (int v = 0, count = 0; v < n; ++v) {
        const int least = sets.find(v);
        label[v] = least == v ? count++ : label[least];
    }
    return label;
}

}  // namespace matchcore
