// The dual step: finds the next time at which an edge gets tight, or a price or a blossom's dual value reaches 0.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "blossoms.hpp"
#include "events.hpp"
#include "pulse.hpp"

namespace matchcore {

struct Event {
    enum Kind : std::uint32_t { TIGHT_ARC, ZERO_PRICE, ZERO_BLOSSOM, SCAN_ON };
    std::uint32_t kind : 2, subject : 30;
};

// Whatever would fall below 0 before the horizon has an event at the time when it reaches 0, or a scan still due.
// Events are never withdrawn: each change of rate pushes a fresh one, and a stale one is ignored when it is served.
template <class T> class Schedule : public EventQueue<T, Event> {
    static constexpr int SLICE = 64;  // the arcs of a hub that are scanned at a time

public:
    using EventQueue<T, Event>::now;
    // No event at or past the horizon is kept. For a lone tree it is the earliest event that would end the search.
    typename EventQueue<T, Event>::Timed horizon{};
    bool lone_tree = true;
    std::size_t scanned = 0;  // arcs
    T floor_4x = 0;           // an outer price this low counts as zero,
    int spared = NONE;        // but not that of this vertex

    Schedule(const MatchedGraph<T>& graph, const Blossoms<T>& blossoms, Pulse& pulse)
        : graph_(graph), blossoms_(blossoms), pulse_(pulse) {}

    T above_floor_4x(int v) const {
        const T price_4x = blossoms_.price_4x(v);
        return v == spared ? price_4x : std::max(price_4x - floor_4x, T(0));
    }

    // For a node that has just got its label.
    void scan(int node) {
        if (blossoms_.label(node) == OUTER) return scan_outer(node);
        if (node < blossoms_.n) return watch_matched(node);
        remind(now + blossoms_.dual_2x(node), Event::ZERO_BLOSSOM, node);
        const int base_arc = blossoms_.blossom(node).base_arc;
        watch(graph_.from(base_arc), base_arc);
    }

    // For a node that is, or has just become part of, an outer node.
    void scan_outer(int node) {
        blossoms_.each_vertex(node, [&](int v) { remind(now + above_floor_4x(v), Event::ZERO_PRICE, v, true); });
        if (horizon.time > now) watch_all(node);
    }

    void watch_all(int node) {
        blossoms_.each_vertex(node, [&](int v) { watch_vertex(v); });
    }

    void watch_matched(int v) {
        if (graph_.vertices[v].capacity > 2 && is_hub(v)) return begin_scan(v);
        graph_.each_matched_arc(v, [&](int arc) { watch(v, arc); });
    }

    // A hub is passed by many searches. It is scanned a slice at a time, from where the last search stopped, so that
    // one that ends on a tie never pays for the rest. The clock waits for the last slice.
    void scan_on(int v) {
        Cursor& cursor = cursors_[v];
        const int count = std::min(SLICE, cursor.left), degree = graph_.degree(v);
        charge(count);
        cursor.left -= count;
        for (int i = 0; i < count; ++i) {
            watch(v, graph_.vertices[v].begin + cursor.next);
            if (horizon.time == now) return;
            if (++cursor.next == degree) cursor.next = 0;
        }
        if (cursor.left > 0) remind(now, Event::SCAN_ON, v);
    }

    // Starts loading the neighbours of a vertex that will be scanned soon. A long scan overlaps its loads by itself.
    void expect(int v) const {
        if (graph_.degree(v) > 32) return;
        graph_.each_arc(v, [&](int arc) { prefetch(&blossoms_.duals[graph_.arcs[arc].to]); });
    }

    // Ties queue up, so the vertices that they lead to can be loaded in two stages.
    void expect_waiting() const {
        if (const Event* event = this->waiting(5); event && event->kind == Event::TIGHT_ARC)
            graph_.expect_arcs(graph_.arcs[event->subject].to);
        const Event* event = this->waiting(2);
        if (!event || event->kind != Event::TIGHT_ARC) return;
        const auto& edge = graph_.arcs[event->subject];
        if (edge.matched) return expect(edge.to);
        for (int arc : graph_.vertices[edge.to].mates) {
            if (arc == NONE) continue;
            prefetch(&blossoms_.duals[graph_.arcs[arc].to]);
            prefetch(&graph_.vertices[graph_.arcs[arc].to]);
            prefetch(&graph_.arcs[graph_.twin(arc)]);
        }
    }

private:
    struct Cursor {
        int next = 0, left = 0;  // the arcs still to scan, counted cyclically from the hub's first
    };

    bool is_hub(int v) const { return graph_.degree(v) > 2 * SLICE; }

    void charge(int arcs) {
        scanned += arcs;
        pulse_.beat(arcs);
    }

    void remind(const T& time, Event::Kind kind, int subject, bool ends_search = false) {
        if (time >= horizon.time) return;
        const Event event{kind, static_cast<std::uint32_t>(subject)};
        if (ends_search && lone_tree) horizon = {time, event};
        else this->push(time, event);
    }

    // Schedules the moment when this arc out of u gets tight, if its slack is falling.
    // A slack that falls from both ends is even, since the prices in all trees have the same parity.
    void watch(int u, int arc) {
        const auto& edge = graph_.arcs[arc];
        const auto near = blossoms_.end(u, arc, edge.matched);
        if (near.rate > 0 || blossoms_.together(u, edge.to)) return;
        const auto far = blossoms_.end(edge.to, edge.twin, edge.matched);
        if (near.rate + far.rate >= 0) return;
        const T paid_4x = near.pays_4x + far.pays_4x;
        const T slack_4x = edge.matched ? edge.weight_4x - paid_4x : paid_4x - edge.weight_4x;
        const T time = now + (near.rate + far.rate == -2 ? slack_4x >> 1 : slack_4x);
        if (time >= horizon.time) return;
        const bool augments = far.rate == 0 && !edge.matched && graph_.vertices[edge.to].missing > 0;
        prefetch(&graph_.arcs[edge.twin]);
        prefetch(&graph_.vertices[edge.to]);
        remind(time, Event::TIGHT_ARC, arc, augments);
    }

    // Few arcs have an event before the horizon. A first pass without branches drops most of the others, and its loads
    // overlap. It keeps all arcs to other blossoms, and leaves the exact test to `watch`.
    void watch_vertex(int v) {
        if (is_hub(v)) return begin_scan(v);
        charge(graph_.degree(v));
        const int group = blossoms_.duals[v].group, label = blossoms_.label(blossoms_.top(v));
        const int base_arc = group == NONE ? NONE : blossoms_.base_arc_around(v);
        const T at_horizon_4x = blossoms_.price_4x(v) + now - horizon.time;  // its price then, if it is outer
        int kept[2 * SLICE], count = 0;
        graph_.each_arc(v, [&](int arc) {
            const auto& edge = graph_.arcs[arc];
            const auto& far = blossoms_.duals[edge.to];
            const int rate = label + far.label;
            const bool is_plain = far.group == NONE, is_near = at_horizon_4x + far.centre_4x < edge.weight_4x;
            const bool closes = (rate == -2) | ((rate == -1) & (is_near | (far.label != FREE)));
            const bool is_special = (edge.matched & ((rate > 0) | (group != NONE))) | (arc == base_arc);
            kept[count] = arc;
            count += (is_plain & (closes | is_special)) | (!is_plain & (far.group != group));
        });
        for (int i = 0; i < count; ++i) watch(v, kept[i]);
    }

    void begin_scan(int v) {
        if (cursors_.empty()) cursors_.resize(graph_.size());
        cursors_[v].left = graph_.degree(v);
        if (cursors_[v].next >= cursors_[v].left) cursors_[v].next = 0;  // the graph has lost arcs since
        scan_on(v);
    }

    const MatchedGraph<T>& graph_;
    const Blossoms<T>& blossoms_;
    Pulse& pulse_;
    std::vector<Cursor> cursors_;
};

}  // namespace matchcore
