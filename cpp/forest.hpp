// Edmonds' primal-dual search with alternating trees: grow, shrink, expand and augment.
//
// The duals stay feasible: all are ≥ 0, an unmatched edge is paid at least its weight, and a matched edge at most. A
// root is a vertex with a positive price that lacks a partner. When no root is left, the matching is optimal.
//
// In the fractional phase a shrunk odd cycle leaves its tree at once: it stands for x = ½ on its edges, until a tree
// reaches it and rounds it. That is a flow on the bipartite double cover, with both mirror halves moved at once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "schedule.hpp"

namespace matchcore {

// A top node is in a tree just when it is not FREE. A root's node is OUTER. Every other hangs from its parent by a
// tight edge, whose ends move at opposite rates. Between searches all nodes are FREE and the clock is at 0.
template <class T> class AlternatingForest {
    friend Invariants<T>;
    MatchedGraph<T>& graph_;
    Schedule<T> schedule_;

public:
    Blossoms<T> blossoms;
    bool fractional = true;
    std::uint64_t scanned = 0;  // arcs, by all finished searches

    AlternatingForest(MatchedGraph<T>& graph, Pulse& pulse)
        : graph_(graph), schedule_(graph, blossoms, pulse), blossoms(graph, schedule_.now), pulse_(pulse) {}

    bool is_root(int v) const {
        return graph_.vertices[v].missing > 0 && blossoms.price_4x(v) > T(0) && !(fractional && blossoms.top(v) != v);
    }

    void expect(int root) const { schedule_.expect(root); }

    // Grows one tree until it augments. Gives up, keeping its dual progress, once it has scanned `budget` arcs.
    bool search_from(int root, std::size_t budget) {
        schedule_.lone_tree = true;
        schedule_.scanned = 0;
        schedule_.horizon.time = blossoms.price_4x(root) + T(1);  // planting the root brings it forward
        plant(root);
        while (living_ > 0 && (schedule_.scanned <= budget || schedule_.horizon.time == schedule_.now)) {
            if (serve_before(schedule_.horizon.time)) continue;
            schedule_.now = schedule_.horizon.time;
            serve(schedule_.horizon.payload);
            if (living_ > 0) move_horizon(schedule_.now + blossoms.price_4x(root) + T(1));
        }
        const bool augmented = living_ == 0;
        if (!augmented) fell(0);
        finish();
        return augmented;
    }

    // The same with no budget. It also ends at an outer vertex whose price is at most `floor_4x`, which then lacks one
    // partner in the root's place. Returns that vertex, or else the root.
    int search_down_to(const T& floor_4x, int root) {
        schedule_.spared = graph_.vertices[root].missing > 1 ? root : NONE;
        schedule_.floor_4x = floor_4x;
        const bool is_passed_on = search_from(root, SIZE_MAX) && schedule_.horizon.payload.kind == Event::ZERO_PRICE;
        schedule_.floor_4x = 0;
        return is_passed_on ? static_cast<int>(schedule_.horizon.payload.subject) : root;
    }

    // Grows a tree from each root at once, until each has augmented. Trees meet halfway, which long paths need.
    // With a `budget` it stops, keeping its dual progress, once it has scanned so many arcs or one tree has augmented.
    void search_from_all(const std::vector<int>& roots, std::size_t budget = SIZE_MAX) {
        schedule_.lone_tree = false;
        schedule_.scanned = 0;
        const auto goes_on = [&] {
            return budget == SIZE_MAX || (schedule_.scanned <= budget && living_ == static_cast<int>(trees_.size()));
        };
        T highest_4x = 0;
        for (int root : roots) highest_4x = std::max(highest_4x, blossoms.price_4x(root));
        // Most trees end early, so the horizon starts near and moves out fourfold. That keeps the heap small.
        // But each move scans the trees again, and where only a few are left, those are large.
        schedule_.horizon.time = (roots.size() > 4 ? twice(twice(highest_4x >> 12)) : highest_4x) + T(4);
        // The prices of all roots must agree modulo `unit`, so those that are half a unit off start that much later.
        const int unit = fractional ? 4 : 2;
        for (int start : {0, unit / 2}) {
            schedule_.now = start;
            for (int root : roots)
                if (blossoms.label(blossoms.top(root)) == FREE && is_root(root) &&
                    (static_cast<int>(blossoms.price_4x(root)) & (unit - 1)) == start)
                    plant(root);
            while (goes_on() && serve_before(T(unit / 2))) {}
            if (!goes_on()) break;
        }
        while (living_ > 0 && goes_on()) {
            if (serve_before(schedule_.horizon.time)) continue;
            schedule_.now = schedule_.horizon.time;
            move_horizon(twice(twice(schedule_.now)));
        }
        for (int tree = 0, left = std::exchange(living_, 0); left > 0; ++tree) {
            if (trees_[tree] == NONE) continue;
            living_ = 1;  // as the last one, it leaves nothing to watch
            fell(tree);
            --left;
        }
        finish();
    }

private:
    struct Place {
        int tree = NONE;
        int entry = NONE;  // the arc out of this node toward its parent; NONE at a root
    };
    struct Link {
        int node, next;
    };

    bool serve_before(const T& limit) {
        Event event;
        if (!schedule_.pop_before(limit, event)) return false;
        schedule_.expect_waiting();
        serve(event);
        return true;
    }

    void serve(Event event) {
        if constexpr (CHECKED) Invariants<T>::check_now_and_then(*this);
        pulse_.beat();
        const int subject = event.subject;
        if (event.kind == Event::TIGHT_ARC) {
            follow(subject);
        } else if (event.kind == Event::ZERO_PRICE) {
            const bool is_outer = blossoms.label(blossoms.top(subject)) == OUTER;
            if (is_outer && schedule_.above_floor_4x(subject) == T(0)) augment_to(subject, false);
        } else if (event.kind == Event::ZERO_BLOSSOM) {
            const bool is_inner = blossoms.is_top(subject) && blossoms.label(subject) == INNER;
            if (is_inner && blossoms.dual_2x(subject) == T(0)) expand(subject);
        } else {
            schedule_.scan_on(subject);
        }
    }

    void follow(int arc) {
        const auto& edge = graph_.arcs[arc];
        const int u = graph_.from(arc), v = edge.to;
        if (blossoms.together(u, v)) return;
        const auto near = blossoms.end(u, arc, edge.matched), far = blossoms.end(v, edge.twin, edge.matched);
        if (near.rate + far.rate >= 0 || near.pays_4x + far.pays_4x != edge.weight_4x) return;
        if (far.rate == 0) grow(arc);
        else if (near.rate == 0) grow(edge.twin);
        else if (tree_of(u) == tree_of(v)) shrink(arc);
        else augment(arc);
    }

    // Events at or past the old horizon were dropped, so every tree is scanned again.
    void move_horizon(const T& time) {
        schedule_.clear();
        schedule_.horizon.time = time;
        for (int tree = 0; tree < static_cast<int>(trees_.size()); ++tree)
            each_node(tree, [&](int node) { schedule_.scan(node); });
    }

    void finish() {
        scanned += schedule_.scanned;
        schedule_.clear();
        schedule_.now = 0;
        trees_.clear();
        links_.clear();
    }

    // ---- Grow

    void plant(int root) {
        trees_.push_back(NONE);
        ++living_;
        const int node = blossoms.top(root);
        join(node, OUTER, static_cast<int>(trees_.size()) - 1, NONE);
        schedule_.scan(node);
    }

    // The arc leads from a tree to a FREE node.
    void grow(int arc) {
        const int v = graph_.arcs[arc].to, entry = graph_.twin(arc);
        int node = blossoms.top(v);
        for (; node != v; node = blossoms.top(v)) {
            const int base_arc = blossoms.blossom(node).base_arc;
            if (base_arc == NONE) return augment(arc);
            if (base_arc == entry || blossoms.dual_2x(node) > T(0)) break;
            blossoms.expand(node);  // as an inner node of dual value 0 it would be expanded at once
        }
        const Label label = label_for(node, entry);
        if (node == v && label == INNER && graph_.vertices[v].missing > 0) return augment(arc);
        const int tree = tree_of(graph_.from(arc));
        join(node, label, tree, entry);
        if (node != v || label != INNER || !grow_to_partner(v, tree)) schedule_.scan(node);
    }

    // The usual next step from an inner vertex, which needs no event: its only partner is free, and their edge tight.
    bool grow_to_partner(int v, int tree) {
        if (graph_.vertices[v].capacity != 1) return false;
        const auto& edge = graph_.arcs[graph_.vertices[v].mates[0]];
        const auto& far = blossoms.duals[edge.to];
        if (far.group != NONE || far.label != FREE || far.centre_4x + blossoms.price_4x(v) != edge.weight_4x)
            return false;
        join(edge.to, OUTER, tree, edge.twin);
        schedule_.scan_outer(edge.to);
        return true;
    }

    void join(int node, Label label, int tree, int entry) {
        blossoms.set_label(node, label);
        places_[node] = {tree, entry};
        links_.push_back({node, trees_[tree]});
        trees_[tree] = static_cast<int>(links_.size()) - 1;
    }

    Label label_for(int node, int entry) const {
        const bool is_outer = node < blossoms.n ? graph_.arcs[entry].matched : blossoms.blossom(node).base_arc == entry;
        return is_outer ? OUTER : INNER;
    }

    int tree_of(int v) const { return places_[blossoms.top(v)].tree; }
    int above(int node) const { return blossoms.top(graph_.arcs[places_[node].entry].to); }

    template <class Visit> void each_node(int tree, Visit visit) {
        for (int link = trees_[tree]; link != NONE; link = links_[link].next) {
            const int node = links_[link].node;
            if (places_[node].tree == tree && blossoms.is_top(node) && blossoms.label(node) != FREE) visit(node);
        }
    }

    // ---- Shrink and expand

    // Climbs from both nodes in turn, so that the cost is that of the cycle and not of the way to the root.
    int common_ancestor(int one, int other) {
        seen_.resize(blossoms.count());
        ++stamp_;
        for (;; std::swap(one, other)) {
            if (one == NONE) continue;
            if (std::exchange(seen_[one], stamp_) == stamp_) return one;
            one = places_[one].entry == NONE ? NONE : above(one);
        }
    }

    // The arc joins two nodes of one tree. The cycle that it closes becomes an outer blossom.
    void shrink(int arc) {
        const int near = blossoms.top(graph_.from(arc)), far = blossoms.top(graph_.arcs[arc].to);
        const int base = common_ancestor(near, far);
        cycle_.assign(1, arc);
        for (int node = near; node != base; node = above(node)) cycle_.push_back(graph_.twin(places_[node].entry));
        std::reverse(cycle_.begin(), cycle_.end());
        for (int node = far; node != base; node = above(node)) cycle_.push_back(places_[node].entry);
        children_.clear();
        labels_.clear();
        for (int step : cycle_) {
            children_.push_back(blossoms.top(graph_.from(step)));
            labels_.push_back(blossoms.label(children_.back()));
        }
        const Place place = places_[base];
        const int node = blossoms.shrink(children_, cycle_, place.entry);
        places_.resize(blossoms.count());
        join(node, OUTER, place.tree, place.entry);
        // A trail can now end at any vertex of the cycle with an unmatched edge, so one that has room takes it.
        for (int child : children_)
            if (child < blossoms.n && graph_.vertices[child].missing > (child == base && place.entry == NONE))
                return augment_to(child, true);
        if (fractional) return augment_to(base, false);
        for (std::size_t i = 0; i < children_.size(); ++i) {
            if (labels_[i] == INNER) schedule_.scan_outer(children_[i]);
            else if (children_[i] < blossoms.n) schedule_.watch_matched(children_[i]);
        }
    }

    // An inner blossom's place in its tree goes to the children on the way from its entry to its base.
    void expand(int node) {
        const Place place = places_[node];
        children_ = blossoms.blossom(node).children;
        cycle_ = blossoms.blossom(node).cycle;
        const int v = graph_.from(place.entry), length = static_cast<int>(children_.size());
        const bool matched = graph_.arcs[place.entry].matched;
        if (v == children_[0] && graph_.arcs[cycle_[0]].matched != matched) return uproot(node);
        blossoms.set_label(node, FREE);
        blossoms.expand(node);
        int at = position(children_, blossoms.top(v));
        const bool forward = blossoms.leads_on(children_[at], cycle_[at], matched);
        for (int entry = place.entry;;) {
            join(children_[at], label_for(children_[at], entry), place.tree, entry);
            if (at == 0) break;
            entry = forward ? graph_.twin(cycle_[at]) : cycle_[at - 1];
            at = forward ? (at + 1) % length : at - 1;
        }
        for (int child : children_) {
            if (blossoms.label(child) != FREE) schedule_.scan(child);
            else schedule_.watch_all(child);
        }
    }

    // For a way that would pass the base vertex twice: frees the blossom and all that hangs from it, to grow back.
    void uproot(int node) {
        freed_.assign(1, node);
        for (std::size_t i = 0; i < freed_.size(); ++i)
            blossoms.each_vertex(freed_[i], [&](int v) {
                graph_.each_arc(v, [&](int arc) {
                    const int next = blossoms.top(graph_.arcs[arc].to);
                    if (blossoms.label(next) != FREE && places_[next].entry == graph_.twin(arc)) freed_.push_back(next);
                });
            });
        for (int each : freed_) blossoms.set_label(each, FREE);
        for (int each : freed_) schedule_.watch_all(each);
        blossoms.expand(node);
    }

    // ---- Augment

    // The arc leads from a tree to another tree, or to a FREE node that lacks a partner.
    void augment(int arc) {
        const int u = graph_.from(arc), v = graph_.arcs[arc].to, far = blossoms.top(v);
        const bool matched = graph_.arcs[arc].matched, two_trees = blossoms.label(far) != FREE;
        climb(u, arc, matched);
        climb(v, graph_.twin(arc), matched);
        trail_.push_back(arc);
        graph_.flip(trail_);
        fell(tree_of(u), two_trees ? tree_of(v) : NONE);
        if (fractional && far != v) blossoms.expand(far);
    }

    // The root gains a partner, and v in its tree gains or loses one.
    void augment_to(int v, bool gains) {
        climb(v, NONE, gains);
        graph_.flip(trail_);
        const int node = blossoms.top(v);
        fell(places_[node].tree);
        if (fractional && gains) blossoms.expand(node);
    }

    // Adds to the trail the way from v up to its root. The trail leaves v as in `Blossoms::rebase`.
    void climb(int v, int arc, bool matched) {
        for (;;) {
            const int node = blossoms.top(v);
            const Label label = blossoms.label(node);
            const int entry = label == FREE ? NONE : places_[node].entry;
            if (node != v && label != INNER) blossoms.rebase(node, v, arc, matched, trail_);
            if (entry == NONE) return;
            matched = graph_.arcs[entry].matched;
            if (node != v && label == INNER) blossoms.rebase(node, graph_.from(entry), entry, matched, trail_);
            trail_.push_back(entry);
            v = graph_.arcs[entry].to;
            arc = graph_.twin(entry);
        }
    }

    // Frees the nodes of one or two trees, and expands their blossoms of dual value 0.
    void fell(int tree, int other = NONE) {
        freed_.clear();
        for (int each : {tree, other}) {
            if (each == NONE) continue;
            each_node(each, [&](int node) {
                blossoms.set_label(node, FREE);
                freed_.push_back(node);
            });
            trees_[each] = NONE;
            --living_;
        }
        if (living_ > 0)
            for (int node : freed_) schedule_.watch_all(node);
        while (!fractional && !freed_.empty()) {
            const int node = freed_.back();
            freed_.pop_back();
            if (node < blossoms.n || blossoms.dual_2x(node) > T(0)) continue;
            const auto& children = blossoms.blossom(node).children;
            freed_.insert(freed_.end(), children.begin(), children.end());
            blossoms.expand(node);
        }
    }

    Pulse& pulse_;
    int living_ = 0;                                     // trees that have not been felled
    Flat<Place> places_ = Flat<Place>(blossoms.n);       // of each node; stale unless it is in a tree
    std::vector<int> trees_;                             // each tree's newest link
    std::vector<Link> links_;                            // every node that joined a tree; some have left since
    std::vector<int> trail_, freed_, children_, cycle_;  // scratch, kept for its memory
    std::vector<Label> labels_;                          // of `children_`, before they were shrunk
    std::vector<std::uint64_t> seen_;                    // equals `stamp_` at the nodes that this climb has passed
    std::uint64_t stamp_ = 0;
};

}  // namespace matchcore
