// A network whose nodes are joined into parts, each with a potential that moves at a whole rate as a level rises.
// Every amount is known exactly, and also as a float with a bound on its error, which is far quicker to read.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <stdexcept>
#include <utility>
#include <vector>

#include "../components.hpp"
#include "../flat.hpp"
#include "ratio.hpp"

namespace matchcore {

constexpr int TAIL = 0, HEAD = 1;

// The slack of an arc is its cost ≥ 0, plus its tail's potential, less its head's.
struct Network {
    EdgeList arcs;
    const std::uint64_t* costs;  // `words` for each arc, least significant first
    std::size_t words;
    int first_hub, first_spoke;  // the arcs from `first_spoke` on each join a hub to a node that is none
};

// An arc's room is its slack less the level, or for the spoke of a hub that is still alone, just its slack.
template <class T> class Parts {
public:
    explicit Parts(const Network& network)
        : network_(network), leaders_(network.arcs.n), amounts_(2 * network.arcs.n - network.first_hub),
          motions_(network.arcs.n), lists_(network.arcs.n), is_fixed_(network.arcs.n) {
        std::iota(leaders_.begin(), leaders_.end(), 0);
        const auto given = [&](int a) { return Rough(network.costs + a * network.words, network.words); };
        for (int a = 0; a < network.arcs.m; ++a) exponent_ = std::max(exponent_, given(a).exponent);
        unit_.exponent += exponent_;
        arcs_.reserve(network.arcs.m);
        for (int a = 0; a < network.arcs.m; ++a) {
            const double cost = given(a).over(unit_);
            arcs_.push_back({cost, cost, {network.arcs.tail[a], network.arcs.head[a]}, a < network.first_spoke});
            if (is_inner(a)) continue;
            for (int end : {TAIL, HEAD}) lists_[at(a, end)][end].push_back(a);
        }
    }

    int at(int arc, int end) const { return arcs_[arc].ends[end]; }
    bool is_inner(int arc) const { return at(arc, TAIL) == at(arc, HEAD); }

    // The arcs of which a part is that end, and some inner ones.
    const std::vector<int>& arcs_at(int part, int end) const { return lists_[part][end]; }
    std::size_t size(int part) const { return lists_[part][TAIL].size() + lists_[part][HEAD].size(); }
    void drop_inner_arcs(int part) {
        for (std::vector<int>& list : lists_[part])
            list.erase(std::remove_if(list.begin(), list.end(), [&](int a) { return is_inner(a); }), list.end());
    }

    // How fast the arc's room shrinks.
    int speed(int arc) const { return arcs_[arc].rises + motions_[at(arc, TAIL)].rate - motions_[at(arc, HEAD)].rate; }

    // The level at which that room is 0.
    Ratio<T> closing(int arc) { return {cost(arc) + amounts_[at(arc, TAIL)] - amounts_[at(arc, HEAD)], speed(arc)}; }

    // At most the arc's room at a level ≥ 0, given as a float.
    double least_room(int a, double level) const {
        const Arc& arc = arcs_[a];
        const double up = motions_[arc.ends[TAIL]].base, down = motions_[arc.ends[HEAD]].base, lost = level * speed(a);
        const double sizes = arc.sizes + std::abs(up) + std::abs(down) + std::abs(lost);
        return arc.cost + up - down - lost - (sizes * ROUNDINGS + UNDERFLOW_BOUND);
    }

    double roughly(const T& amount) const { return amount < T(0) ? -roughly(-amount) : Rough(amount).over(unit_); }

    // The part at that end changes its rate, and its potential so that the arc's room is 0 at all levels.
    void follow(int arc, int end) {
        const int part = at(arc, end), sign = end == HEAD ? 1 : -1;
        const Ratio<T> level = closing(arc);
        amounts_[part] = kept(amounts_[part] + signed_by(sign, level.above));
        motions_[part] = {roughly(amounts_[part]), motions_[part].rate + sign * level.below};
        if (magnitude(motions_[part].rate) >= FASTEST) throw std::overflow_error("a potential moves too fast");
    }

    // From now on its spokes count as arcs through it, whose other half has this level as its slack.
    template <class Changed> void fix_if_hub(int part, const T& level, Changed changed) {
        if (part < network_.first_hub || std::exchange(is_fixed_[part], true)) return;
        for (const std::vector<int>& list : lists_[part])
            for (int a : list) {
                if (arcs_[a].rises || hub_of(a) != part) continue;
                arcs_[a].rises = 1;
                arcs_[a].add(roughly(amounts_[level_slot(part)] = level));
                changed(a);
            }
    }

    // The two keep the distance that they have at this level.
    template <class Changed> void join(int part, int into, const T& level, Changed changed) {
        const int gain = motions_[part].rate - motions_[into].rate;
        amounts_[part] = kept(amounts_[part] - amounts_[into] - times(level, gain));
        leaders_[part] = into;
        const double offset = roughly(amounts_[part]);
        for (int end : {TAIL, HEAD})
            for (int a : std::exchange(lists_[part][end], {})) {
                if (!is_inner(a)) arcs_[a].ends[end] = into;
                if (is_inner(a)) continue;
                arcs_[a].add(end == TAIL ? offset : -offset);
                lists_[into][end].push_back(a);
                changed(a);
            }
    }

    // Enlarges the scale by a multiple of the factor, and returns that multiple.
    // This visits every node, so a factor that is needed again and again is taken in advance.
    int refine(int factor) {
        int power = factor;
        for (int more = needed_[factor]++; more > 0 && power < FASTEST / factor; --more) power *= factor;
        for (T& amount : amounts_) amount = kept(times(amount, power));
        scale_ = kept(times(scale_, power));
        unit_ = Rough(scale_);
        unit_.exponent += exponent_;
        return power;
    }

    // Each node's potential less that of its part, and last the scale.
    std::vector<T> offsets() {
        std::vector<T> found;
        for (int node = 0; node < network_.arcs.n; ++node) found.push_back(offset(node));
        found.push_back(scale_);
        return found;
    }

private:
    static constexpr int FASTEST = 1 << 29;  // so a speed is an int, and a kept amount times a speed cannot overflow
    // A float is within 2⁻⁵⁰ of the amount that it is made from, and each sum within 2⁻⁵³ of its result.
    static constexpr double ROUNDINGS = 0x1p-48, UNDERFLOW_BOUND = 0x1p-900;

    struct Motion {
        double base = 0;  // the potential is base − rate · level
        int rate = 0;
    };
    struct Arc {
        double cost, sizes;       // between its parts; and the sizes of all floats that were summed or formed for that
        std::array<int, 2> ends;  // parts
        int rises;

        void add(double amount) {
            cost += amount;
            sizes += std::abs(amount) + std::abs(cost);
        }
    };

    int hub_of(int spoke) const { return std::max(network_.arcs.tail[spoke], network_.arcs.head[spoke]); }
    int level_slot(int hub) const { return network_.arcs.n + hub - network_.first_hub; }

    T cost(int a) {
        T sum = product(scale_, network_.costs + a * network_.words, network_.words);
        if (a >= network_.first_spoke) sum += amounts_[level_slot(hub_of(a))];
        return kept(sum + offset(network_.arcs.tail[a]) - offset(network_.arcs.head[a]));
    }

    // By path halving.
    T offset(int node) {
        T sum = 0;
        for (; leaders_[node] != node; node = leaders_[node]) {
            if (const int next = leaders_[node]; leaders_[next] != next) {
                amounts_[node] = kept(amounts_[node] + amounts_[next]);
                leaders_[node] = leaders_[next];
            }
            sum += amounts_[node];
        }
        return kept(sum);
    }

    const Network network_;
    Flat<int> leaders_;
    // `scale_`-fold: a part's base, or another node's potential less its leader's. Then the level of each fixed hub.
    Flat<T> amounts_;
    T scale_ = 1;
    std::map<int, int> needed_;  // how often the scale has lacked each factor

    int exponent_ = 0;  // floats are in units of this power of two, so that no cost overflows them
    Rough unit_{scale_};
    Flat<Motion> motions_;
    Flat<Arc> arcs_;
    std::vector<std::array<std::vector<int>, 2>> lists_;
    std::vector<char> is_fixed_;
};

}  // namespace matchcore
