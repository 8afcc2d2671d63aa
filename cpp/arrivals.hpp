// What each vertex adds to the best matching when the vertices arrive one by one.
//
// A new vertex starts at a price that pays for all its edges. All other duals stay feasible, so the search of
// forest.hpp goes on from that vertex, and mostly ends nearby.
//
// The duals exceed the matching's weight by the prices of the roots, once for each partner that they lack. Weights are
// whole, so the matching is best as soon as that gap is below 1. Where weights tie, proving the last ½ would take a
// blossom around most of the graph, which the next vertex would undo. So such a root is left to wait for another.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "forest.hpp"
#include "sharing.hpp"

namespace matchcore {

template <class T> class Arrivals {
    static constexpr std::size_t FIRST_BUDGET = 128;  // arcs that a root may scan alone
    static constexpr std::size_t MEETING_SHARE = 64;  // how many times as many they may scan together

public:
    // `graph` is a copy of `whole`, or what earlier arrivals left of one. It has no loop.
    Arrivals(const MatchedGraph<T>& whole, MatchedGraph<T>& graph, Pulse& pulse)
        : whole_(whole), graph_(graph), pulse_(pulse), forest_(graph, pulse), is_present_(whole.size()) {
        graph_.vertices = whole.vertices;
        for (auto& vertex : graph_.vertices) vertex.end = vertex.begin;
        forest_.fractional = false;
    }

    T add(int v) {
        T price_4x = 0;
        pulse_.beat(whole_.degree(v) + 1);
        whole_.each_arc(v, [&](int arc) {
            const auto& edge = whole_.arcs[arc];
            if (!is_present_[edge.to]) return;
            graph_.add(v, edge.to, edge.weight_4x >> 2);
            price_4x = std::max(price_4x, edge.weight_4x - forest_.blossoms.price_4x(edge.to));
        });
        is_present_[v] = true;
        forest_.blossoms.duals[v].centre_4x = price_4x;
        graph_.gained_4x = T(0);
        roots_.push_back(v);
        search_alone(v, FIRST_BUDGET);
        settle();
        if constexpr (CHECKED) Invariants<T>::check_now_and_then(forest_);
        return *graph_.gained_4x >> 2;
    }

    std::uint64_t scanned() const { return forest_.scanned; }

private:
    bool lacks_one(int root) const { return graph_.vertices[root].missing == 1; }

    // Also forgets the roots that are settled.
    bool is_best() {
        const auto is_settled = [&](int v) { return !forest_.is_root(v); };
        roots_.erase(std::remove_if(roots_.begin(), roots_.end(), is_settled), roots_.end());
        if (roots_.empty()) return true;
        return roots_.size() == 1 && lacks_one(roots_[0]) && forest_.blossoms.price_4x(roots_[0]) < T(4);
    }

    void search_alone(int root, std::size_t budget) {
        while (forest_.is_root(root) && forest_.search_from(root, budget)) {}
    }

    // Two roots must mostly meet, far from both. But one may be shut in with few others, so each also tries alone.
    void settle() {
        for (std::size_t budget = FIRST_BUDGET; !is_best();) {
            if (roots_.size() == 1) {
                const int lacking = forest_.search_down_to(T(2), roots_[0]);
                if (lacking != roots_[0]) roots_.push_back(lacking);
                continue;
            }
            for (int root : roots_) search_alone(root, budget);
            if (!is_best() && roots_.size() > 1) forest_.search_from_all(roots_, MEETING_SHARE * budget);
            budget *= 4;
        }
    }

    const MatchedGraph<T>& whole_;
    MatchedGraph<T>& graph_;
    Pulse& pulse_;
    AlternatingForest<T> forest_;
    std::vector<char> is_present_;
    std::vector<int> roots_;  // the new vertex, and those that wait
};

template <class T> struct Gains {
    std::vector<T> added;   // for each order, by vertex
    std::uint64_t scanned;  // arcs
};

// Each of `count` orders lists all vertices.
template <class T>
Gains<T> gains_along(const MatchedGraph<T>& whole, const int* orders, std::size_t count, unsigned threads,
                     const std::function<void()>& listener) {
    const std::size_t n = whole.size();
    std::vector<T> added(count * n);
    std::atomic<std::uint64_t> scanned{0};
    Tasks tasks(count);
    tasks.share(threads, listener, [&](Pulse& pulse) {
        MatchedGraph<T> graph = whole;
        for (std::size_t task; tasks.take(task);) {
            Arrivals<T> arrivals(whole, graph, pulse);
            for (const int* v = orders + task * n; v < orders + (task + 1) * n; ++v)
                added[task * n + *v] = arrivals.add(*v);
            scanned += arrivals.scanned();
        }
    });
    return {std::move(added), scanned};
}

}  // namespace matchcore
