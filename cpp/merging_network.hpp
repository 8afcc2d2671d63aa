// An undirected network in which two nodes merge once a given flow can pass between them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <numeric>
#include <stdexcept>
#include <utility>
#include <vector>

#include "checked.hpp"
#include "pulse.hpp"

namespace matchcore {

// A flow between two nodes that then merge is a circulation. It changes no cut, so it stays, and spares the next node
// of a long cycle the way round.
template <class T> class MergingNetwork {
public:
    MergingNetwork(int size, Pulse& pulse)
        : pulse_(pulse), room_(size), merged_into_(size), is_reached_(size), widest_(size), takes_(size), held_(size) {
        std::iota(merged_into_.begin(), merged_into_.end(), 0);
    }

    void link(int one, int other, const T& capacity) {
        if (capacity == T(0) || one == other) return;
        room_[one][other] += capacity;
        room_[other][one] += capacity;
    }

    // The sink that a node has merged into, or itself. No sink is a source later.
    int node(int original) const { return merged_into_[original]; }

    // Sends as much of the demand as can flow. If that is not all, `side` is the source's side of a least cut.
    // The apex is a node that many others meet by thin links.
    bool carries(int source, int sink, int apex, T demand) {
        sent_.clear();
        for (bool wide = true; demand > T(0);) {
            const T narrow = wide ? demand >> 4 : T(0);  // or one thin link would hold up all the paths behind it
            const bool found = find_paths(source, sink, apex, demand, narrow);
            if (!found && narrow == T(0)) return false;
            if (found) demand -= fill_paths(source, sink, demand);
            if (!wide && is_reached_[apex] && room(apex, sink) == T(0))
                clear_apex(apex, sink, std::min(demand, room(sink, apex)));
            wide = found;
        }
        return true;
    }

    // Each flow is followed by one of these two.
    void take_back() {
        for (auto step = sent_.rbegin(); step != sent_.rend(); ++step) send(step->to, step->from, step->amount);
    }

    void merge(int source, int sink) {
        merged_into_[source] = sink;
        for (const auto& [other, forth] : std::exchange(room_[source], {})) {
            const T back = room_[other].extract(source).mapped();
            if (other == sink) continue;
            room_[sink][other] += forth;
            room_[other][sink] += back;
        }
    }

    const std::vector<int>& side() const { return reached_; }
    bool is_on_side(int each) const { return is_reached_[each]; }

private:
    struct Step {
        int from, to;
        T amount;
    };

    void send(int from, int to, const T& amount) {
        const T left = room_[from][to] -= amount;
        room_[to][from] += amount;
        if (CHECKED && left < T(0)) throw std::logic_error("broken invariant: a flow is within its capacities");
    }

    T room(int from, int to) const {
        if (mirrored_) std::swap(from, to);
        const auto found = room_[from].find(to);
        return found == room_[from].end() ? T(0) : found->second;
    }

    // A tree enters the apex by one thin link only. So a circulation makes room for many paths to end there.
    void clear_apex(int apex, int sink, const T& wanted) {
        if (wanted == T(0)) return;
        mirrored_ = true;  // the tree grows from the sink, against the flow
        const T amount = find_paths(sink, apex, apex, wanted, T(0)) ? fill_paths(sink, apex, wanted) : T(0);
        mirrored_ = false;
        if (amount > T(0)) send_for_now(sink, apex, amount);
    }

    // Returns what the node's own link to the sink adds to the paths.
    T reach(int each, const T& widest, int sink) {
        is_reached_[each] = true;
        widest_[each] = widest;
        takes_[each] = T(0);
        reached_.push_back(each);
        const T last = std::min(widest, room(each, sink));
        if (last > T(0)) steps_.push_back({each, sink, last});
        return last;
    }

    // Grows a tree until its links to the sink offer what is wanted. Says whether it has any.
    // While the apex has room toward the sink, any number of paths may end there. A tree that has some paths stops
    // growing when no more turn up.
    bool find_paths(int source, int sink, int apex, const T& wanted, const T& narrow) {
        for (int each : reached_) is_reached_[each] = false;
        reached_.clear();
        steps_.clear();
        T spare = room(apex, sink), offered = reach(source, wanted, sink);
        const int outlet = spare > T(0) ? apex : sink;
        std::size_t patience = 8;
        for (std::size_t done = 0; done < reached_.size() && offered < wanted; ++done) {
            if (offered > T(0) && done > patience) break;
            const int here = reached_[done];
            const T before = offered;
            for (const auto& [there, forth] : room_[here]) {
                pulse_.beat();
                const T left = mirrored_ ? room(here, there) : forth;
                if (left <= narrow || there == sink || is_reached_[there]) continue;
                const T widest = std::min(left, widest_[here]);
                if (there == outlet) {
                    const T last = std::min(widest, spare);
                    steps_.push_back({here, there, last});
                    spare -= last;
                    offered += last;
                } else {
                    steps_.push_back({here, there, left});
                    offered += reach(there, widest, sink);
                }
                if (offered >= wanted) break;
            }
            if (offered > before) patience = 2 * done + 8;
        }
        return offered > T(0);
    }

    // Sends as much through the tree as it takes, up to what is wanted, and returns that.
    T fill_paths(int source, int sink, const T& wanted) {
        for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
            if (is_reached_[step->to]) step->amount = std::min(step->amount, takes_[step->to]);
            takes_[step->from] += step->amount;
        }
        const T flow = held_[source] = std::min(takes_[source], wanted);
        for (const Step& step : steps_) {
            const T amount = held_[step.to] = std::min(held_[step.from], step.amount);
            if (amount == T(0)) continue;
            held_[step.from] -= amount;
            send_for_now(step.from, step.to, amount);
            if (step.to != sink && !is_reached_[step.to]) send_for_now(step.to, sink, amount);
        }
        return flow;
    }

    void send_for_now(int from, int to, const T& amount) {
        if (mirrored_) std::swap(from, to);
        send(from, to, amount);
        sent_.push_back({from, to, amount});
    }

    Pulse& pulse_;
    std::vector<std::map<int, T>> room_;  // from each node to each neighbour; between flows, what a circulation leaves
    bool mirrored_ = false;               // whether a step stands for its reverse
    std::vector<int> merged_into_;
    std::vector<Step> sent_;   // the last flow
    std::vector<Step> steps_;  // the last tree of paths, parents first, with the room of each link
    std::vector<int> reached_;
    std::vector<char> is_reached_;
    std::vector<T> widest_;        // the least room on the way to each reached node
    std::vector<T> takes_, held_;  // what it can pass on, and has still to pass on
};

}  // namespace matchcore
