// Max-balancing: the potentials that make the least slack of an arc as large as can be, then the next, and so on.
//
// A level rises from 0, and no arc between two parts may have less slack. When an arc's slack falls to the level,
// either its head is pushed or its tail is pulled, with all that this presses on. Both are searched in step and the
// lighter one moves, so that a large part is seldom scanned. Where the searches meet, a cycle has the level as its
// slack and can rise no further: its parts become one. Floats only say which arcs are worth a look. Exact amounts
// decide each step.
//
// A hub stands for the least, or the greatest, of some potentials. Its spokes need only a slack of 0 until it is
// joined.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>
#include <tuple>
#include <vector>

#include "../pulse.hpp"
#include "parts.hpp"
#include "rough_queue.hpp"

namespace matchcore {

constexpr int NO_ARC = -1;

// The parts that must change their rates if one end of an arc gives way, by Dijkstra's search for the most change.
struct Pressure {
    struct Label {
        int change = 0, via = NO_ARC;
    };
    std::vector<Label> labels;
    std::vector<int> labelled, settled;
    std::vector<std::tuple<int, int, int>> heap;  // change, earliness, part
    std::size_t work = 0;

    explicit Pressure(int parts) : labels(parts) {}

    void label(int part, int change, int via) {
        labels[part] = {change, via};
        labelled.push_back(part);
        heap.emplace_back(change, -static_cast<int>(labelled.size()), part);
        std::push_heap(heap.begin(), heap.end());
    }

    int top() const { return std::get<2>(heap.front()); }

    void settle() {
        settled.push_back(top());
        do {
            std::pop_heap(heap.begin(), heap.end());
            heap.pop_back();
        } while (!heap.empty() && std::get<0>(heap.front()) != labels[top()].change);
    }

    void clear() {
        for (int part : labelled) labels[part] = {};
        labelled.clear();
        settled.clear();
        heap.clear();
        work = 0;
    }
};

template <class T> class Balancing {
public:
    Parts<T> parts;
    std::vector<int> cycle_arcs, cycle_sizes;  // in order of level

    Balancing(const Network& network, Pulse& pulse)
        : parts(network), pulse_(pulse), searches_{Pressure(network.arcs.n), Pressure(network.arcs.n)},
          queued_(network.arcs.m, RoughQueue::NEVER) {
        for (int a = 0; a < network.arcs.m; ++a) schedule(a);
    }

    void run() {
        for (int arc; (arc = next_event()) != NO_ARC;) give_way(arc);
    }

private:
    struct Event {
        Ratio<T> level;
        int arc;
        bool operator<(const Event& other) const { return other.level < level; }  // the heap's top is the earliest
    };

    bool is_closing(int arc) const { return !parts.is_inner(arc) && parts.speed(arc) > 0; }
    double roughly(const Ratio<T>& level) const { return parts.roughly(level.above) / level.below; }

    // Called after every change to an arc or its ends.
    void schedule(int arc) {
        if (!is_closing(arc)) return;
        const auto tick = RoughQueue::tick_of(parts.least_room(arc, 0) / parts.speed(arc));
        if (tick <= later_.reached()) doubtful_.push_back(arc);
        else if (tick < queued_[arc]) later_.push({queued_[arc] = tick, arc});
    }

    // Raises the level until an arc has no room left. Of ties the latest goes first, which grows one part at a time.
    int next_event() {
        for (;; pulse_.beat()) {
            if (!doubtful_.empty()) {
                const int arc = doubtful_.back();
                doubtful_.pop_back();
                if (!is_closing(arc)) continue;
                const Ratio<T> level = parts.closing(arc);
                if (level == level_) return arc;
                soon_.push_back({{kept(level.above), level.below}, arc});
                std::push_heap(soon_.begin(), soon_.end());
            } else if (advance()) {
                for (const auto [tick, arc] : due_)
                    if (queued_[arc] == tick) {
                        queued_[arc] = RoughQueue::NEVER;
                        schedule(arc);
                    }
            } else if (soon_.empty()) {
                return NO_ARC;
            } else {
                std::pop_heap(soon_.begin(), soon_.end());
                const Event event = soon_.back();
                soon_.pop_back();
                if (!is_closing(event.arc) || !(parts.closing(event.arc) == event.level)) continue;
                level_ = event.level;
                rough_level_ = roughly(level_);
                return event.arc;
            }
        }
    }

    // Whether some arcs are due that might close before the first exact event.
    bool advance() {
        return later_.advance(soon_.empty() ? RoughQueue::NEVER : RoughQueue::tick_of(roughly(soon_[0].level)) + 1,
                              due_);
    }

    // The search of `end` starts at that end of the arc, and goes on to that end of further arcs without room.
    void give_way(int arc) {
        for (int end : {TAIL, HEAD}) {
            searches_[end].clear();
            searches_[end].label(parts.at(arc, end), parts.speed(arc), arc);
        }
        const auto work = [&](int end) { return searches_[end].work + parts.size(searches_[end].top()); };
        for (;;) {
            const int end = work(TAIL) < work(HEAD) ? TAIL : HEAD;
            Pressure& search = searches_[end];
            const int part = search.top(), change = search.labels[part].change;
            search.work = work(end);
            search.settle();
            pulse_.beat(parts.size(part));
            for (int a : parts.arcs_at(part, 1 - end)) {
                if (parts.is_inner(a) || parts.least_room(a, rough_level_) > 0) continue;
                const int next = parts.at(a, end), own = parts.speed(a);
                if (own > 0 || change + own <= search.labels[next].change || !(parts.closing(a) == level_)) continue;
                search.label(next, change + own, a);
                if (searches_[1 - end].labels[next].change) return contract(arc, next);
            }
            if (search.heap.empty()) return move(end);
        }
    }

    void move(int end) {
        const Pressure& search = searches_[end];
        for (int part : search.settled) parts.follow(search.labels[part].via, end);
        for (int part : search.settled) {
            parts.drop_inner_arcs(part);
            for (int side : {TAIL, HEAD})
                for (int a : parts.arcs_at(part, side)) schedule(a);
        }
    }

    // The cycle is the arc, and the ways from its ends to the part where their searches met.
    void contract(int arc, int met) {
        const std::size_t first = cycle_arcs.size();
        for (int end : {HEAD, TAIL}) {
            const auto& labels = searches_[end].labels;
            for (int a = labels[met].via; a != arc; a = labels[parts.at(a, 1 - end)].via) cycle_arcs.push_back(a);
            if (end == HEAD) std::reverse(cycle_arcs.begin() + first, cycle_arcs.end());
        }
        cycle_arcs.push_back(arc);
        cycle_sizes.push_back(static_cast<int>(cycle_arcs.size() - first));
        members_.clear();
        for (std::size_t i = first; i < cycle_arcs.size(); ++i) members_.push_back(parts.at(cycle_arcs[i], TAIL));
        const auto is_lighter = [&](int one, int other) { return parts.size(one) < parts.size(other); };
        const int into = *std::max_element(members_.begin(), members_.end(), is_lighter);
        make_level_whole();
        changed_.clear();
        const auto changed = [&](int a) { changed_.push_back(a); };
        for (int part : members_) parts.fix_if_hub(part, level_.above, changed);
        for (int part : members_)
            if (part != into) parts.join(part, into, level_.above, changed);
        pulse_.beat(changed_.size());
        for (int a : changed_) schedule(a);
    }

    void make_level_whole() {
        if (level_.below == 1) return;
        T whole = level_.above;
        if (const int rest = divide(whole, level_.below)) {
            const int factor = parts.refine(level_.below / std::gcd(rest, level_.below));
            pulse_.beat(queued_.size());
            for (Event& event : soon_) event.level.above = kept(times(event.level.above, factor));
            divide(whole = times(level_.above, factor), level_.below);
        }
        level_ = {kept(whole), 1};
    }

    Pulse& pulse_;
    std::array<Pressure, 2> searches_;
    std::vector<int> members_, changed_;
    Ratio<T> level_{0, 1};
    double rough_level_ = 0;

    // An arc whose room shrinks is in one of three queues, no later than it closes. Other entries are passed over.
    std::vector<int> doubtful_;  // floats cannot tell that these have room
    std::vector<Event> soon_;
    RoughQueue later_;
    Flat<RoughQueue::Tick> queued_;  // each arc's earliest entry there
    std::vector<RoughQueue::Entry> due_;
};

}  // namespace matchcore
