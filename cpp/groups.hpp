// A graph whose vertices are divided into groups, with its edges filed under the groups of their ends.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "matched_graph.hpp"

namespace matchcore {

// Holds only the edges that a best matching may need.
template <class T> class GroupedGraph {
public:
    const int* const capacity;
    const int* const group_of;
    std::vector<std::vector<int>> members;  // of each group, those with an edge
    std::vector<int> tail, head;
    std::vector<T> weight;

    GroupedGraph(EdgeList edges, const int* capacity, const T* given_weight, const int* group_of, int count)
        : capacity(capacity), group_of(group_of), members(count), n_(edges.n), bundles_(count) {
        std::vector<std::pair<std::pair<int, int>, int>> filed;
        std::vector<char> has_edge(n_);
        for (int e = 0; e < edges.m; ++e) {
            const int u = edges.tail[e], v = edges.head[e];
            if (given_weight[e] <= T(0) || !can_pair(capacity, u, v)) continue;
            filed.emplace_back(std::minmax(group_of[u], group_of[v]), e);
            has_edge[u] = has_edge[v] = true;
        }
        std::sort(filed.begin(), filed.end());
        for (int first = 0, last = 0, end = static_cast<int>(filed.size()); first < end; first = last) {
            const auto [one, other] = filed[first].first;
            while (last < end && filed[last].first == filed[first].first) ++last;
            bundles_[one].push_back({other, first, last});
            if (other != one) bundles_[other].push_back({one, first, last});
        }
        for (const auto& [groups, e] : filed) {
            tail.push_back(edges.tail[e]);
            head.push_back(edges.head[e]);
            weight.push_back(given_weight[e]);
        }
        for (int v = 0; v < n_; ++v)
            if (has_edge[v]) members[group_of[v]].push_back(v);
    }

    int count() const { return static_cast<int>(members.size()); }
    EdgeList edges() const { return {n_, static_cast<int>(tail.size()), tail.data(), head.data()}; }

    // Whether a best matching is just one with the most edges, and no vertex is in two of them.
    bool is_plain() const {
        for (std::size_t e = 0; e < weight.size(); ++e)
            if (weight[e] != weight[0] || capacity[tail[e]] > 1 || capacity[head[e]] > 1) return false;
        return !weight.empty();
    }

    // Marks a group as present, and visits its edges to all that are.
    template <class Visit> void join(int group, std::vector<char>& is_present, Visit visit) const {
        is_present[group] = true;
        for (const Bundle& bundle : bundles_[group])
            if (is_present[bundle.group])
                for (int e = bundle.first; e < bundle.last; ++e) visit(e);
    }

private:
    struct Bundle {
        int group, first, last;  // the edges to that group
    };

    int n_;
    std::vector<std::vector<Bundle>> bundles_;  // of each group
};

// A best matching of a graph that grows by groups, and can return to what it was.
template <class T> class Grower {
public:
    virtual ~Grower() = default;

    // The weight of a best matching once these groups join what is kept at `level`. Level 0 is the empty graph.
    // The result is kept at `kept_at`, which is that level, the next or NONE. All later levels are lost.
    virtual T grow(int level, const std::vector<int>& groups, int kept_at) = 0;
};

}  // namespace matchcore
