// Finds violated blossom inequalities, as light cuts of the network of Letchford, Reinelt and Theis.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <utility>
#include <vector>

#include "components.hpp"
#include "light_cuts.hpp"
#include "merging_network.hpp"
#include "pulse.hpp"

namespace matchcore {

// Blossom i has the handle members[member_starts[i] … member_starts[i + 1]), and its teeth likewise.
struct OddCuts {
    std::vector<int> member_starts{0}, members, tooth_starts{0}, teeth;
};

// Looks for a handle X and teeth F ⊆ δ(X), with |F| plus the number of odd vertices in X odd, and
//     slack(X) + amount(δ(X) − F) + Σ{one − amount(e) : e in F} < one.
// Each amount lies in (0, one], and no slack is negative. The result is empty exactly when there is no such blossom.
//
// An edge weighs the lesser of amount and one − amount, and each component has an apex that is joined to its vertices
// by their slacks. The heavy edges are the best teeth. If they make a cut odd, it must weigh `one`. If not, one edge
// must change sides, and so the cut must weigh twice each of its edges.
template <class T> class OddCutFinder {
public:
    OddCutFinder(EdgeList edges, const T* amount, const T* slack, const std::int8_t* odd, const T& one, Pulse& pulse)
        : n_(edges.n), m_(edges.m), tail_(edges.tail), head_(edges.head), amount_(amount), slack_(slack), odd_(odd),
          one_(one), pulse_(pulse), apex_(components(edges)), incident_(n_), network_(2 * n_, pulse), parent_(2 * n_),
          children_(2 * n_), is_listed_(n_), is_top_(2 * n_), in_handle_(n_) {
        for (int& label : apex_) label += n_;
        for (int e = 0; e < m_; ++e)
            for (int v : {tail_[e], head_[e]}) incident_[v].push_back(e);
    }

    OddCuts run() {
        for (int v = 0; v < n_; ++v)
            if (!incident_[v].empty()) network_.link(v, apex_[v], slack_[v]);
        for (int e = 0; e < m_; ++e) network_.link(tail_[e], head_[e], lighter(e));
        for (int v = 0; v < n_; ++v)
            if (is_terminal(v) && !is_listed_[v]) offer_tree_cuts(depth_first(v), apex_[v]);
        offer_cuts_light_for_an_edge();
        return cuts_;
    }

private:
    bool heavy(int e) const { return one_ - amount_[e] < amount_[e]; }
    T lighter(int e) const { return heavy(e) ? one_ - amount_[e] : amount_[e]; }

    // Whether the vertex makes the cut around it odd.
    bool is_terminal(int v) const {
        bool is_odd = odd_[v] != 0;
        for (int e : incident_[v]) is_odd ^= heavy(e);
        return is_odd && !incident_[v].empty();
    }

    // The start's component. Neighbours follow each other, so that each flow is short.
    std::vector<int> depth_first(int start) {
        std::vector<int> vertices;
        for (std::vector<int> waiting{start}; !waiting.empty();) {
            const int here = waiting.back();
            waiting.pop_back();
            if (std::exchange(is_listed_[here], true)) continue;
            vertices.push_back(here);
            for (int e : incident_[here]) waiting.push_back(tail_[e] ^ head_[e] ^ here);
        }
        return vertices;
    }

    // Gusfield's method for a Gomory–Hu tree of a component's terminals, under the first. A terminal that no cut below
    // `one` separates from its parent merges with it. Returns the others, each of which has a light cut above it.
    std::vector<int> build_cut_tree(const std::vector<int>& vertices, int apex) {
        std::vector<int> terminals, tops;
        std::copy_if(vertices.begin(), vertices.end(), std::back_inserter(terminals),
                     [&](int v) { return is_terminal(v); });
        const int root = terminals.front();
        for (int v : vertices) parent_[v] = root;
        parent_[apex] = root;
        if (terminals.size() % 2) terminals.push_back(apex);  // last, when its thin links have merged into few
        for (int source : terminals) {
            if (source == root) continue;
            const int sink = parent_[source];
            const bool is_apex = source == apex;  // a flow fills its links far sooner as it enters than as it leaves
            const bool inseparable = network_.carries(is_apex ? sink : source, is_apex ? apex : sink, apex, one_);
            if (inseparable && !is_apex) network_.merge(source, sink);
            else network_.take_back();
            if (inseparable) continue;
            tops.push_back(source);
            const auto is_with_source = [&](int v) { return network_.is_on_side(network_.node(v)) != is_apex; };
            for (int v : is_apex ? vertices : network_.side())
                if (v != source && parent_[v] == sink && is_with_source(v)) parent_[v] = source;
            if (is_with_source(parent_[sink])) {
                parent_[source] = parent_[sink];
                parent_[sink] = source;
            }
        }
        return tops;
    }

    // Each light cut of the tree offers its side without the apex.
    void offer_tree_cuts(const std::vector<int>& vertices, int apex) {
        const std::vector<int> tops = build_cut_tree(vertices, apex);
        if (tops.empty()) return;
        // The tree is hung from the apex. Each edge on the way up then belongs to its other end.
        for (int top : tops) is_top_[top] = true;
        int below = apex;
        bool was_top = is_top_[apex];
        for (int here = parent_[apex]; here != below;) {
            const int above = parent_[here];
            parent_[here] = below;
            was_top = std::exchange(is_top_[here], was_top);
            below = std::exchange(here, above);
        }
        for (int v : vertices) children_[parent_[v]].push_back(v);
        for (int top : vertices) {
            if (!is_top_[top]) continue;
            std::vector<int> handle{top};
            // Nested handles could add up to n², so once there are plenty only small ones are offered.
            const std::size_t most = cuts_.members.size() > 32 * vertices.size() + 100000 ? 200 : vertices.size();
            for (std::size_t done = 0; done < handle.size() && handle.size() <= most; ++done)
                handle.insert(handle.end(), children_[handle[done]].begin(), children_[handle[done]].end());
            if (handle.size() <= most) offer(handle);
        }
    }

    void offer_cuts_light_for_an_edge() {
        std::vector<int> tails, heads;
        std::vector<T> weights;
        const auto link = [&](int one, int other, const T& weight) {
            if (weight == T(0) || network_.node(one) == network_.node(other)) return;
            tails.push_back(network_.node(one));
            heads.push_back(network_.node(other));
            weights.push_back(weight);
        };
        for (int e = 0; e < m_; ++e) link(tail_[e], head_[e], lighter(e));
        const int tested = static_cast<int>(weights.size());
        std::vector<std::vector<int>> held(2 * n_);
        for (int v = 0; v < n_; ++v) {
            if (!incident_[v].empty()) link(v, apex_[v], slack_[v]);
            held[network_.node(v)].push_back(v);
        }
        const EdgeList merged{2 * n_, static_cast<int>(weights.size()), tails.data(), heads.data()};
        const LightCuts light = LightCutFinder<T>(merged, weights.data(), n_, pulse_).run(tested);
        for (std::size_t cut = 0; cut < light.edges.size(); ++cut) {
            std::vector<int> handle;
            for (int at = light.starts[cut]; at < light.starts[cut + 1]; ++at)
                handle.insert(handle.end(), held[light.sides[at]].begin(), held[light.sides[at]].end());
            offer(handle);
        }
    }

    // Keeps a handle whose best teeth violate its row. To mend their parity, the edge nearest one half changes sides.
    void offer(const std::vector<int>& handle) {
        pulse_.beat(handle.size());
        std::vector<int> crossing;
        for (int v : handle) in_handle_[v] = true;
        for (int v : handle)
            for (int e : incident_[v])
                if (in_handle_[tail_[e]] != in_handle_[head_[e]]) crossing.push_back(e);
        T weight(0);
        bool is_odd = false;
        for (int v : handle) {
            in_handle_[v] = false;
            weight += slack_[v];
            is_odd ^= odd_[v] != 0;
        }
        int flipped = NONE;
        for (int e : crossing) {
            weight += lighter(e);
            is_odd ^= heavy(e);
            if (flipped == NONE || lighter(flipped) < lighter(e)) flipped = e;
        }
        if (is_odd) flipped = NONE;
        if (is_odd ? weight >= one_ : flipped == NONE || weight >= twice(lighter(flipped))) return;
        for (int e : crossing)
            if (heavy(e) != (e == flipped)) cuts_.teeth.push_back(e);
        cuts_.members.insert(cuts_.members.end(), handle.begin(), handle.end());
        cuts_.member_starts.push_back(static_cast<int>(cuts_.members.size()));
        cuts_.tooth_starts.push_back(static_cast<int>(cuts_.teeth.size()));
    }

    const int n_, m_;
    const int *const tail_, *const head_;
    const T *const amount_, *const slack_;
    const std::int8_t* const odd_;
    const T one_;
    Pulse& pulse_;
    std::vector<int> apex_;  // of each vertex's component: a node from n on
    std::vector<std::vector<int>> incident_;
    MergingNetwork<T> network_;
    std::vector<int> parent_;  // in the cut tree
    std::vector<std::vector<int>> children_;
    std::vector<char> is_listed_, is_top_, in_handle_;
    OddCuts cuts_;
};

}  // namespace matchcore
