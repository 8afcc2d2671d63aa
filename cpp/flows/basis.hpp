// A basis of the network simplex method: a tree with the ground as its root, and the flow on it.
//
// The tree is strongly feasible (Cunningham): each node can send more toward the root. So pivots cannot cycle.
// A pivot updates no potentials, as that would cost a whole subtree. It declares them all stale, and the next pivot
// works out those on the way from its ends to the root.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "network.hpp"

namespace matchcore {

template <class T> class Basis {
public:
    // Starts with nothing traded. From then on `network.arcs` holds the arcs outside the tree. Each is empty or full,
    // and points the way in which it has room.
    void start(Network<T>& network) {
        network_ = &network;
        ground_ = network.ground();
        const std::size_t count = ground_ + 1;
        steps_.assign(count, {T(0), ground_, 0});
        potentials_.assign(count, T(0));
        rooms_.resize(count);
        order_.resize(count);
        next_order_.resize(count);
        tail_path_.resize(count);
        head_path_.resize(count);
        mark_ = 0;
        ample_ = T(0);
        for (const T& quantity : network.quantities) ample_ = std::max(ample_, twice(quantity));
        for (int v = 0; v < ground_; ++v) {
            const T unused = network.quantities[v], up = network.is_left[v] ? ample_ - unused : unused;
            rooms_[v] = {up, ample_ - up, NONE};
            order_[v] = v;
        }
    }

    int parent(int v) const { return steps_[v].parent; }
    Arc<T> arc_up(int v) const { return {v, parent(v), steps_[v].weight}; }
    bool has_room_down(int v) const { return rooms_[v].down > T(0); }

    // These two are as of the last `set_potentials`. The gain is what a unit sent round the arc's cycle earns.
    T price(int v) const { return magnitude(potentials_[v]); }
    T gain(const Arc<T>& arc) const { return arc.weight - potentials_[arc.tail] + potentials_[arc.head]; }

    // Calls `visit` with the edge, the arc from left to right, and the amount of each trade.
    template <class Visit> void each_trade(Visit visit) const {
        for (int v = 0; v < ground_; ++v) {
            const bool is_left = network_->is_left[v];
            const T amount = is_left ? rooms_[v].down : rooms_[v].up;
            if (rooms_[v].edge != NONE && amount > T(0))
                visit(rooms_[v].edge, is_left ? arc_up(v) : arc_up(v).reversed(), amount);
        }
        for (std::size_t at = 0; network_->limits && at < network_->arcs.size(); ++at)
            if (network_->arcs[at].weight < T(0))
                visit(network_->edges[at], network_->arcs[at].reversed(), network_->limits[network_->edges[at]]);
    }

    // Goes through the nodes in the order that served last time, in which nearly all still follow their parents.
    void set_potentials() {
        new_mark();
        int* next = next_order_.data();
        for (int at = 0, count = ground_; at < count; ++at) refresh(order_[at], [&](int v) { *next++ = v; });
        order_.swap(next_order_);
    }

    // Lets the arc at this place enter if it gains. The arc that leaves takes its place. Returns the work done.
    std::size_t pivot(std::size_t place) {
        Arc<T>& arc = network_->arcs[place];
        std::size_t work = 0;
        for (const int end : {arc.tail, arc.head}) refresh(end, [&](int) { ++work; });
        if (gain(arc) <= T(0)) return work;
        const auto [downs, ups] = find_cycle(arc);
        send_round(arc, network_->edges[place], downs, ups);
        new_mark();
        return work + downs + ups;
    }

private:
    // The arc from a node to its parent. What a walk reads is kept apart from the rest.
    struct Step {
        T weight;
        int parent;
        std::uint32_t mark;  // outside `find_cycle`, the present mark says that the node's potential is right
    };
    struct Room {
        T up, down;
        int edge;
    };

    // Leaves only the ground marked.
    void new_mark() {
        if (++mark_ == 0) {
            for (Step& step : steps_) step.mark = 0;
            mark_ = 1;
        }
        steps_[ground_].mark = mark_;
    }

    // Sets the stale potentials on the way from the root to v, and calls `visit` with each of those nodes.
    template <class Visit> void refresh(int v, Visit visit) {
        const std::uint32_t mark = mark_;
        Step* steps = steps_.data();
        int *stale = tail_path_.data(), count = 0;
        for (; steps[v].mark != mark; v = steps[v].parent) stale[count++] = v;
        for (T potential = potentials_[v]; count > 0;) {
            v = stale[--count];
            potential += steps[v].weight;
            potentials_[v] = potential;
            steps[v].mark = mark;
            visit(v);
        }
    }

    // Fills both paths, and returns their lengths.
    std::pair<int, int> find_cycle(const Arc<T>& arc) {
        new_mark();
        const std::uint32_t mark = mark_;
        Step* steps = steps_.data();
        int *down = tail_path_.data(), *up = head_path_.data(), downs = 0, ups = 0, join = arc.head;
        for (int v = arc.tail; steps[v].mark != mark; v = steps[v].parent) {
            down[downs++] = v;
            steps[v].mark = mark;
        }
        for (; steps[join].mark != mark; join = steps[join].parent) up[ups++] = join;
        return {static_cast<int>(std::find(down, down + downs, join) - down), ups};
    }

    // The flow goes down the tail's path, along the arc, and up the head's path. Of the arcs that it fills, the last
    // on that way leaves.
    void send_round(Arc<T>& arc, int& edge, int downs, int ups) {
        const T* limits = network_->limits;
        const T room = limits && edge != NONE && limits[edge] > T(0) ? limits[edge] : ample_;
        Room* rooms = rooms_.data();
        const int *down = tail_path_.data(), *up = head_path_.data();
        T amount = room;
        for (int at = 0; at < downs; ++at) amount = std::min(amount, rooms[down[at]].down);
        for (int at = 0; at < ups; ++at) amount = std::min(amount, rooms[up[at]].up);
        int last_down = NONE, last_up = NONE;
        for (int at = downs - 1; at >= 0; --at) {
            rooms[down[at]].up += amount;
            last_down = (rooms[down[at]].down -= amount) == T(0) ? at : last_down;
        }
        for (int at = 0; at < ups; ++at) {
            rooms[up[at]].down += amount;
            last_up = (rooms[up[at]].up -= amount) == T(0) ? at : last_up;
        }
        if (last_up != NONE) arc = exchange(arc.reversed(), {amount, room - amount, edge}, up, last_up, edge);
        else if (amount == room) arc = arc.reversed();
        else arc = exchange(arc, {room - amount, amount, edge}, down, last_down, edge).reversed();
    }

    // Hangs the path's first node by this arc, and turns the path over as far as `last`. Returns the arc that led down
    // to that node, and sets `edge` to its edge.
    Arc<T> exchange(Arc<T> arc, Room room, const int* path, int last, int& edge) {
        for (int at = 0; at <= last; ++at) {
            const int v = path[at];
            const Arc<T> old = arc_up(v);
            steps_[v].parent = arc.head;
            steps_[v].weight = arc.weight;
            arc = old.reversed();
            std::swap(rooms_[v], room);
            std::swap(room.up, room.down);
        }
        edge = room.edge;
        return arc;
    }

    Network<T>* network_ = nullptr;
    int ground_ = 0;
    T ample_ = 0;  // more than any arc can carry, and so the limit of those that have none
    std::vector<Step> steps_;
    std::vector<Room> rooms_;
    std::vector<T> potentials_;  // a left node's price, and minus a right one's
    std::uint32_t mark_ = 0;
    std::vector<int> order_, next_order_;
    std::vector<int> tail_path_, head_path_;  // from the entering arc's ends up to where they join, without that node
};

}  // namespace matchcore
