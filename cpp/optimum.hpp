// Reads the matching and the dual solution into flat arrays.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "blossoms.hpp"

namespace matchcore {

// Only blossoms of positive dual value are listed, parents first.
template <class T> struct Optimum {
    std::vector<int> edges;       // the matching, increasing
    std::vector<T> surpluses_4x;  // for each of those, the part of its weight that prices and blossoms leave unpaid
    std::vector<T> prices_4x, blossom_duals_4x;
    std::vector<int> parents;
    std::vector<int> homes;  // for each vertex its smallest blossom, or NONE
    std::vector<int> teeth;  // edge ends (2e at the tail, 2e + 1 at the head): teeth of the blossoms that they leave
};

// Reads the duals as they stand, also in the middle of a search.
template <class T> class OptimumReader {
    friend Invariants<T>;

public:
    OptimumReader(const MatchedGraph<T>& graph, const Blossoms<T>& blossoms) : graph_(graph), blossoms_(blossoms) {
        optimum_.prices_4x.resize(blossoms.n);
        for (int v = 0; v < blossoms.n; ++v) optimum_.prices_4x[v] = blossoms.price_4x(v);
        optimum_.homes.assign(blossoms.n, NONE);
        std::vector<std::pair<int, int>> stack;  // a node, and the smallest listed blossom around it
        for (int node = blossoms.n; node < blossoms.count(); ++node)
            if (blossoms.is_top(node)) stack.emplace_back(node, NONE);
        while (!stack.empty()) {
            auto [node, around] = stack.back();
            stack.pop_back();
            if (node < blossoms.n) {
                optimum_.homes[node] = around;
                continue;
            }
            if (const T dual_4x = twice(blossoms.dual_2x(node)); dual_4x > T(0)) around = list(around, dual_4x);
            for (int child : blossoms.blossom(node).children) stack.emplace_back(child, around);
        }
    }

    // Goes by vertex, which is the order of memory, and then sorts what it found by edge.
    Optimum<T> read(int edge_count) && {
        std::vector<T> surpluses_4x;
        Flat<int> found_at(edge_count, NONE);
        const auto note_tooth = [&](int arc) { optimum_.teeth.push_back(graph_.end_of[arc]); };
        for (int v = 0; v < blossoms_.n; ++v) {
            graph_.each_matched_arc(v, [&](int arc) {
                const auto& edge = graph_.arcs[arc];
                if (graph_.twin(arc) < arc) return;
                found_at[graph_.end_of[arc] / 2] = static_cast<int>(surpluses_4x.size());
                surpluses_4x.push_back(edge.weight_4x - paid_4x(v, arc, note_tooth));
            });
            if (optimum_.homes[v] == NONE) continue;
            const int arc = blossoms_.blossom(blossoms_.parent[v]).base_arc;
            if (arc == NONE || graph_.arcs[arc].matched || graph_.from(arc) != v) continue;
            if (common_ancestor(optimum_.homes[v], optimum_.homes[graph_.arcs[arc].to]) != optimum_.homes[v])
                note_tooth(arc);
        }
        std::sort(optimum_.teeth.begin(), optimum_.teeth.end());
        optimum_.edges.resize(surpluses_4x.size() + 1);
        for (int e = 0, count = 0; e < edge_count; ++e) {
            optimum_.edges[count] = e;
            count += found_at[e] != NONE;
        }
        optimum_.edges.pop_back();
        optimum_.surpluses_4x.reserve(surpluses_4x.size());
        for (int e : optimum_.edges) optimum_.surpluses_4x.push_back(surpluses_4x[found_at[e]]);
        return std::move(optimum_);
    }

private:
    struct Listed {
        int parent, jump, depth;  // skew-binary jumps reach any ancestor in logarithmic time
        T total_4x;               // the dual value of this blossom and all around it
    };
    const Listed& at(int blossom) const { return listed_[blossom + 1]; }

    int list(int parent, const T& dual_4x) {
        const Listed up = at(parent), jumped = at(up.jump);
        const bool doubles = up.depth - jumped.depth == jumped.depth - at(jumped.jump).depth;
        listed_.push_back({parent, doubles ? jumped.jump : parent, up.depth + 1, up.total_4x + dual_4x});
        optimum_.parents.push_back(parent);
        optimum_.blossom_duals_4x.push_back(dual_4x);
        return static_cast<int>(optimum_.parents.size()) - 1;
    }

    int common_ancestor(int one, int other) const {
        if (at(one).depth < at(other).depth) std::swap(one, other);
        while (at(one).depth > at(other).depth)
            one = at(at(one).jump).depth >= at(other).depth ? at(one).jump : at(one).parent;
        while (one != other) {
            const bool leap = at(one).jump != at(other).jump;
            one = leap ? at(one).jump : at(one).parent;
            other = leap ? at(other).jump : at(other).parent;
        }
        return one;
    }

    // An arc out of v is a tooth of all the blossoms that it leaves, or of none, so the smallest decides.
    bool is_tooth(int v, int arc) const {
        if (optimum_.homes[v] == NONE) return false;
        return graph_.arcs[arc].matched != (blossoms_.blossom(blossoms_.parent[v]).base_arc == arc);
    }

    // What prices and blossoms pay toward this arc out of u. Reports it, and its twin, if that is a tooth.
    template <class OnTooth> T paid_4x(int u, int arc, OnTooth on_tooth) const {
        const int ends[2] = {u, graph_.arcs[arc].to}, arcs[2] = {arc, graph_.twin(arc)};
        const int around = common_ancestor(optimum_.homes[u], optimum_.homes[ends[1]]);
        T paid = at(around).total_4x + optimum_.prices_4x[u] + optimum_.prices_4x[ends[1]];
        for (int side : {0, 1}) {
            const int home = optimum_.homes[ends[side]];
            if (home == around || !is_tooth(ends[side], arcs[side])) continue;
            on_tooth(arcs[side]);
            paid += at(home).total_4x - at(around).total_4x;
        }
        return paid;
    }

    const MatchedGraph<T>& graph_;
    const Blossoms<T>& blossoms_;
    Optimum<T> optimum_;
    std::vector<Listed> listed_{{NONE, NONE, 0, T(0)}};  // NONE comes first, as the root of all
};

}  // namespace matchcore
