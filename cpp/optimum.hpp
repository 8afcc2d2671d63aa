// Reads a finished search's matching and dual solution into flat arrays.
#pragma once

#include <utility>
#include <vector>

#include "blossoms.hpp"

namespace matchcore {

// Dual values are four times their true size. Only blossoms of positive dual value are listed, parents first.
template <class T>
struct Optimum {
    std::vector<int> edges;    // the matching, increasing
    std::vector<T> surpluses;  // for each of those, the part of its weight that prices and blossoms leave unpaid
    std::vector<T> prices;
    std::vector<int> parents;
    std::vector<T> blossom_duals;
    std::vector<int> homes;  // for each vertex its smallest blossom, or NONE
    std::vector<int> teeth;  // edge ends (2e at the tail, 2e + 1 at the head): teeth of the blossoms that they leave
};

// A growing forest under the root NONE, with skew-binary jump pointers for common ancestors.
template <class T>
class Ancestry {
public:
    void add(int parent, const T& dual) {
        const Entry up = at(parent), jumped = at(up.jump);
        const bool doubles = up.depth - jumped.depth == jumped.depth - at(jumped.jump).depth;
        entries_.push_back({parent, doubles ? jumped.jump : parent, up.depth + 1, up.total + dual});
    }

    // The dual value of this blossom and all around it.
    const T& total(int blossom) const { return at(blossom).total; }

    int meeting(int one, int other) const {
        if (at(one).depth < at(other).depth) std::swap(one, other);
        while (at(one).depth > at(other).depth)
            one = at(at(one).jump).depth >= at(other).depth ? at(one).jump : at(one).parent;
        while (one != other) {
            const bool leap = at(one).jump != at(other).jump;
            one = leap ? at(one).jump : at(one).parent, other = leap ? at(other).jump : at(other).parent;
        }
        return one;
    }

private:
    struct Entry {
        int parent, jump, depth;
        T total;
    };
    const Entry& at(int blossom) const { return entries_[blossom + 1]; }
    std::vector<Entry> entries_{{NONE, NONE, 0, T(0)}};
};

template <class T>
Ancestry<T> list_blossoms(const Blossoms<T>& blossoms, Optimum<T>& optimum) {
    Ancestry<T> ancestry;
    optimum.homes.assign(blossoms.n, NONE);
    std::vector<std::pair<int, int>> stack;  // a node, and the smallest listed blossom around it
    for (int node = blossoms.n; node < blossoms.count(); ++node)
        if (blossoms.is_top(node)) stack.emplace_back(node, NONE);
    while (!stack.empty()) {
        auto [node, around] = stack.back();
        stack.pop_back();
        if (node < blossoms.n) {
            optimum.homes[node] = around;
            continue;
        }
        if (const T dual = twice(blossoms.half_dual(node)); dual > T(0)) {
            ancestry.add(around, dual);
            optimum.parents.push_back(around), optimum.blossom_duals.push_back(dual);
            around = static_cast<int>(optimum.parents.size()) - 1;
        }
        for (int child : blossoms.blossom(node).children) stack.emplace_back(child, around);
    }
    return ancestry;
}

template <class T>
Optimum<T> read_optimum(const Problem<T>& problem, const Network<T>& network, const Blossoms<T>& blossoms) {
    Optimum<T> optimum;
    const Ancestry<T> ancestry = list_blossoms(blossoms, optimum);
    optimum.prices.resize(problem.n);
    for (int v = 0; v < problem.n; ++v) optimum.prices[v] = blossoms.price(v);
    for (int e = 0; e < problem.m; ++e) {
        const int arc = network.arc_of[e];
        if (arc == NONE) continue;
        const auto& edge = network.arcs[arc];
        const int ends[2] = {problem.tail[e], problem.head[e]}, arcs[2] = {arc, static_cast<int>(edge.twin)};
        bool is_tooth[2];
        for (int side : {0, 1})
            is_tooth[side] = optimum.homes[ends[side]] != NONE &&
                             edge.matched != (blossoms.blossom(blossoms.parent[ends[side]]).base_arc == arcs[side]);
        if (!edge.matched && !is_tooth[0] && !is_tooth[1]) continue;
        const int meeting = ancestry.meeting(optimum.homes[ends[0]], optimum.homes[ends[1]]);
        T paid = ancestry.total(meeting);
        for (int side : {0, 1}) {
            paid += optimum.prices[ends[side]];
            if (!is_tooth[side] || optimum.homes[ends[side]] == meeting) continue;
            optimum.teeth.push_back(2 * e + side);
            paid += ancestry.total(optimum.homes[ends[side]]) - ancestry.total(meeting);
        }
        if (edge.matched) optimum.edges.push_back(e), optimum.surpluses.push_back(edge.weight - paid);
    }
    return optimum;
}

}  // namespace matchcore
