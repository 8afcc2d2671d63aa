// A `Grower` for equal weights at capacity 1: Edmonds' search for the most edges, which needs no dual values.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "groups.hpp"
#include "pulse.hpp"

namespace matchcore {

template <class T> class GrowingPairs : public Grower<T> {
public:
    GrowingPairs(const GroupedGraph<T>& whole, Pulse& pulse)
        : whole_(whole), pulse_(pulse), n_(whole.edges().n), begin_(n_ + 1), neighbours_(2 * whole.tail.size()),
          marks_(n_, UNSEEN), link_(n_), base_(n_), seen_(n_) {
        for (const auto* ends : {&whole.tail, &whole.head})
            for (int v : *ends) ++begin_[v + 1];
        std::partial_sum(begin_.begin(), begin_.end(), begin_.begin());
        std::iota(base_.begin(), base_.end(), 0);
        states_.push_back({begin_, std::vector<int>(n_, NONE), {}, std::vector<char>(whole.count()), T(0)});
    }

    T grow(int level, const std::vector<int>& groups, int kept_at) override {
        now_ = states_[level];
        pulse_.beat(n_);
        const std::size_t old_singles = now_.singles.size();
        for (int group : groups) {
            whole_.join(group, now_.is_present, [&](int e) {
                neighbours_[now_.end[whole_.tail[e]]++] = whole_.head[e];
                neighbours_[now_.end[whole_.head[e]]++] = whole_.tail[e];
            });
            now_.singles.insert(now_.singles.end(), whole_.members[group].begin(), whole_.members[group].end());
        }
        for (std::size_t i = old_singles; i < now_.singles.size(); ++i) take_single_neighbour(now_.singles[i]);
        search_from_singles();
        if (kept_at >= static_cast<int>(states_.size())) states_.resize(kept_at + 1);
        if (kept_at != NONE) states_[kept_at] = now_;
        return now_.value;
    }

private:
    enum Mark : std::int8_t { UNSEEN, EVEN, ODD };
    struct State {
        std::vector<int> end;      // of each vertex's neighbours, which are only ever added there
        std::vector<int> mate;     // or NONE
        std::vector<int> singles;  // the present vertices without a mate, newest last
        std::vector<char> is_present;
        T value;
    };

    void take_single_neighbour(int v) {
        for (int at = begin_[v]; at < now_.end[v] && now_.mate[v] == NONE; ++at) {
            if (now_.mate[neighbours_[at]] != NONE) continue;
            link_[neighbours_[at]] = v;
            augment(neighbours_[at]);
        }
    }

    void drop_paired_singles() {
        auto& singles = now_.singles;
        const auto is_paired = [&](int v) { return now_.mate[v] != NONE; };
        singles.erase(std::remove_if(singles.begin(), singles.end(), is_paired), singles.end());
    }

    // No augmenting path ever enters the tree of a search that failed. It keeps its marks, so it is scanned only once.
    void search_from_singles() {
        drop_paired_singles();
        std::size_t hopeful = now_.singles.size();  // those that are neither paired nor known to stay single
        for (auto root = now_.singles.rbegin(); hopeful >= 2; ++root) {
            if (now_.mate[*root] != NONE) continue;
            const std::size_t failed = evens_.size();
            const bool augmented = search_from(*root);
            if (augmented) unmark_from(failed);
            hopeful -= augmented ? 2 : 1;
        }
        unmark_from(0);
        drop_paired_singles();
    }

    bool search_from(int root) {
        mark_even(root);
        for (std::size_t next = evens_.size() - 1; next < evens_.size(); ++next) {
            const int v = evens_[next], end = now_.end[v];
            pulse_.beat(end - begin_[v]);
            for (int at = begin_[v]; at < end; ++at) {
                const int u = neighbours_[at];
                if (marks_[u] == ODD) continue;
                if (marks_[u] == EVEN) {
                    if (base_of(u) != base_of(v)) shrink(u, v);
                    continue;
                }
                link_[u] = v;
                if (now_.mate[u] == NONE) {
                    augment(u);
                    return true;
                }
                marks_[u] = ODD;
                mark_even(now_.mate[u]);
            }
        }
        return false;
    }

    void mark_even(int v) {
        marks_[v] = EVEN;
        evens_.push_back(v);
    }

    // Each odd vertex is the mate of an even one, also after an augmentation.
    void unmark_from(std::size_t first) {
        for (; evens_.size() > first; evens_.pop_back()) {
            const int v = evens_.back();
            marks_[v] = UNSEEN;
            base_[v] = v;
            if (now_.mate[v] != NONE) marks_[now_.mate[v]] = UNSEEN;
        }
    }

    int base_of(int v) {
        while (base_[v] != v) v = base_[v] = base_[base_[v]];
        return v;
    }

    int common_base(int one, int other) {
        ++stamp_;
        for (;; std::swap(one, other)) {
            if (one == NONE) continue;
            one = base_of(one);
            if (std::exchange(seen_[one], stamp_) == stamp_) return one;
            one = now_.mate[one] == NONE ? NONE : link_[now_.mate[one]];
        }
    }

    void shrink(int u, int v) {
        const int base = common_base(u, v);
        shrink_side(u, v, base);
        shrink_side(v, u, base);
    }

    // Links the way from v up to the base backward, so that its odd vertices reach the root by the edge to `across`.
    void shrink_side(int v, int across, int base) {
        for (; base_of(v) != base; v = link_[across]) {
            pulse_.beat();
            link_[v] = across;
            across = now_.mate[v];
            if (marks_[across] == ODD) mark_even(across);
            for (int each : {v, across})
                if (base_[each] == each) base_[each] = base;
        }
    }

    // Flips the path from a single vertex to the root.
    void augment(int v) {
        while (v != NONE) {
            now_.mate[v] = link_[v];
            v = std::exchange(now_.mate[link_[v]], v);
        }
        now_.value += whole_.weight[0];
    }

    const GroupedGraph<T>& whole_;
    Pulse& pulse_;
    const int n_;
    std::vector<int> begin_, neighbours_;
    State now_{};
    std::vector<State> states_;  // by level
    std::vector<Mark> marks_;
    std::vector<int> evens_;  // the marked even vertices, in the order of their scans
    std::vector<int> link_;   // from an even vertex, the way to the root is its mate, the link of that, and so on
    std::vector<int> base_;   // leads toward the base of the blossom around each vertex
    std::vector<std::uint64_t> seen_;  // equals `stamp_` at the bases that this climb has passed
    std::uint64_t stamp_ = 0;
};

}  // namespace matchcore
