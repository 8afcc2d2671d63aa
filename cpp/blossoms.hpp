// Nested blossoms of a b-matching, and the dual values of vertices and blossoms.
//
// A node is a vertex (0 … n−1) or a blossom (n and up). A blossom is a cycle of nodes, and has one base arc that
// leaves it. Its teeth are the matched edges that leave it, with the base arc's status reversed; augmenting through a
// blossom never changes them. No gadget is needed for capacities.
//
// Dual values move with a clock, at the rate of their top node's label, so a dual step costs nothing. One tick
// moves a price_4x by 1, and a blossom's dual_2x by 1 the other way.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "checked.hpp"
#include "matched_graph.hpp"

namespace matchcore {

// The rate at which the prices in a node change.
enum Label : std::int8_t { OUTER = -1, FREE = 0, INNER = 1 };

inline int position(const std::vector<int>& nodes, int node) {
    return static_cast<int>(std::find(nodes.begin(), nodes.end(), node) - nodes.begin());
}

template <class T> class Blossoms {
    friend Invariants<T>;

public:
    // A vertex's price is centre − lift, where lift is half the dual value of the blossoms around it.
    // It pays centre + lift toward a tooth.
    struct Dual {
        T centre_4x = 0;     // at time 0; it moves only while the vertex is a top node
        int group = NONE;    // of its top blossom
        Label label = FREE;  // FREE inside a blossom
    };
    // What the vertices of one top blossom share. A blossom takes over the group of its largest child and hands it
    // back when it expands, so only the smaller children are relabelled. Some vertex is thus in a group for all its
    // life, and the group's lift is the change in that vertex's: it cannot drift toward overflow.
    struct Group {
        T lift_4x = 0;  // at time 0
        int top = NONE, base_arc = NONE;
        Label label = FREE;
    };
    // The cycle is tight. From the base arc either way round it is a trail that `leads_on` at each child.
    struct Blossom {
        std::vector<int> children;                // the base child first; empty once expanded
        std::vector<int> cycle;                   // arc i leads from child i to the next
        T dual_2x = 0;                            // for a top blossom, less its group's lift
        int base_arc = NONE;                      // NONE where the base vertex lacks a partner instead
        int heir = NONE;                          // the largest child
        int first = NONE, last = NONE, size = 0;  // its vertices, as a run of `next_`
    };
    // What one end of an edge pays toward it, and the rate at which that changes the edge's slack.
    struct End {
        T pays_4x;
        int rate;
    };

    const int n;
    Flat<Dual> duals;
    Flat<int> parent;  // of each node; NONE at the top

    Blossoms(const MatchedGraph<T>& graph, const T& clock)
        : n(graph.size()), duals(n), parent(n, NONE), graph_(graph), now_(clock), own_lift_4x_(n), next_(n) {}

    // Takes over the blossoms and dual values of a copy. Neither may be in the middle of a search.
    void assign(const Blossoms& other) {
        duals = other.duals;
        parent = other.parent;
        own_lift_4x_ = other.own_lift_4x_;
        next_ = other.next_;
        blossoms_ = other.blossoms_;
        groups_ = other.groups_;
        spare_blossoms_ = other.spare_blossoms_;
        spare_groups_ = other.spare_groups_;
    }

    int count() const { return n + static_cast<int>(blossoms_.size()); }
    const Blossom& blossom(int node) const { return blossoms_[node - n]; }
    bool is_top(int node) const { return parent[node] == NONE && (node < n || !blossom(node).children.empty()); }
    int top(int v) const { return duals[v].group == NONE ? v : groups_[duals[v].group].top; }
    bool together(int u, int v) const { return duals[u].group != NONE && duals[u].group == duals[v].group; }
    int base_arc_around(int v) const { return groups_[duals[v].group].base_arc; }
    Label label(int top) const { return top < n ? duals[top].label : group_of(top).label; }
    T dual_2x(int node) const { return blossom(node).dual_2x + (is_top(node) ? lift_4x(group_of(node)) : T(0)); }
    T price_4x(int v) const { return duals[v].group == NONE ? centre_4x(v) : duals[v].centre_4x - lift_4x(v); }

    // For the arc `arc` out of v, which must leave v's top node.
    End end(int v, int arc, bool matched) const {
        const Dual& dual = duals[v];
        if (dual.group == NONE) return {centre_4x(v), matched ? -dual.label : +dual.label};
        const Group& group = groups_[dual.group];
        const bool is_base = arc == group.base_arc;
        const T pays_4x = matched != is_base ? dual.centre_4x + lift_4x(v) : dual.centre_4x - lift_4x(v);
        return {pays_4x, is_base ? -group.label : +group.label};
    }

    template <class Visit> void each_vertex(int node, Visit visit) const {
        if (node < n) return visit(node);
        for (int v = blossom(node).first, left = blossom(node).size; left-- > 0; v = next_[v]) visit(v);
    }

    void set_label(int top, Label label) {
        if (top < n) {
            duals[top].centre_4x = centre_4x(top) - signed_by(label, now_);
            duals[top].label = label;
        } else {
            Group& group = groups_[duals[blossom(top).first].group];
            group.lift_4x = lift_4x(group) + signed_by(label, now_);
            group.label = label;
        }
    }

    // Makes a FREE top blossom, of dual value 0, from a cycle of top nodes.
    int shrink(const std::vector<int>& children, const std::vector<int>& cycle, int base_arc) {
        const int node = n + take(blossoms_, spare_blossoms_);
        parent.resize(count(), NONE);
        for (int child : children) set_label(child, FREE);
        Blossom& made = blossoms_[node - n];
        made.children = children;
        made.cycle = cycle;
        made.heir =
            *std::max_element(children.begin(), children.end(), [&](int a, int b) { return size(a) < size(b); });
        const int shared = made.heir < n ? new_group() : duals[first(made.heir)].group;
        made.dual_2x = -groups_[shared].lift_4x;
        made.size = 0;
        for (int child : children) {
            const int old = duals[first(child)].group;
            const T old_lift_4x = child < n ? T(0) : groups_[old].lift_4x;
            if (child >= n) blossoms_[child - n].dual_2x += old_lift_4x;
            if (old != shared) {
                regroup(child, shared, old_lift_4x - groups_[shared].lift_4x);
                if (child >= n) spare_groups_.push_back(old);
            }
            (made.size ? next_[made.last] : made.first) = first(child);
            made.last = last(child);
            made.size += size(child);
            parent[child] = node;
        }
        groups_[shared].top = node;
        groups_[shared].base_arc = made.base_arc = base_arc;
        return node;
    }

    // Undoes a FREE top blossom whose dual value is 0. Its children become FREE top nodes.
    void expand(int node) {
        Blossom& gone = blossoms_[node - n];
        const int shared = duals[gone.first].group;
        const T old_lift_4x = groups_[shared].lift_4x;
        for (int child : gone.children) {
            parent[child] = NONE;
            const int group = child < n ? NONE : child == gone.heir ? shared : new_group();
            if (group != shared) regroup(child, group, old_lift_4x);
            if (child < n) continue;
            blossoms_[child - n].dual_2x -= groups_[group].lift_4x;
            groups_[group].top = child;
            groups_[group].base_arc = blossom(child).base_arc;
        }
        if (gone.heir < n) spare_groups_.push_back(shared);
        gone.children.clear();
        spare_blossoms_.push_back(node - n);
    }

    // Whether a trail that entered this node by a matched or unmatched edge may leave by `arc`.
    // It alternates at a vertex, and passes through a blossom by its base arc.
    bool leads_on(int node, int arc, bool matched) const {
        return node < n ? graph_.arcs[arc].matched != matched : blossom(node).base_arc == arc;
    }

    // Adds to `trail` the alternating trail from v to the base of a top blossom, and makes `arc` its base arc.
    // `arc` leaves v and is about to be flipped. With NONE, v gains a partner if `matched`, and loses one if not.
    void rebase(int top, int v, int arc, bool matched, std::vector<int>& trail) {
        groups_[duals[v].group].base_arc = arc;
        tasks_.push_back({top, v, arc, matched});
        while (!tasks_.empty()) {
            const Task task = tasks_.back();
            tasks_.pop_back();
            for (int node = task.vertex; node != task.node; node = parent[node]) chain_.push_back(node);
            for (; !chain_.empty(); chain_.pop_back()) turn(chain_.back(), task, trail);
        }
    }

private:
    // The arguments of a `rebase` that is still to do. Blossoms nest too deeply for recursion.
    struct Task {
        int node, vertex, arc;
        bool matched;
    };

    // One level of `rebase`: walks from `child` around its parent's cycle to the base child.
    void turn(int child, const Task& task, std::vector<int>& trail) {
        Blossom& ring = blossoms_[parent[child] - n];
        const int length = static_cast<int>(ring.children.size());
        const int start = position(ring.children, child);
        const bool forward = leads_on(child, ring.cycle[start], task.matched);
        const auto onward = [&](int at) { return forward ? ring.cycle[at] : graph_.twin(ring.cycle[at - 1]); };
        for (int at = start; at != 0 || (forward && at == start);) {
            const int arrival = graph_.twin(onward(at));
            trail.push_back(arrival);
            at = forward ? (at + 1) % length : at - 1;
            if (const int next = ring.children[at]; next >= n) {
                const int arc = at != 0 && blossom(next).base_arc == arrival ? onward(at) : arrival;
                tasks_.push_back({next, graph_.from(arc), arc, static_cast<bool>(graph_.arcs[arc].matched)});
            }
            if (at == 0) break;
        }
        std::rotate(ring.children.begin(), ring.children.begin() + start, ring.children.end());
        std::rotate(ring.cycle.begin(), ring.cycle.begin() + start, ring.cycle.end());
        ring.base_arc = task.arc;
    }

    T centre_4x(int v) const { return duals[v].centre_4x + signed_by(duals[v].label, now_); }
    T lift_4x(const Group& group) const { return group.lift_4x - signed_by(group.label, now_); }
    T lift_4x(int v) const { return own_lift_4x_[v] + lift_4x(groups_[duals[v].group]); }
    const Group& group_of(int node) const { return groups_[duals[blossom(node).first].group]; }
    int size(int node) const { return node < n ? 1 : blossom(node).size; }
    int first(int node) const { return node < n ? node : blossom(node).first; }
    int last(int node) const { return node < n ? node : blossom(node).last; }

    void regroup(int node, int group, const T& shift_4x) {
        each_vertex(node, [&](int v) {
            duals[v].group = group;
            own_lift_4x_[v] += shift_4x;
        });
    }

    int new_group() {
        const int group = take(groups_, spare_groups_);
        groups_[group] = Group();
        return group;
    }

    template <class Item> static int take(std::vector<Item>& pool, std::vector<int>& spare) {
        if (spare.empty()) {
            pool.emplace_back();
            return static_cast<int>(pool.size()) - 1;
        }
        const int index = spare.back();
        spare.pop_back();
        return index;
    }

    const MatchedGraph<T>& graph_;
    const T& now_;
    Flat<T> own_lift_4x_;  // each vertex's lift, less its group's; 0 outside blossoms
    Flat<int> next_;       // the vertices of each blossom are consecutive in this linked list
    std::vector<Blossom> blossoms_;
    std::vector<Group> groups_;
    std::vector<int> spare_blossoms_, spare_groups_;  // places in those two that are free
    std::vector<int> chain_;                          // the nested nodes around the vertex of a task, outermost last
    std::vector<Task> tasks_;
};

}  // namespace matchcore
