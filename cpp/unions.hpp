// The weights of the best matchings inside many unions of groups, each grown from a smaller one.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <vector>

#include "growing_matcher.hpp"
#include "growing_pairs.hpp"
#include "sharing.hpp"

namespace matchcore {

using Mask = std::int32_t;       // bit i stands for group i
constexpr int MOST_GROUPS = 30;  // in a mask

struct Workforce {
    unsigned threads;
    std::function<void(std::size_t)> listener;  // is told how many tasks or rows are done
};

// Calls `run` for each task, with the `Grower` of its thread. `run` adds to `done`.
template <class T, class Run>
void grow_in_tasks(const GroupedGraph<T>& graph, std::size_t count, const Workforce& workforce, Run run) {
    Tasks tasks(count);
    std::atomic<std::size_t> done{0};
    const auto work = [&](Pulse& pulse) {
        const auto take_turns = [&](Grower<T>&& grower) {
            for (std::size_t task; tasks.take(task);) run(task, grower, done);
        };
        if constexpr (IS_NARROW<T>)
            if (graph.is_plain()) return take_turns(GrowingPairs<T>(graph, pulse));
        take_turns(GrowingMatcher<T>(graph, pulse));
    };
    tasks.share(workforce.threads, [&] { workforce.listener(done); }, work);
}

// Lists the unions whose groups are connected by edges. The value of any other is a sum of theirs.
//
// The next group to decide on is the largest that borders the union and is not barred: it either joins or is barred.
// So each union is met once, as an earlier one and a group, and most often that group is small.
template <class T> class ConnectedUnions {
public:
    struct Valued {
        std::vector<Mask> masks;
        std::vector<T> values;
    };

    explicit ConnectedUnions(const GroupedGraph<T>& graph)
        : graph_(graph), order_(graph.count()), borders_(graph.count()) {
        std::vector<int> arcs(graph.count());
        for (std::size_t e = 0; e < graph.tail.size(); ++e) {
            const int one = graph.group_of[graph.tail[e]], other = graph.group_of[graph.head[e]];
            borders_[one] |= 1 << other;
            borders_[other] |= 1 << one;
            ++arcs[one];
            ++arcs[other];
        }
        std::iota(order_.begin(), order_.end(), 0);
        std::stable_sort(order_.begin(), order_.end(), [&](int one, int other) { return arcs[one] > arcs[other]; });
    }

    // The bits of a branch are the first `depth` decisions. The branches from 0 to 2^depth − 1 hold each union once.
    Valued value(int depth, const int* branches, std::size_t count, const Workforce& workforce) const {
        std::vector<Valued> found(count);
        grow_in_tasks(graph_, count, workforce, [&](std::size_t task, Grower<T>& grower, auto& done) {
            descend(depth, branches[task], grower, found[task]);
            ++done;
        });
        Valued all;
        for (const Valued& some : found) {
            all.masks.insert(all.masks.end(), some.masks.begin(), some.masks.end());
            all.values.insert(all.values.end(), some.values.begin(), some.values.end());
        }
        return all;
    }

private:
    struct Union {
        Mask joined = 0, bordering = 0, decided = 0;
    };

    int next_group(const Union& at) const {
        const Mask open = (at.joined ? at.bordering : ~0) & ~at.decided;
        const auto next = std::find_if(order_.begin(), order_.end(), [&](int group) { return open >> group & 1; });
        return next == order_.end() ? NONE : *next;
    }

    Union with(const Union& at, int group) const {
        return {at.joined | 1 << group, at.bordering | borders_[group], at.decided | 1 << group};
    }

    void descend(int depth, int branch, Grower<T>& grower, Valued& found) const {
        Union at;
        std::vector<int> groups;
        for (int group; depth-- > 0 && (group = next_group(at)) != NONE; branch >>= 1) {
            at.decided |= 1 << group;
            if (!(branch & 1)) continue;
            at = with(at, group);
            groups.push_back(group);
        }
        if (branch != 0) return;  // there were fewer decisions to make, and another branch stands for this one
        if (groups.empty()) extend(at, 0, groups, grower, found);
        else visit(at, 0, groups, grower, found);
    }

    // Values the union that these groups make with the one kept at `level`, and all that grow from it.
    void visit(const Union& at, int level, std::vector<int>& groups, Grower<T>& grower, Valued& found) const {
        found.masks.push_back(at.joined);
        found.values.push_back(grower.grow(level, groups, next_group(at) == NONE ? NONE : level + 1));
        extend(at, level + 1, groups, grower, found);
    }

    void extend(Union at, int level, std::vector<int>& groups, Grower<T>& grower, Valued& found) const {
        for (int group; (group = next_group(at)) != NONE; at.decided |= 1 << group) {
            groups.assign(1, group);
            visit(with(at, group), level, groups, grower, found);
        }
    }

    const GroupedGraph<T>& graph_;
    std::vector<int> order_;     // the groups, largest first
    std::vector<Mask> borders_;  // of each group, those that it has an edge to
};

// Values the union in each row of a table with a column for each group.
// A chain is a run of rows in which each holds the one before, or each the one after. It is grown from its small end.
template <class T> class ListedUnions {
public:
    ListedUnions(const GroupedGraph<T>& graph, const bool* rows, std::size_t count) : graph_(graph), rows_(rows) {
        for (std::size_t first = 0; first < count; first += chains_.back().length) {
            std::size_t rising = 1, falling = 1;
            while (first + rising < count && holds(first + rising, first + rising - 1)) ++rising;
            while (first + falling < count && holds(first + falling - 1, first + falling)) ++falling;
            chains_.push_back({first, std::max(rising, falling), rising >= falling});
        }
    }

    std::vector<T> value(const Workforce& workforce) const {
        std::vector<T> values(chains_.empty() ? 0 : chains_.back().first + chains_.back().length);
        grow_in_tasks(graph_, chains_.size(), workforce, [&](std::size_t task, Grower<T>& grower, auto& done) {
            const auto [first, length, rises] = chains_[task];
            const bool* before = nullptr;
            std::vector<int> groups;
            for (std::size_t i = 0; i < length; ++i) {
                const std::size_t place = first + (rises ? i : length - 1 - i);
                groups.clear();
                for (int group = 0; group < graph_.count(); ++group)
                    if (row(place)[group] && !(before && before[group])) groups.push_back(group);
                values[place] = grower.grow(before ? 1 : 0, groups, i + 1 < length ? 1 : NONE);
                before = row(place);
                ++done;
            }
        });
        return values;
    }

private:
    struct Chain {
        std::size_t first, length;
        bool rises;
    };

    const bool* row(std::size_t place) const { return rows_ + place * graph_.count(); }
    bool holds(std::size_t larger, std::size_t smaller) const {
        return std::equal(row(larger), row(larger + 1), row(smaller), std::greater_equal<bool>());
    }

    const GroupedGraph<T>& graph_;
    const bool* rows_;
    std::vector<Chain> chains_;
};

}  // namespace matchcore
