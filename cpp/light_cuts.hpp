// Finds edges that have a cut between their ends lighter than twice their own capacity.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include "checked.hpp"
#include "components.hpp"
#include "pulse.hpp"
#include "wide.hpp"

namespace matchcore {

// Cut i is too light for edges[i]. One of its sides, which holds no apex, is sides[starts[i] … starts[i + 1]).
struct LightCuts {
    std::vector<int> edges, starts{0}, sides;
};

// Tests edges from the heaviest down, and contracts each once it has passed: no cut that is too light for a later
// edge can separate its ends. Vertices from `first_apex` on are apexes, at most one to a component.
template <class T> class LightCutFinder {
    friend Invariants<T>;

public:
    LightCutFinder(EdgeList edges, const T* capacity, int first_apex, Pulse& pulse)
        : n_(edges.n), m_(edges.m), ends_{edges.tail, edges.head}, capacity_(capacity), pulse_(pulse), sets_(n_),
          incident_(n_), members_(n_), has_apex_(n_), in_series_(n_), is_reported_(m_), flow_(m_), seen_(n_),
          came_by_(n_) {
        for (int v = 0; v < n_; ++v) {
            members_[v] = {v};
            has_apex_[v] = v >= first_apex;
        }
        for (int end = 0; end < 2 * m_; ++end) incident_[vertex(end)].push_back(end);
    }

    // Edges below `tested` are tested. The result is empty exactly when none of them has a light cut.
    LightCuts run(int tested) {
        std::vector<int> order = contract_chains(tested);
        std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return capacity_[b] < capacity_[a]; });
        LightCuts cuts;
        for (int e : order) {
            if (is_reported_[e]) continue;
            const int from = 2 * e + (flow_[e] > T(0));  // against the edge's flow there is most room
            if (carries(node(from), node(from ^ 1), capacity_[e])) {
                contract(e);  // its flow is now a circulation, and spares the next edge of a long cycle the way round
            } else {
                report(from, tested, cuts);
                for (; !used_.empty(); used_.pop_back()) flow_[used_.back().first] = used_.back().second;
            }
            used_.clear();
            if constexpr (CHECKED) Invariants<T>::check_now_and_then(*this);
        }
        return cuts;
    }

private:
    // Edge e has the end 2e at its tail and 2e + 1 at its head. An end also stands for the step away from it.
    int vertex(int end) const { return ends_[end & 1][end >> 1]; }
    int node(int end) { return sets_.find(vertex(end)); }
    T room(int end) const { return capacity_[end >> 1] + (end & 1 ? flow_[end >> 1] : -flow_[end >> 1]); }

    // Equal edges in series are in the same cuts, so only the two at the ends of a chain stay. Returns those to test.
    std::vector<int> contract_chains(int tested) {
        for (std::size_t v = 0; v < incident_.size(); ++v) {
            const auto& ends = incident_[v];
            in_series_[v] = ends.size() == 2 && capacity_[ends[0] >> 1] == capacity_[ends[1] >> 1];
        }
        std::vector<int> kept;
        for (int e = 0; e < m_; ++e) {
            if (in_series_[ends_[0][e]] && in_series_[ends_[1][e]]) contract(e);
            else if (e < tested) kept.push_back(e);
        }
        return kept;
    }

    void contract(int e) {
        const int one = node(2 * e), other = node(2 * e + 1);
        if (one == other) return;
        sets_.unite(one, other);
        has_apex_[std::min(one, other)] = has_apex_[one] || has_apex_[other];
        for (auto* lists : {&incident_, &members_}) {
            auto &kept = (*lists)[std::min(one, other)], &gone = (*lists)[std::max(one, other)];
            if (kept.size() < gone.size()) kept.swap(gone);
            kept.insert(kept.end(), gone.begin(), gone.end());
            std::vector<int>().swap(gone);
        }
    }

    // Whether twice `weight` can flow. Wide paths go first, or a long cycle would lose out to its many thin chords.
    bool carries(int source, int sink, const T& weight) {
        narrow_ = weight >> 1;
        for (T demand = twice(weight); source != sink && demand > T(0);) {
            if (demand <= narrow_) narrow_ = 0;
            const int bridge = find_path(source, sink);
            if (bridge == NONE) {
                if (narrow_ == T(0)) return false;
                narrow_ = 0;
                continue;
            }
            std::vector<int> path{bridge};
            for (int v = node(bridge); v != source; v = node(came_by_[v])) path.push_back(came_by_[v]);
            for (int v = node(bridge ^ 1); v != sink; v = node(came_by_[v] ^ 1)) path.push_back(came_by_[v]);
            T amount = demand;
            for (int end : path) amount = std::min(amount, room(end));
            for (int end : path) {
                used_.emplace_back(end >> 1, flow_[end >> 1]);
                flow_[end >> 1] += end & 1 ? -amount : amount;
            }
            demand -= amount;
        }
        return true;
    }

    // Searches from both ends, always on the side that has cost less. Returns the step where the two searches meet.
    int find_path(int source, int sink) {
        stamp_ += 2;
        reached_ = {{{source}, {sink}}};
        done_ = {0, 0};
        seen_[source] = stamp_;
        seen_[sink] = stamp_ + 1;
        for (std::size_t work[2] = {0, 0}; !exhausted(0) && !exhausted(1);) {
            const auto cost = [&](int side) { return work[side] + incident_[reached_[side][done_[side]]].size(); };
            const int side = cost(1) < cost(0);
            work[side] = cost(side);
            if (const int bridge = advance(side); bridge != NONE) return bridge;
        }
        return NONE;
    }

    bool exhausted(int side) const { return done_[side] == reached_[side].size(); }

    int advance(int side) {
        const int here = reached_[side][done_[side]++];
        auto& ends = incident_[here];
        pulse_.beat(ends.size());
        const auto is_loop = [&](int end) { return node(end ^ 1) == here; };
        ends.erase(std::remove_if(ends.begin(), ends.end(), is_loop), ends.end());
        for (int end : ends) {
            const int there = node(end ^ 1), step = end ^ side;  // steps point from the source toward the sink
            if (seen_[there] == stamp_ + side || room(step) <= narrow_) continue;
            if (seen_[there] == stamp_ + 1 - side) return step;
            seen_[there] = stamp_ + side;
            came_by_[there] = step;
            reached_[side].push_back(there);
        }
        return NONE;
    }

    bool holds_apex(int side) const {
        return std::any_of(reached_[side].begin(), reached_[side].end(), [&](int each) { return has_apex_[each]; });
    }

    // After a failed search: reports what an end of the edge can reach, for an end that reaches no apex.
    void report(int from, int tested, LightCuts& cuts) {
        int e = from >> 1, side = exhausted(0) ? 0 : 1;
        if (holds_apex(side)) side ^= 1;
        // Large sides could add up to n², so once there are plenty only small ones are reported.
        const std::size_t most = cuts.sides.size() > 4 * members_.size() + 10000 ? 200 : members_.size();
        std::size_t size = 0;
        for (std::size_t i = 0; i < reached_[side].size(); ++i) {
            if ((size += members_[reached_[side][i]].size()) > most) return;
            if (i == done_[side]) advance(side);
        }
        auto first = reached_[side].begin();
        // A side that starts with a chain is reported without it: a smaller side makes a stronger row.
        if (const auto& ends = incident_[*first]; in_series_[vertex(from ^ side)] && ends.size() == 2) {
            const int far = (ends[0] >> 1) ^ (ends[1] >> 1) ^ e;
            if (far < tested && capacity_[far] == capacity_[e] && reached_[side].size() > 1) {
                e = far;
                ++first;
            }
        }
        if (is_reported_[e]) return;
        is_reported_[e] = true;
        for (; first != reached_[side].end(); ++first)
            cuts.sides.insert(cuts.sides.end(), members_[*first].begin(), members_[*first].end());
        cuts.edges.push_back(e);
        cuts.starts.push_back(static_cast<int>(cuts.sides.size()));
    }

    const int n_, m_;
    const int* const ends_[2];
    const T* const capacity_;
    Pulse& pulse_;
    DisjointSets sets_;
    std::vector<std::vector<int>> incident_, members_;  // of each contracted node: its edge ends, and its vertices
    std::vector<char> has_apex_, in_series_, is_reported_;
    std::vector<T> flow_;                  // from tail to head; between tests, a circulation on the nodes
    std::vector<std::pair<int, T>> used_;  // edges and their flows before this test
    T narrow_{0};                          // a search takes only steps with more room than this
    std::vector<std::size_t> seen_;        // `stamp_` + side, at the nodes that this search has reached
    std::vector<int> came_by_;             // the step by which it reached each
    std::size_t stamp_ = 0;
    std::array<std::vector<int>, 2> reached_;  // a queue from the source, and one from the sink
    std::array<std::size_t, 2> done_{};        // how many nodes of each queue have been scanned
};

}  // namespace matchcore
