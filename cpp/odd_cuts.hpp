// Finds violated blossom inequalities among the cuts of a Gomory–Hu tree (Letchford, Reinelt and Theis).
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "checked.hpp"
#include "components.hpp"
#include "pulse.hpp"

namespace matchcore {

// Blossom i has the handle members[member_starts[i] … member_starts[i + 1]), and its teeth likewise.
struct OddCuts {
    std::vector<int> member_starts{0}, members, tooth_starts{0}, teeth;
};

// Looks for a handle X and teeth F ⊆ δ(X), with |F| plus the number of odd vertices in X odd, and
//     slack(X) + amount(δ(X) − F) + Σ{one − amount(e) : e in F} < one.
// Each amount lies in (0, one], and no slack is negative. Components are searched one by one, each with an apex that
// is joined to its vertices by their slacks. The result is empty exactly when there is no such blossom.
template <class T> class OddCutFinder {
    friend Invariants<T>;

public:
    OddCutFinder(EdgeList edges, const T* amount, const T* slack, const std::int8_t* odd, const T& one, Pulse& pulse)
        : n_(edges.n), m_(edges.m), tail_(edges.tail), head_(edges.head), amount_(amount), slack_(slack), odd_(odd),
          one_(one), pulse_(pulse), local_(n_) {}

    OddCuts run() {
        const std::vector<int> label = components({n_, m_, tail_, head_});
        std::vector<std::vector<int>> vertices(n_), edges(n_);
        for (int v = 0; v < n_; ++v) vertices[label[v]].push_back(v);
        for (int e = 0; e < m_; ++e) edges[label[tail_[e]]].push_back(e);
        DisjointSets chains = inner_parts_of_chains();
        OddCuts cuts;
        for (int each = 0; each < n_; ++each) {
            if (edges[each].empty()) continue;
            size_ = 1;  // a chain's least vertex comes first, and stands for it
            for (int v : vertices[each]) local_[v] = chains.find(v) == v ? size_++ : local_[chains.find(v)];
            build_arcs(vertices[each], edges[each]);
            merge_inseparable(vertices[each], edges[each]);
            build_arcs(vertices[each], edges[each]);
            build_cut_tree();
            collect(vertices[each], edges[each], cuts);
        }
        return cuts;
    }

private:
    bool heavy(int e) const { return one_ - amount_[e] < amount_[e]; }
    T lighter(int e) const { return heavy(e) ? one_ - amount_[e] : amount_[e]; }

    // Equal edges in series, through even vertices without slack, give the same cuts. Only a chain's two ends stay.
    DisjointSets inner_parts_of_chains() const {
        std::vector<std::vector<int>> incident(n_);
        for (int e = 0; e < m_; ++e)
            for (int v : {tail_[e], head_[e]}) incident[v].push_back(e);
        const auto inner = [&](int v) {
            const auto& held = incident[v];
            return held.size() == 2 && amount_[held[0]] == amount_[held[1]] && !odd_[v] && slack_[v] == T(0);
        };
        DisjointSets chains(n_);
        for (int e = 0; e < m_; ++e)
            if (inner(tail_[e]) && inner(head_[e])) chains.unite(tail_[e], head_[e]);
        return chains;
    }

    // Node 0 is the apex.
    void build_arcs(const std::vector<int>& vertices, const std::vector<int>& edges) {
        arcs_.assign(size_, {});
        target_.clear();
        capacity_.clear();
        for (int v : vertices) link(0, local_[v], slack_[v]);
        for (int e : edges) link(local_[tail_[e]], local_[head_[e]], lighter(e));
        room_ = capacity_;
        is_reached_.assign(size_, false);
        reached_.clear();
        takes_.resize(size_);
        held_.resize(size_);
        class_.resize(size_);
        std::iota(class_.begin(), class_.end(), 0);
    }

    // Neighbours that no cut below `one` separates become one node. Where x is spread thinly, that is most of them.
    void merge_inseparable(const std::vector<int>& vertices, const std::vector<int>& edges) {
        std::vector<std::vector<int>> members(size_);
        for (int node = 1; node < size_; ++node) members[node] = {node};
        for (int e : edges) {
            int source = local_[tail_[e]], sink = local_[head_[e]];
            if (members[class_[source]].size() > members[class_[sink]].size()) std::swap(source, sink);
            const int small = class_[source], large = class_[sink];
            if (small == large || around(source) < one_) continue;
            if (flow_around(source, large, one_) < one_ || flow_around(sink, small, one_) < one_) continue;
            for (int node : members[small]) class_[node] = large;
            members[large].insert(members[large].end(), members[small].begin(), members[small].end());
            members[small].clear();
        }
        std::vector<int> number(size_, 0);
        size_ = 1;
        for (int v : vertices) {
            int& node = number[class_[local_[v]]];
            local_[v] = node = node ? node : size_++;
        }
    }

    void link(int one, int other, const T& capacity) {
        if (capacity == T(0) || one == other) return;
        const int arc = static_cast<int>(target_.size());
        arcs_[one].push_back(arc);
        arcs_[other].push_back(arc + 1);
        target_.push_back(other);
        target_.push_back(one);
        capacity_.insert(capacity_.end(), 2, capacity);
    }

    T around(int node) const {
        T sum(0);
        for (int arc : arcs_[node]) sum += capacity_[arc];
        return sum;
    }

    // Gusfield's method, which needs no contraction. The apex stays the root.
    void build_cut_tree() {
        parent_.assign(size_, 0);
        weight_.assign(size_, T(0));
        for (int source = 1; source < size_; ++source) {
            const int sink = parent_[source];
            std::vector<int> side;
            weight_[source] = least_cut(source, sink, side);
            for (int v : side)
                if (v != source && v != 0 && parent_[v] == sink) parent_[v] = source;
            if (sink != 0 && std::find(side.begin(), side.end(), parent_[sink]) != side.end()) {
                parent_[source] = parent_[sink];
                parent_[sink] = source;
                std::swap(weight_[source], weight_[sink]);
            }
        }
    }

    // The weight of a least cut, and the source's `side` of it.
    // The apex is on one side or the other. Trying both spares a flow through it, by a thin path for each node.
    T least_cut(int source, int sink, std::vector<int>& side) {
        const T weight = flow_around(source, sink, around(source) + T(1));
        side = reached_;
        if (sink == 0) return weight;
        const T other = flow_around(sink, source, weight);
        if (other >= weight) return weight;
        side.clear();
        for (int v = 0; v < size_; ++v)
            if (!is_reached_[v]) side.push_back(v);
        return other;
    }

    // A greatest flow from a node into a class and the apex. If it is below `enough`, the node's side is left reached.
    // Each pass fills a whole tree of paths.
    T flow_around(int source, int goal, const T& enough) {
        T flow(0);
        std::vector<int> used;
        while (flow < enough && find_paths(source, goal, enough - flow)) {
            const auto limit = [&](int arc) {
                return is_reached_[target_[arc]] ? std::min(room_[arc], takes_[target_[arc]]) : room_[arc];
            };
            for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) takes_[target_[*step ^ 1]] += limit(*step);
            flow += held_[source] = takes_[source];
            for (int arc : steps_) {
                const T amount = std::min(held_[target_[arc ^ 1]], limit(arc));
                held_[target_[arc ^ 1]] -= amount;
                held_[target_[arc]] = amount;
                room_[arc] -= amount;
                room_[arc ^ 1] += amount;
                if (amount > T(0)) used.push_back(arc);
            }
        }
        if constexpr (CHECKED) Invariants<T>::check_now_and_then(*this, source, goal, flow);
        for (int arc : used) room_[arc] = room_[arc ^ 1] = capacity_[arc];
        return flow;
    }

    // Searches by breadth until the arcs into the sinks have room for what is `wanted`. Says whether it found any.
    bool find_paths(int source, int goal, const T& wanted) {
        for (int v : reached_) is_reached_[v] = false;
        reached_.clear();
        steps_.clear();
        reach(source);
        T offered(0);
        for (std::size_t done = 0; done < reached_.size() && offered < wanted; ++done) {
            pulse_.beat(arcs_[reached_[done]].size());
            for (int arc : arcs_[reached_[done]]) {
                const int there = target_[arc];
                if (is_reached_[there] || room_[arc] == T(0)) continue;
                steps_.push_back(arc);
                if (there == 0 || class_[there] == goal) offered += room_[arc];
                else reach(there);
            }
        }
        return offered > T(0);
    }

    void reach(int node) {
        is_reached_[node] = true;
        takes_[node] = T(0);
        reached_.push_back(node);
    }

    // Each edge of the cut tree that is lighter than `one` offers the subtree under it as a handle.
    void collect(const std::vector<int>& vertices, const std::vector<int>& edges, OddCuts& cuts) {
        std::vector<std::vector<int>> children(size_), incident(size_), held(size_);
        for (int v : vertices) held[local_[v]].push_back(v);
        for (int v = 1; v < size_; ++v) children[parent_[v]].push_back(v);
        for (int e : edges)
            for (int v : {tail_[e], head_[e]}) incident[local_[v]].push_back(e);
        std::vector<int> under(size_, 0);  // the last top whose subtree held each node
        for (int top = 1; top < size_; ++top) {
            if (weight_[top] >= one_) continue;
            std::vector<int> side{top}, handle, crossing;
            for (std::size_t done = 0; done < side.size(); ++done) {
                under[side[done]] = top;
                side.insert(side.end(), children[side[done]].begin(), children[side[done]].end());
            }
            pulse_.beat(side.size());
            for (int v : side) {
                for (int e : incident[v])
                    if (under[local_[tail_[e]]] != under[local_[head_[e]]]) crossing.push_back(e);
                handle.insert(handle.end(), held[v].begin(), held[v].end());
            }
            offer(handle, crossing, weight_[top], cuts);
        }
    }

    // The heavy edges are the best teeth. If their parity is wrong, the edge nearest to one half changes sides.
    void offer(const std::vector<int>& handle, const std::vector<int>& crossing, const T& weight, OddCuts& cuts) const {
        bool is_odd = false;
        int flipped = NONE;
        for (int v : handle) is_odd ^= odd_[v] != 0;
        for (int e : crossing) is_odd ^= heavy(e);
        if (!is_odd) {
            for (int e : crossing)
                if (flipped == NONE || lighter(flipped) < lighter(e)) flipped = e;
            if (flipped == NONE || weight >= lighter(flipped) + lighter(flipped)) return;
        }
        for (int e : crossing)
            if (heavy(e) != (e == flipped)) cuts.teeth.push_back(e);
        cuts.members.insert(cuts.members.end(), handle.begin(), handle.end());
        cuts.member_starts.push_back(static_cast<int>(cuts.members.size()));
        cuts.tooth_starts.push_back(static_cast<int>(cuts.teeth.size()));
    }

    const int n_, m_;
    const int *const tail_, *const head_;
    const T *const amount_, *const slack_;
    const std::int8_t* const odd_;
    const T one_;
    Pulse& pulse_;
    std::vector<int> local_;  // each vertex's node, among the `size_` nodes of its component
    int size_ = 0;
    std::vector<std::vector<int>> arcs_;  // out of each node
    std::vector<int> target_;             // arc a runs to target_[a], and a ^ 1 runs back
    std::vector<T> capacity_, room_;      // of each arc; equal between flows
    std::vector<int> class_;              // no cut below `one` separates two nodes of a class
    std::vector<int> parent_;             // in the cut tree
    std::vector<T> weight_;               // of a least cut between each node and its parent
    std::vector<int> reached_, steps_;    // the nodes and arcs of the last tree of paths, parents first
    std::vector<char> is_reached_;
    std::vector<T> takes_, held_;  // what each reached node can pass on, and has still to pass on
};

}  // namespace matchcore
