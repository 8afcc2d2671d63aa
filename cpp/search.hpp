// Alternating trees: the primal-dual search that grows, shrinks, expands and augments.
//
// Invariants: prices are ≥ 0; an unmatched edge is paid at least its weight, and a matched edge at most. A root is a
// vertex with a positive price that lacks a partner. When no root is left, the matching is optimal.
//
// In the fractional phase an odd cycle is not shrunk but parked: it stands for x = ½ on its edges, until a tree
// reaches it and rounds it. That is a flow on the bipartite double cover, with both mirror halves moved at once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "blossoms.hpp"
#include "events.hpp"
#include "pulse.hpp"

namespace matchcore {

template <class T>
class Search {
    enum Kind : std::uint32_t { TIGHT_ARC, ZERO_PRICE, ZERO_BLOSSOM, SCAN_ON };
    static constexpr int SLICE = 64;  // the arcs of a hub that are scanned at a time
    struct Event {
        std::uint32_t kind : 2, subject : 30;
    };
    // An event is a reminder, checked when it is served. Each change of rate pushes a fresh one.
    Events<T, Event> events_;

public:
    Network<T>& network;
    Blossoms<T> blossoms;
    bool fractional = true;

    Search(Network<T>& graph, Pulse& pulse)
        : network(graph), blossoms(graph, events_.now), pulse_(pulse), places_(graph.size()) {}

    bool is_root(int v) const {
        return network.vertices[v].missing > 0 && blossoms.price(v) > T(0) && !(fractional && blossoms.top(v) != v);
    }

    // Starts loading the neighbours of a vertex that will be scanned soon. A long scan overlaps its loads by itself.
    void expect(int v) const {
        if (network.degree(v) > 32) return;
        network.each_arc(v, [&](int arc) {
            const int next = network.arcs[arc].to;
            prefetch(&network.vertices[next]), prefetch(&blossoms.duals[next]);
        });
    }

    // Grows one tree until it augments. Gives up, keeping its dual progress, once it has scanned `budget` arcs.
    bool search_from(int root, std::size_t budget) {
        alone_ = true, scanned_ = 0;
        goal_.time = blossoms.price(root) + T(1);  // planting the root brings it forward
        plant(root);
        while (living_ > 0 && (scanned_ <= budget || goal_.time == events_.now)) {
            if (step()) continue;
            events_.now = goal_.time;
            serve(goal_.payload);
            if (living_ > 0) look_again(events_.now + blossoms.price(root) + T(1));
        }
        const bool augmented = living_ == 0;
        if (!augmented) fell(0);
        finish();
        return augmented;
    }

    // Grows a tree from each root at once, until each has augmented. Trees meet halfway, which long paths need.
    void search_from_all(const std::vector<int>& roots) {
        alone_ = false;
        // An edge between two trees tightens at a whole time only if their prices agree modulo `unit`.
        const int unit = fractional ? 4 : 2;
        T highest = 0;
        for (int root : roots) highest = std::max(highest, blossoms.price(root));
        const T stride = twice(twice(highest >> 12)) + T(4);
        goal_.time = stride;
        for (int start : {0, unit / 2}) {
            events_.now = start;
            for (int root : roots)
                if (blossoms.label(blossoms.top(root)) == FREE && is_root(root) &&
                    (static_cast<int>(blossoms.price(root)) & (unit - 1)) == start)
                    plant(root);
            for (Event event; start == 0 && events_.pop_before(T(unit / 2), event);) serve(event);
        }
        while (living_ > 0) {
            if (step()) continue;
            events_.now = goal_.time;
            look_again(twice(twice(events_.now)));
        }
        finish();
    }

private:
    struct Place {
        int tree = NONE;
        int entry = NONE;  // the arc out of this node toward its parent; NONE at a root
    };
    struct Cursor {
        int next = 0, left = 0;
    };
    struct Link {
        int node, next;
    };

    bool step() {
        Event event;
        if (!events_.pop_before(goal_.time, event)) return false;
        serve(event);
        return true;
    }

    void finish() {
        events_.reset();
        trees_.clear(), links_.clear();
    }

    // Events at or past the goal were dropped. This finds them again, up to a later time.
    void look_again(const T& until) {
        const T now = events_.now;
        events_.reset();
        events_.now = now;
        goal_.time = until;
        for (int tree = 0; tree < static_cast<int>(trees_.size()); ++tree) each_node(tree, [&](int node) { scan(node); });
    }

    void remind(const T& time, Kind kind, int subject, bool ends_search = false) {
        if (time >= goal_.time) return;
        const Event event{kind, static_cast<std::uint32_t>(subject)};
        if (ends_search && alone_) goal_ = {time, event};
        else events_.push(time, event);
    }

    void serve(Event event) {
        pulse_.beat();
        const int subject = event.subject;
        if (event.kind == TIGHT_ARC) {
            follow(subject);
        } else if (event.kind == ZERO_PRICE) {
            if (blossoms.label(blossoms.top(subject)) == OUTER && blossoms.price(subject) == T(0)) end_at(subject, false);
        } else if (event.kind == ZERO_BLOSSOM) {
            if (blossoms.is_top(subject) && blossoms.label(subject) == INNER && blossoms.half_dual(subject) == T(0))
                expand(subject);
        } else {
            scan_on(subject);
        }
    }

    // ---- Scanning

    // Schedules the moment when this arc out of u gets tight, if its slack is falling.
    void watch(int u, int arc) {
        const auto& edge = network.arcs[arc];
        const auto near = blossoms.end(u, arc, edge.matched);
        if (near.rate > 0 || blossoms.together(u, edge.to)) return;
        const auto far = blossoms.end(edge.to, edge.twin, edge.matched);
        if (near.rate + far.rate >= 0) return;
        const T paid = near.pays + far.pays, slack = edge.matched ? edge.weight - paid : paid - edge.weight;
        const T time = events_.now + (near.rate + far.rate == -2 ? slack >> 1 : slack);
        if (time >= goal_.time) return;
        const bool completes = far.rate == 0 && !edge.matched && network.vertices[edge.to].missing > 0;
        prefetch(&network.arcs[edge.twin]);
        remind(time, TIGHT_ARC, arc, completes);
    }

    void watch_all(int v) {
        if (is_hub(v)) return begin_scan(v);
        scanned_ += network.degree(v), pulse_.beat(network.degree(v));
        expect(v);
        network.each_arc(v, [&](int arc) { watch(v, arc); });
    }

    // A vertex of large degree is passed by many searches. It is scanned a slice at a time, from where the last
    // search stopped, so that one that ends on a tie never pays for the rest. The clock waits for the last slice.
    bool is_hub(int v) const { return network.degree(v) > 2 * SLICE; }

    void begin_scan(int v) {
        if (cursors_.empty()) cursors_.resize(network.size());
        cursors_[v].left = network.degree(v);
        scan_on(v);
    }

    void scan_on(int v) {
        Cursor& cursor = cursors_[v];
        const int count = std::min(SLICE, cursor.left), degree = network.degree(v);
        scanned_ += count, pulse_.beat(count), cursor.left -= count;
        for (int i = 0; i < count; ++i) {
            watch(v, network.vertices[v].begin + cursor.next);
            if (goal_.time == events_.now) return;
            if (++cursor.next == degree) cursor.next = 0;
        }
        if (cursor.left > 0) remind(events_.now, SCAN_ON, v);
    }

    void watch_matched(int v) {
        if (network.vertices[v].capacity > 2 && is_hub(v)) return begin_scan(v);
        network.each_matched_arc(v, [&](int arc) { watch(v, arc); });
    }

    // For the vertices of a node that is, or has just become part of, an outer node.
    void scan_outer(int node) {
        blossoms.each_vertex(node, [&](int v) { remind(events_.now + blossoms.price(v), ZERO_PRICE, v, true); });
        if (goal_.time > events_.now) blossoms.each_vertex(node, [&](int v) { watch_all(v); });
    }

    void scan(int node) {
        if (blossoms.label(node) == OUTER) return scan_outer(node);
        if (node < blossoms.n) return watch_matched(node);
        remind(events_.now + blossoms.half_dual(node), ZERO_BLOSSOM, node);
        const int base_arc = blossoms.blossom(node).base_arc;
        watch(network.from(base_arc), base_arc);
    }

    // ---- Growing

    void plant(int root) {
        trees_.push_back(NONE), ++living_;
        const int node = blossoms.top(root);
        join(node, OUTER, static_cast<int>(trees_.size()) - 1, NONE), scan(node);
    }

    void join(int node, Label label, int tree, int entry) {
        blossoms.set_label(node, label);
        places_[node] = {tree, entry};
        links_.push_back({node, trees_[tree]});
        trees_[tree] = static_cast<int>(links_.size()) - 1;
    }

    template <class Visit>
    void each_node(int tree, Visit visit) {
        for (int link = trees_[tree]; link != NONE; link = links_[link].next) {
            const int node = links_[link].node;
            if (places_[node].tree == tree && blossoms.is_top(node) && blossoms.label(node) != FREE) visit(node);
        }
    }

    void follow(int arc) {
        const auto& edge = network.arcs[arc];
        const int u = network.from(arc), v = edge.to;
        if (blossoms.together(u, v)) return;
        const auto near = blossoms.end(u, arc, edge.matched), far = blossoms.end(v, edge.twin, edge.matched);
        if (near.rate + far.rate >= 0 || near.pays + far.pays != edge.weight) return;
        if (far.rate == 0) grow(arc);
        else if (near.rate == 0) grow(edge.twin);
        else if (tree_of(u) == tree_of(v)) shrink(arc);
        else augment(arc);
    }

    // The arc leads from a tree to a FREE node.
    void grow(int arc) {
        const int v = network.arcs[arc].to, entry = network.twin(arc);
        int node = blossoms.top(v);
        for (; node != v; node = blossoms.top(v)) {
            const int base_arc = blossoms.blossom(node).base_arc;
            if (base_arc == NONE) return augment(arc);
            if (base_arc == entry || blossoms.half_dual(node) > T(0)) break;
            blossoms.expand(node);
        }
        const Label label = label_for(node, entry);
        if (node == v && label == INNER && network.vertices[v].missing > 0) return augment(arc);
        join(node, label, tree_of(network.from(arc)), entry), scan(node);
    }

    Label label_for(int node, int entry) const {
        return (node < blossoms.n ? network.arcs[entry].matched : blossoms.blossom(node).base_arc == entry) ? OUTER : INNER;
    }

    int tree_of(int v) const { return places_[blossoms.top(v)].tree; }
    int above(int node) const { return blossoms.top(network.arcs[places_[node].entry].to); }

    // ---- Blossoms

    // Fills `children_` and `cycle_` with the cycle that this arc closes, starting from the node nearest the root.
    void trace_cycle(int arc) {
        const int ends[2] = {blossoms.top(network.from(arc)), blossoms.top(network.arcs[arc].to)};
        seen_.resize(blossoms.count());
        ++stamp_;
        int meeting = NONE;
        for (int climbers[2] = {ends[0], ends[1]}, side = 0; meeting == NONE; side ^= 1) {
            int& node = climbers[side];
            if (node == NONE) continue;
            if (std::exchange(seen_[node], stamp_) == stamp_) meeting = node;
            node = places_[node].entry == NONE ? NONE : above(node);
        }
        children_.clear(), cycle_.clear();
        for (int node = ends[0]; node != meeting; node = above(node))
            children_.push_back(node), cycle_.push_back(network.twin(places_[node].entry));
        children_.push_back(meeting);
        std::reverse(children_.begin(), children_.end()), std::reverse(cycle_.begin(), cycle_.end());
        cycle_.push_back(arc);
        for (int node = ends[1]; node != meeting; node = above(node))
            children_.push_back(node), cycle_.push_back(places_[node].entry);
    }

    void shrink(int arc) {
        trace_cycle(arc);
        const int base = children_[0];
        const Place place = places_[base];
        labels_.clear();
        for (int child : children_) labels_.push_back(blossoms.label(child));
        const int node = blossoms.shrink(children_, cycle_, place.entry);
        places_.resize(blossoms.count());
        join(node, OUTER, place.tree, place.entry);
        // A trail can now end at any vertex of the cycle with an unmatched edge, so one that has room takes it.
        for (int child : children_)
            if (child < blossoms.n && network.vertices[child].missing > (child == base && place.entry == NONE))
                return end_at(child, true);
        if (fractional) return end_at(base, false);
        for (std::size_t i = 0; i < children_.size(); ++i) {
            if (labels_[i] == INNER) scan_outer(children_[i]);
            else if (children_[i] < blossoms.n) watch_matched(children_[i]);
        }
    }

    // An inner blossom's place in its tree goes to the children on the way from its entry to its base.
    void expand(int node) {
        const Place place = places_[node];
        children_ = blossoms.blossom(node).children, cycle_ = blossoms.blossom(node).cycle;
        const int v = network.from(place.entry), length = static_cast<int>(children_.size());
        if (v == children_[0] && network.arcs[cycle_[0]].matched != network.arcs[place.entry].matched) return uproot(node);
        blossoms.set_label(node, FREE), blossoms.expand(node);
        int at = static_cast<int>(std::find(children_.begin(), children_.end(), blossoms.top(v)) - children_.begin());
        const bool forward = blossoms.leads_on(children_[at], cycle_[at], network.arcs[place.entry].matched);
        for (int entry = place.entry;;) {
            join(children_[at], label_for(children_[at], entry), place.tree, entry);
            if (at == 0) break;
            entry = forward ? network.twin(cycle_[at]) : cycle_[at - 1];
            at = forward ? (at + 1) % length : at - 1;
        }
        for (int child : children_) {
            if (blossoms.label(child) != FREE) scan(child);
            else blossoms.each_vertex(child, [&](int each) { watch_all(each); });
        }
    }

    // For a way that would pass the base vertex twice: frees the blossom and all that hangs from it, to grow back.
    void uproot(int node) {
        freed_.assign(1, node);
        for (std::size_t i = 0; i < freed_.size(); ++i)
            blossoms.each_vertex(freed_[i], [&](int v) {
                network.each_arc(v, [&](int arc) {
                    const int next = blossoms.top(network.arcs[arc].to);
                    if (blossoms.label(next) != FREE && places_[next].entry == network.twin(arc)) freed_.push_back(next);
                });
            });
        for (int each : freed_) blossoms.set_label(each, FREE);
        watch_freed();
        blossoms.expand(node);
    }

    void watch_freed() {
        for (int node : freed_) blossoms.each_vertex(node, [&](int v) { watch_all(v); });
    }

    // ---- Augmenting

    // Adds to the trail the way from v up to its root. The trail leaves v as in `Blossoms::rebase`.
    void climb(int v, int arc, bool matched) {
        for (;;) {
            const int node = blossoms.top(v);
            const Label label = blossoms.label(node);
            const int entry = label == FREE ? NONE : places_[node].entry;
            if (node != v && label != INNER) blossoms.rebase(node, v, arc, matched, trail_);
            if (entry == NONE) return;
            matched = network.arcs[entry].matched;
            if (node != v && label == INNER) blossoms.rebase(node, network.from(entry), entry, matched, trail_);
            trail_.push_back(entry);
            v = network.arcs[entry].to, arc = network.twin(entry);
        }
    }

    // The arc leads from a tree to another tree, or to a FREE node that lacks a partner.
    void augment(int arc) {
        const int u = network.from(arc), v = network.arcs[arc].to, far = blossoms.top(v);
        const bool matched = network.arcs[arc].matched, two_trees = blossoms.label(far) != FREE;
        climb(u, arc, matched), climb(v, network.twin(arc), matched);
        trail_.push_back(arc);
        network.flip(trail_);
        fell(tree_of(u), two_trees ? tree_of(v) : NONE);
        if (fractional && far != v) blossoms.expand(far);
    }

    // The root gains a partner, and v gains or loses one.
    void end_at(int v, bool gains) {
        climb(v, NONE, gains);
        network.flip(trail_);
        const int node = blossoms.top(v);
        fell(places_[node].tree);
        if (fractional && gains) blossoms.expand(node);
    }

    // Frees the nodes of one or two trees, and expands their blossoms of dual value 0.
    void fell(int tree, int other = NONE) {
        freed_.clear();
        for (int each : {tree, other}) {
            if (each == NONE) continue;
            each_node(each, [&](int node) { blossoms.set_label(node, FREE), freed_.push_back(node); });
            trees_[each] = NONE, --living_;
        }
        if (living_ > 0) watch_freed();
        while (!fractional && !freed_.empty()) {
            const int node = freed_.back();
            freed_.pop_back();
            if (node < blossoms.n || blossoms.half_dual(node) > T(0)) continue;
            const auto& children = blossoms.blossom(node).children;
            freed_.insert(freed_.end(), children.begin(), children.end());
            blossoms.expand(node);
        }
    }

    Pulse& pulse_;
    // No event at or past the goal is kept. A lone tree's goal is the earliest event that would end its search.
    typename Events<T, Event>::Timed goal_{};
    bool alone_ = true;
    std::size_t scanned_ = 0;
    int living_ = 0;
    Flat<Place> places_;  // of each labelled top node
    std::vector<Cursor> cursors_;
    std::vector<int> trees_;     // each tree's newest link
    std::vector<Link> links_;    // every node that joined a tree; some have left since
    std::vector<int> trail_, freed_, children_, cycle_;
    std::vector<Label> labels_;
    std::vector<std::uint64_t> seen_;
    std::uint64_t stamp_ = 0;
};

}  // namespace matchcore
