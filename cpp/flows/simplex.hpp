// The network simplex method, for the flow of greatest weight that uses each node's quantity at most.
//
// It only adds, subtracts and compares quantities, and so takes the same steps when all are multiplied by one number.
// The nearer it keeps to the arc of greatest gain, the shallower the tree stays. So it pivots in sweeps: each prices a
// shortlist of arcs and tries the best in order, for a bounded time. The constants below were chosen by measurement.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "../pulse.hpp"
#include "basis.hpp"
#include "network.hpp"

namespace matchcore {

template <class T> class Simplex {
public:
    explicit Simplex(Pulse& pulse) : pulse_(pulse) {}

    // Leaves in `network.arcs` those outside the optimal basis, the shortlist first.
    const Basis<T>& solve(Network<T>& network) {
        network_ = &network;
        basis_.start(network);
        listed_ = 0;
        tried_ = most_tries();
        for (T most(0); (most = relist(most >> 1)) > T(0);)
            for (std::size_t work = 0; work < 8 * network.arcs.size() && find_candidates();) work += try_candidates();
        return basis_;
    }

private:
    struct Candidate {
        T gain;
        std::size_t place;

        bool operator<(const Candidate& other) const {
            return gain != other.gain ? gain > other.gain : place < other.place;
        }
    };

    std::size_t most_tries() const { return network_->size() / 16 + 32; }

    // Calls `visit` with the best of each run of arcs. Unlike the best of all, these are spread over the network.
    template <class Visit> void each_best(std::size_t from, std::size_t end, std::size_t run, Visit visit) {
        const Arc<T>* arcs = network_->arcs.data();
        pulse_.beat(end - from);
        for (; from < end; from += run) {
            Candidate best{basis_.gain(arcs[from]), from};
            for (std::size_t at = from + 1, to = std::min(from + run, end); at < to; ++at) {
                const T gain = basis_.gain(arcs[at]);
                best.place = gain > best.gain ? at : best.place;
                best.gain = gain > best.gain ? gain : best.gain;
            }
            visit(best);
        }
    }

    // Prices all arcs, and returns the greatest gain. Only arcs that lose less than `margin` stay on the shortlist or
    // join it. A dense network offers it about one for each node, and a sparse one all.
    T relist(const T& margin) {
        const std::size_t n = network_->size(), m = network_->arcs.size(), sparsity = n * n / (6 * m + 1);
        const std::size_t before = std::exchange(listed_, 0);
        T most(0);
        const auto offer = [&](const Candidate& arc) {
            most = std::max(most, arc.gain);
            if (arc.gain <= -margin) return;
            std::swap(network_->arcs[arc.place], network_->arcs[listed_]);
            std::swap(network_->edges[arc.place], network_->edges[listed_++]);
        };
        each_best(0, before, 1, offer);
        // A tie goes to the start of a run. Runs of 0.62 rows of a full square matrix start in all its columns.
        each_best(before, m, m * 26 / 21 / (n + 1) / (sparsity + 1) + 1, offer);
        return most;
    }

    // Finds gaining arcs on the shortlist, a few times as many as the last sweep had time for.
    bool find_candidates() {
        const std::size_t wanted = 3 * tried_ + 16;
        candidates_.resize(wanted);
        std::size_t count = 0;
        each_best(0, listed_, listed_ / wanted + 1, [&](const Candidate& arc) {
            candidates_[count] = arc;
            count += arc.gain > T(0);
        });
        const auto first = candidates_.begin(), last = first + std::min({count, 2 * tried_ + 16, most_tries()});
        std::nth_element(first, last, first + count);
        std::sort(first, last);
        candidates_.erase(last, candidates_.end());
        return count > 0;
    }

    // Each pivot dates the other candidates' gains, so they get only a share of the work that new ones cost.
    // Returns the work of the whole sweep.
    std::size_t try_candidates() {
        const std::size_t pricing = listed_ + 2 * std::size_t(network_->size());
        std::size_t work = 0;
        for (tried_ = 0; tried_ < candidates_.size() && work < pricing / 8 + 256; ++tried_)
            work += 2 + basis_.pivot(candidates_[tried_].place);
        basis_.set_potentials();
        pulse_.beat(pricing);
        return pricing + work;
    }

    Pulse& pulse_;
    Network<T>* network_ = nullptr;
    Basis<T> basis_;
    std::size_t listed_ = 0;  // the shortlist is this many arcs at the front
    std::size_t tried_ = 0;   // in the last sweep
    std::vector<Candidate> candidates_;
};

}  // namespace matchcore
