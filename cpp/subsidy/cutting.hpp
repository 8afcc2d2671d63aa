// A guess at the optimum of the subsidy's linear program, from the fractional matching's optimum. Nothing here is
// exact.
//
// Players are numbered breadth first, so that neighbours lie together, and runs of them are regions. The regions first
// work apart, on any number of threads, behind fences. Then one region finishes the whole. They depend on the graph
// alone, and so does the result.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <thread>
#include <vector>

#include "../sharing.hpp"
#include "region.hpp"

namespace matchcore {

// The fractional optimum. Losses are those of the edges and then of the players' unused capacity, which are the prices.
struct FractionalOptimum {
    EdgeList edges;
    const int* capacity;  // at most 2
    const std::int8_t* halves;
    const double* losses;
    double nudge;  // ties are broken by about this much
};

// Cut i has the players from member_starts[i], and the entries of the inverse from response_starts[i].
struct BindingCuts {
    std::vector<int> member_starts{0}, members, teeth;  // a player of capacity 1 stands in the handle for its teeth
    std::vector<double> duals;
    std::vector<int> response_starts{0}, variables;
    std::vector<double> responses;
};

class CuttingPlanes {
public:
    enum State { RUNNING, DONE, STUCK };

    explicit CuttingPlanes(const FractionalOptimum& start) : edge_count_(start.edges.m) {
        number_breadth_first(start);
        set_values(start);
        marks_.resize(tableau_.n);
        doubts_.resize(tableau_.n);
        divide();
    }

    std::function<void()> listener;  // is called now and then on the thread that advances, and may throw

    // Lets each region that is at work spend about this many more steps.
    State advance(std::size_t budget, unsigned threads) {
        caller_ = std::this_thread::get_id();
        if (!is_joined_) {
            advance_apart(budget, threads);
            if (std::all_of(regions_.begin(), regions_.end() - 1, std::mem_fn(&Region::is_done))) join();
        }
        if (is_joined_) regions_.back().advance(budget, most_fill());
        if (std::any_of(regions_.begin(), regions_.end(), std::mem_fn(&Region::is_stuck))) return STUCK;
        return regions_.back().is_done() ? DONE : RUNNING;
    }

    // The edges' amounts. Until it is done they may break bounds and capacities here and there.
    std::vector<double> amounts() const {
        std::vector<double> amounts(edge_count_);
        for (int edge = 0; edge < tableau_.m; ++edge) amounts[edges_[edge]] = tableau_.variables[edge].value;
        return amounts;
    }

    BindingCuts binding_cuts() const {
        BindingCuts all;
        for (const Region& region : regions_)
            for (const Row& cut : region.cuts)
                if (cut.binds) describe(cut, all);
        return all;
    }

private:
    std::ptrdiff_t most_fill() const { return 16 * std::ptrdiff_t(tableau_.m) + (1 << 22); }

    // Keeps the edges between players who take partners, each numbered when its first end is reached.
    void number_breadth_first(const FractionalOptimum& start) {
        const auto [n, m, tail, head] = start.edges;
        std::vector<int> starts(n + 2), number(n, NONE);
        for (int e = 0; e < m; ++e)
            for (int end : {tail[e], head[e]}) ++starts[end + 2];
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        Flat<std::pair<int, int>> arcs(2 * std::size_t(m));
        for (int e = 0; e < m; ++e) {
            arcs[starts[tail[e] + 1]++] = {e, head[e]};
            arcs[starts[head[e] + 1]++] = {e, tail[e]};
        }
        tableau_.arcs.reserve(arcs.size());
        tableau_.columns.reserve(m + 2 * std::size_t(n));
        const auto reach = [&](int player) {
            if (number[player] != NONE) return;
            number[player] = static_cast<int>(players_.size());
            players_.push_back(player);
        };
        std::vector<int> edge_number(m);
        for (int root = 0, here = 0; root < n; ++root) {
            if (start.capacity[root] > 0) reach(root);
            for (; here < static_cast<int>(players_.size()); ++here) {
                if (here + 4 < static_cast<int>(players_.size())) prefetch(arcs.data() + starts[players_[here + 4]]);
                for (int arc = starts[players_[here]]; arc < starts[players_[here] + 1]; ++arc) {
                    const auto [edge, neighbour] = arcs[arc];
                    if (start.capacity[neighbour] == 0) continue;
                    reach(neighbour);
                    if (number[neighbour] > here) {
                        edge_number[edge] = static_cast<int>(edges_.size());
                        tableau_.columns.push_back({{here, number[neighbour]}});
                        edges_.push_back(edge);
                    }
                    tableau_.arcs.push_back({edge_number[edge], number[neighbour]});
                }
                tableau_.first_arc.push_back(static_cast<int>(tableau_.arcs.size()));
            }
        }
        tableau_.n = static_cast<int>(players_.size());
        tableau_.m = static_cast<int>(edges_.size());
    }

    // Each loss is nudged away from 0, so the start stays optimal and no later pivot stalls on a tie.
    void set_values(const FractionalOptimum& start) {
        std::uint64_t seed = 1;
        const auto nudge = [&] {
            seed = seed * 6364136223846793005u + 1442695040888963407u;  // Knuth's linear congruential generator
            return start.nudge * (1 + static_cast<double>(seed >> 11) * 0x1p-53);
        };
        const int n = tableau_.n, m = tableau_.m;
        auto& variables = tableau_.variables;
        auto& columns = tableau_.columns;
        variables.resize(m + 2 * std::size_t(n));
        columns.resize(variables.size());
        tableau_.is_used.resize(variables.size());
        const auto set = [&](int variable, double value, double loss, int upper) {
            variables[variable].dual.loss = loss;
            variables[variable].upper = static_cast<std::int8_t>(upper);
            tableau_.set_value(variable, value);
        };
        for (int edge = 0; edge < m; ++edge) {
            const int halves = start.halves[edges_[edge]];
            set(edge, halves / 2.0, start.losses[edges_[edge]] + (1 - halves) * nudge(), 1);
        }
        tableau_.rows.reserve(n);
        for (int player = 0; player < n; ++player) {
            const int capacity = tableau_.capacity.emplace_back(start.capacity[players_[player]]);
            const int unused = tableau_.unused(player), stand_in = tableau_.stand_in(player);
            Row& row = tableau_.rows.emplace_back();
            row.terms.reserve(tableau_.first_arc[player + 1] - tableau_.first_arc[player] + 1);
            double room = capacity;
            tableau_.each_edge(player, [&](int edge, int) {
                row.terms.push_back(edge);
                room -= variables[edge].value;
            });
            row.terms.push_back(unused);
            set(unused, room, start.losses[edge_count_ + players_[player]] + nudge(), capacity);
            columns[unused].players[0] = columns[stand_in].players[0] = player;
            const int basic = room > 0 ? unused : stand_in;
            variables[basic].is_basic = true;
            columns[basic].norm = 1;
            row.response = {{basic, 1}};
        }
    }

    // On a map, each region is then some fifty edges wide. The last is the whole.
    void divide() {
        const int n = tableau_.n, count = n < 2000 ? 0 : 2 * (1 + static_cast<int>(std::sqrt(n) / 300));
        const auto listen = [this] {
            if (is_stopped_) throw Stopped();
            if (std::this_thread::get_id() == caller_) listener();
        };
        for (int region = 0; region <= count; ++region)
            regions_.emplace_back(tableau_, marks_, doubts_, region < count ? NEAR_REACHES : REACHES.size(), listen);
        const auto region_of = [&](int player) { return std::int64_t(player) * count / n; };
        for (int edge = 0; edge < tableau_.m; ++edge) {
            const auto& ends = tableau_.columns[edge].players;
            for (int player : ends) {
                if (region_of(ends[0]) != region_of(ends[1])) tableau_.rows[player].is_fenced = true;
                if (tableau_.variables[edge].value == 0.5) regions_[region_of(player)].doubt(player);
            }
        }
    }

    void advance_apart(std::size_t budget, unsigned threads) {
        const std::size_t count = regions_.size() - 1;
        Tasks tasks(count);
        tasks.share(threads, listener, is_stopped_, [&] {
            for (std::size_t region; tasks.take(region);) regions_[region].advance(budget, most_fill() / count);
        });
    }

    void join() {
        Region& whole = regions_.back();
        for (Region& region : regions_)
            if (&region != &whole) whole.inherit(region);
        for (int player = 0; player < tableau_.n; ++player)
            if (std::exchange(tableau_.rows[player].is_fenced, false) && doubts_[player]) whole.doubt(player);
        is_joined_ = true;
    }

    void describe(const Row& cut, BindingCuts& all) const {
        const auto [n, m] = std::pair(tableau_.n, tableau_.m);
        for (int player : cut.handle) all.members.push_back(players_[player]);
        all.teeth.push_back(edges_[cut.terms[0]]);
        for (int player : tableau_.columns[cut.terms[0]].players) {
            if (tableau_.capacity[player] != 1) continue;
            all.members.push_back(players_[player]);
            all.teeth.back() = NONE;
        }
        all.member_starts.push_back(static_cast<int>(all.members.size()));
        all.duals.push_back(cut.dual.loss);
        for (const auto [variable, amount] : cut.response) {
            if (variable >= m + n) continue;
            all.variables.push_back(variable < m ? edges_[variable] : edge_count_ + players_[variable - m]);
            all.responses.push_back(amount);
        }
        all.response_starts.push_back(static_cast<int>(all.variables.size()));
    }

    const int edge_count_;
    std::vector<int> players_, edges_;  // the given number of each
    Tableau tableau_;
    std::vector<Marks> marks_;
    std::vector<std::uint8_t> doubts_;
    std::deque<Region> regions_;
    bool is_joined_ = false;
    std::atomic<bool> is_stopped_{false};
    std::thread::id caller_;
};

}  // namespace matchcore
