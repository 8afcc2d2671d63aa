// Finds edges that have a cut between their ends lighter than twice their own capacity.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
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
          incident_(n_), next_member_(n_), size_(n_, 1), has_apex_(n_), in_series_(n_), is_reported_(m_), flow_(m_),
          seen_(n_), came_by_(n_) {
        for (int v = 0; v < n_; ++v) {
            next_member_[v] = v;
            has_apex_[v] = v >= first_apex;
        }
    }

    // Edges below `tested` are tested. The result is empty exactly when none of them has a light cut.
    LightCuts run(int tested) {
        std::vector<int> order = contract_chains(tested);
        std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return capacity_[b] < capacity_[a]; });
        if (!order.empty()) contract_light_pieces(order);
        LightCuts cuts;
        for (auto next = order.begin(), equals_end = next; next != order.end(); ++next) {
            const int e = *next;
            if (next == equals_end) {
                equals_end = std::find_if(next, order.end(), [&](int f) { return capacity_[f] != capacity_[e]; });
                if (std::size_t(equals_end - next) * 50 > open_.size()) contract_safe_edges(next, equals_end);
            }
            if (is_reported_[e]) continue;
            const int from = 2 * e + (flow_[e] > T(0));  // against the edge's flow there is most room
            if (carries(node(from), node(from ^ 1), twice(capacity_[e]))) {
                contract(e);  // its flow is now a circulation, and spares the next edge of a long cycle the way round
            } else {
                report(from, tested, cuts);
                undo_flow();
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
        std::vector<int> degree(n_), first(n_);
        for (int end = 0; end < 2 * m_; ++end) {
            const int v = vertex(end);
            if (degree[v]++ == 0) first[v] = end >> 1;
            in_series_[v] = degree[v] == 2 && capacity_[first[v]] == capacity_[end >> 1];
        }
        for (int e = 0; e < m_; ++e) {
            if (in_series_[ends_[0][e]] && in_series_[ends_[1][e]]) contract(e);
            else open_.push_back(e);
        }
        for (int e : open_)
            for (int end : {2 * e, 2 * e + 1}) {
                incident_[node(end)].reserve(degree[vertex(end)]);
                incident_[node(end)].push_back(end);
            }
        return {open_.begin(), std::lower_bound(open_.begin(), open_.end(), tested)};
    }

    // Contracts those of these equal edges that need no flow. Of the other edges at least half as heavy, a cut that is
    // too light holds at most one, which is lighter. Cycles cross every cut evenly, so its edges lie on the same
    // cycles.
    template <class Iterator> void contract_safe_edges(Iterator first, Iterator last) {
        const T& weight = capacity_[*first];
        const auto is_loop = [&](int e) { return node(2 * e) == node(2 * e + 1); };
        open_.erase(std::remove_if(open_.begin(), open_.end(), is_loop), open_.end());
        const auto is_heavy = [&](int e) { return twice(capacity_[e]) >= weight; };
        label_by_cycles(is_heavy);
        std::vector<std::uint64_t> suspect{0};
        for (int e : open_)
            if (is_heavy(e) && capacity_[e] < weight) suspect.push_back(label_[e]);
        std::sort(suspect.begin(), suspect.end());
        for (; first != last; ++first)
            if (!std::binary_search(suspect.begin(), suspect.end(), label_[*first])) contract(*first);
    }

    // Gives each cycle of a basis a scrambled number, and each edge the exclusive or of those that it is on.
    // Edges on the same cycles get the same label. Others seldom do, and that only costs a flow.
    template <class Counts> void label_by_cycles(Counts counts) {
        label_.resize(m_);
        passing_.resize(n_);
        std::vector<int>& forest = reached_[0];
        forest.clear();
        stamp_ += 2;
        const auto reach = [&](int v, int end) {
            if (std::exchange(seen_[v], stamp_) == stamp_) return false;
            came_by_[v] = end;
            passing_[v] = 0;
            forest.push_back(v);
            return true;
        };
        std::size_t done = 0;
        for (int root : open_)
            for (reach(node(2 * root), NONE); done < forest.size(); ++done) {
                const int here = forest[done];
                for (int end : incident_[here]) {
                    const int there = node(end ^ 1);
                    if (there == here || !counts(end >> 1) || (end ^ 1) == came_by_[here] || reach(there, end))
                        continue;
                    std::uint64_t mixed = ((end >> 1) + 1) * 0x9E3779B97F4A7C15u;
                    mixed = (mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9u;
                    passing_[here] ^= label_[end >> 1] = mixed ^ mixed >> 32;
                }
            }
        for (; !forest.empty(); forest.pop_back())
            if (const int end = came_by_[forest.back()]; end != NONE)
                passing_[node(end)] ^= label_[end >> 1] = passing_[forest.back()];
    }

    void contract(int e) {
        const int one = node(2 * e), other = node(2 * e + 1), kept = std::min(one, other), gone = std::max(one, other);
        if (one == other) return;
        sets_.unite(one, other);
        has_apex_[kept] = has_apex_[one] || has_apex_[other];
        size_[kept] += size_[gone];
        std::swap(next_member_[one], next_member_[other]);
        if (incident_[kept].size() < incident_[gone].size()) incident_[kept].swap(incident_[gone]);
        incident_[kept].insert(incident_[kept].end(), incident_[gone].begin(), incident_[gone].end());
        std::vector<int>().swap(incident_[gone]);
    }

    void undo_flow() {
        for (; !used_.empty(); used_.pop_back()) flow_[used_.back().first] = used_.back().second;
    }

    // Let the light edges alone carry the greatest capacity between two nodes. Then a cut between those is heavy enough
    // for a light edge, and with a heavy edge in it, for that too. Contracting them first leaves far shorter paths.
    void contract_light_pieces(const std::vector<int>& order) {
        const T most = capacity_[order[0]];
        heaviest_ = most >> 1;
        for (int e : order) {
            if (capacity_[e] > heaviest_) continue;
            if (carries(node(2 * e), node(2 * e + 1), most)) contract(e);
            else undo_flow();
            used_.clear();
        }
        heaviest_ = T(-1);
    }

    // Whether this much can flow. Wide paths go first, or a long cycle would lose out to its many thin chords.
    bool carries(int source, int sink, T demand) {
        narrow_ = (demand - T(1)) >> 2;
        while (source != sink && demand > T(0)) {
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
        reached_[0].assign(1, source);
        reached_[1].assign(1, sink);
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
        for (std::size_t i = 0; i < ends.size(); ++i) {
            const int there = node(ends[i] ^ 1), step = ends[i] ^ side;  // steps point from the source toward the sink
            if (there == here) {
                ends[i--] = ends.back();
                ends.pop_back();
            }
            if (seen_[there] == stamp_ + side || room(step) <= narrow_) continue;
            if (heaviest_ >= T(0) && capacity_[step >> 1] > heaviest_) continue;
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
        const std::size_t most = cuts.sides.size() > 4 * size_.size() + 10000 ? 200 : size_.size();
        std::size_t size = 0;
        for (std::size_t i = 0; i < reached_[side].size(); ++i) {
            if ((size += size_[reached_[side][i]]) > most) return;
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
            for (int v = *first, left = size_[v]; left-- > 0; v = next_member_[v]) cuts.sides.push_back(v);
        cuts.edges.push_back(e);
        cuts.starts.push_back(static_cast<int>(cuts.sides.size()));
    }

    const int n_, m_;
    const int* const ends_[2];
    const T* const capacity_;
    Pulse& pulse_;
    DisjointSets sets_;
    std::vector<int> open_;                       // the edges that were no loops when last looked at
    std::vector<std::vector<int>> incident_;      // of each contracted node: its edge ends
    std::vector<int> next_member_, size_;         // its vertices, in a ring, and their number
    std::vector<std::uint64_t> label_, passing_;  // of each edge, and of the cycles that leave each node's subtree
    std::vector<char> has_apex_, in_series_, is_reported_;
    std::vector<T> flow_;                  // from tail to head; between tests, a circulation on the nodes
    std::vector<std::pair<int, T>> used_;  // edges and their flows before this test
    T narrow_{0};                          // a search takes only steps with more room than this
    T heaviest_{-1};                       // and, unless this is negative, along no edge of greater capacity
    std::vector<std::size_t> seen_;        // `stamp_` + side, at the nodes that this search has reached
    std::vector<int> came_by_;             // the step by which it reached each
    std::size_t stamp_ = 0;
    std::array<std::vector<int>, 2> reached_;  // a queue from the source, and one from the sink
    std::array<std::size_t, 2> done_{};        // how many nodes of each queue have been scanned
};

}  // namespace matchcore
