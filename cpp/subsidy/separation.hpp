// Finds violated free blossoms near given players, and chooses good handles for them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <utility>
#include <vector>

#include "../light_cuts.hpp"
#include "tableau.hpp"

namespace matchcore {

// Players of capacity 2, with one tooth: an edge, or a player of capacity 1.
struct FreeBlossom {
    std::vector<int> side;  // the handle; or, if it `is_inverted`, all other players
    int edge = NONE, single = NONE;
    bool is_inverted = false;
};

// Scratch for each player. Regions share it, since each touches only its own players.
struct Marks {
    int place = NONE;         // in the list that is being built
    std::uint32_t visit = 0;  // the last growth that has looked at its island
    std::int8_t in_side = 0;  // 1, or 2 if it has only just joined
};

class Separator {
    static constexpr double ONE = 64.0 * 9 * 5 * 7 * 11 * 13 * 17 * 60;  // an amount of 1, in the cut test's integers

public:
    std::size_t work = 0;
    std::uint32_t growths = 0;
    std::vector<int> ball;  // the players of the last search
    bool is_closed = true;  // whether no used edge left it

    Separator(const Tableau& tableau, std::vector<Marks>& marks, Pulse& pulse)
        : tableau_(tableau), marks_(marks), pulse_(pulse) {}

    // Blossoms whose handles lie within `radius` used edges of these players, largest first. All else joins the apex.
    // If these are all who have room or capacity 1, `inverted` finds instead the handles that hold all else.
    std::vector<FreeBlossom> violated_near(const std::vector<int>& players, std::size_t radius, bool inverted) {
        collect(players, radius);
        const int outside = static_cast<int>(ball.size()), apex = outside + inverted;
        std::vector<std::int64_t> amounts, used(apex + 1);
        for (std::size_t i = 0; i < edges_.size(); ++i) {
            if (head_[i] == NONE) head_[i] = outside;
            amounts.push_back(std::llround(tableau_.variables[edges_[i]].value * ONE));
            for (int end : {tail_[i], head_[i]}) used[end] += amounts.back();
        }
        int tested = 0;
        for (int capacity : {1, 2}) {
            tested = static_cast<int>(amounts.size());
            for (int place = 0; place < outside; ++place) {
                const std::int64_t amount = capacity == 1 ? used[place] : std::int64_t(2 * ONE) - used[place];
                if (tableau_.capacity[ball[place]] != capacity || amount < TOLERANCE * ONE) continue;
                tail_.push_back(place);
                head_.push_back(apex);
                amounts.push_back(amount);
            }
        }
        const EdgeList support{apex + 1, static_cast<int>(amounts.size()), tail_.data(), head_.data()};
        const LightCuts cuts = LightCutFinder<std::int64_t>(support, amounts.data(), apex, pulse_).run(tested);
        work += 200 * ball.size();
        std::vector<FreeBlossom> found;
        for (std::size_t i = 0; i < cuts.edges.size(); ++i) found.push_back(blossom_of(cuts, i));
        std::stable_sort(found.begin(), found.end(),
                         [](const auto& one, const auto& other) { return one.side.size() > other.side.size(); });
        return found;
    }

    // An island is a component of used edges in which everybody is full. A handle is violated just as much with it,
    // and without it the program can dodge the cut by rerouting through the island, one after another.
    // This adds those that have more than the share `contact` of their border on the side. Returns whether any did.
    // With a contact of 0 it floods on, until the side is several times as large.
    bool add_islands(std::vector<int>& side, double contact) {
        const std::size_t given = side.size(),
                          largest = std::max<std::size_t>(100, contact > 0 ? given / 2 : 4 * given);
        for (int player : side) marks_[player].in_side = 1;
        for (std::size_t ring = 0, from = 0; from < side.size() && (contact > 0 ? ring < 4 : side.size() < 8 * given);
             ++ring) {
            const std::size_t to = side.size();
            ++growths;
            for (; from < to; ++from)
                tableau_.each_edge(side[from], [&](int, int neighbour) {
                    ++work;
                    if (marks_[neighbour].in_side || !is_island(neighbour, largest, contact)) return;
                    for (int player : island_) marks_[player].in_side = 2;
                    side.insert(side.end(), island_.begin(), island_.end());
                });
            for (std::size_t i = to; i < side.size(); ++i) marks_[side[i]].in_side = 1;
        }
        for (int player : side) marks_[player].in_side = 0;
        return side.size() > given;
    }

    // The players whom used edges join to the outer end of the tooth, if there are at most so many.
    std::vector<int> beyond(const FreeBlossom& blossom, std::size_t most) {
        std::vector<int> players;
        const auto join = [&](int, int player) {
            if (!std::exchange(marks_[player].in_side, 1)) players.push_back(player);
        };
        for (int player : blossom.side) marks_[player].in_side = 1;
        for (int player : tableau_.columns[blossom.edge].players) join(NONE, player);
        std::size_t done = 0;
        for (; done < players.size() && done < most && !tableau_.rows[players[done]].is_fenced; ++done)
            tableau_.each_used_edge(players[done], join);
        for (const auto* list : {&blossom.side, &std::as_const(players)})
            for (int player : *list) marks_[player].in_side = 0;
        work += 10 * done;
        return done == players.size() ? players : std::vector<int>();
    }

    // Takes these players out of a side.
    void remove(std::vector<int>& side, const std::vector<int>& players) {
        for (int player : players) marks_[player].in_side = 1;
        side.erase(std::remove_if(side.begin(), side.end(), [&](int each) { return marks_[each].in_side; }),
                   side.end());
        for (int player : players) marks_[player].in_side = 0;
    }

    // Writes the blossom's handle, terms and surplus into a row.
    void write(const FreeBlossom& blossom, Row& cut) {
        cut.terms.clear();
        cut.teeth = 0;
        for (int player : blossom.side) marks_[player].in_side = 1;
        for (int player : blossom.side)
            tableau_.each_edge(player, [&](int edge, int neighbour) {
                ++work;
                if (marks_[neighbour].in_side) return;
                cut.terms.push_back(edge);
                if (edge == blossom.edge || neighbour == blossom.single || player == blossom.single)
                    std::swap(cut.terms[cut.teeth++], cut.terms.back());
            });
        cut.handle = blossom.is_inverted ? unmarked() : blossom.side;
        for (int player : blossom.side) marks_[player].in_side = 0;
        add_unused_capacity(cut);
        cut.surplus = 0;
        for (std::size_t i = 0; i < cut.terms.size(); ++i)
            cut.surplus += cut.sign(i) * tableau_.variables[cut.terms[i]].value;
    }

private:
    std::vector<int> unmarked() const {
        std::vector<int> players;
        for (int player = 0; player < tableau_.n; ++player)
            if (!marks_[player].in_side) players.push_back(player);
        return players;
    }

    // Of a large handle's players only the cheapest could come to have room. Leaving the others out is a guess that
    // saves most of each pivot, and the exact check that follows would show it wrong.
    void add_unused_capacity(Row& cut) {
        std::vector<std::pair<double, int>> priced;
        for (int player : cut.handle) priced.emplace_back(tableau_.price(player), player);
        const auto dear = priced.begin() + std::min(priced.size(), 128 + priced.size() / 64);
        std::nth_element(priced.begin(), dear, priced.end());
        for (auto each = priced.begin(); each != priced.end(); ++each)
            if (each < dear || each->first <= 0) cut.terms.push_back(tableau_.unused(each->second));
        work += priced.size();
    }

    // Lists the ball, and the used edges that meet it by their places in it. An end outside is NONE.
    void collect(const std::vector<int>& players, std::size_t radius) {
        for (auto* list : {&ball, &edges_, &tail_, &head_}) list->clear();
        const auto join = [&](int player) {
            if (tableau_.rows[player].is_fenced) return;
            marks_[player].place = static_cast<int>(ball.size());
            ball.push_back(player);
        };
        for (int player : players) join(player);
        is_closed = true;
        for (std::size_t place = 0, ring_end = ball.size(), ring = 0; place < ball.size(); ++place) {
            if (place == ring_end) {
                ring_end = ball.size();
                ++ring;
            }
            const int player = ball[place];
            tableau_.each_used_edge(player, [&](int edge, int neighbour) {
                if (tableau_.capacity[player] + tableau_.capacity[neighbour] < 3) return;  // in no free blossom
                if (marks_[neighbour].place == NONE && ring < radius) join(neighbour);
                const int there = marks_[neighbour].place;
                if (there != NONE && there < static_cast<int>(place)) return;
                is_closed = is_closed && there != NONE;
                edges_.push_back(edge);
                tail_.push_back(static_cast<int>(place));
                head_.push_back(there);
            });
        }
        for (int player : ball) marks_[player].place = NONE;
    }

    FreeBlossom blossom_of(const LightCuts& cuts, std::size_t cut) const {
        FreeBlossom blossom;
        const auto first = cuts.sides.begin() + cuts.starts[cut], last = cuts.sides.begin() + cuts.starts[cut + 1];
        blossom.is_inverted = std::count(first, last, static_cast<int>(ball.size())) > 0;
        for (auto place = first; place != last; ++place)
            if (*place < static_cast<int>(ball.size()) && tableau_.capacity[ball[*place]] == 2)
                blossom.side.push_back(ball[*place]);
        if (blossom.is_inverted) {
            std::vector<int> all = ball, handle = std::exchange(blossom.side, {});
            for (auto* list : {&all, &handle}) std::sort(list->begin(), list->end());
            std::set_difference(all.begin(), all.end(), handle.begin(), handle.end(), std::back_inserter(blossom.side));
        }
        const std::size_t light = cuts.edges[cut];
        if (light >= edges_.size()) {
            blossom.single = ball[tail_[light]];
            return blossom;
        }
        blossom.edge = edges_[light];
        for (int player : tableau_.columns[blossom.edge].players)
            if (tableau_.capacity[player] == 1) blossom.single = player;
        return blossom;
    }

    // Whether this player's component, which it leaves in `island_`, should join. Each is looked at once in a growth.
    bool is_island(int start, std::size_t largest, double contact) {
        if (std::exchange(marks_[start].visit, growths) == growths) return false;
        island_.assign(1, start);
        marks_[start].place = 0;
        bool fits = true;
        for (std::size_t i = 0; fits && i < island_.size(); ++i) {
            const int player = island_[i];
            fits = tableau_.capacity[player] == 2 && !tableau_.is_used[tableau_.unused(player)] &&
                   !marks_[player].in_side && !tableau_.rows[player].is_fenced && island_.size() <= largest;
            if (!fits) break;
            tableau_.each_used_edge(player, [&](int, int neighbour) {
                if (marks_[neighbour].place != NONE) return;
                if (std::exchange(marks_[neighbour].visit, growths) == growths) fits = false;
                marks_[neighbour].place = 0;
                island_.push_back(neighbour);
            });
        }
        std::size_t border = 0, touching = 0;
        for (std::size_t i = 0; fits && i < island_.size(); ++i)
            tableau_.each_edge(island_[i], [&](int, int neighbour) {
                border += marks_[neighbour].place == NONE;
                touching += marks_[neighbour].in_side == 1;
            });
        for (int player : island_) marks_[player].place = NONE;
        work += 10 * island_.size();
        return touching > contact * border;
    }

    const Tableau& tableau_;
    std::vector<Marks>& marks_;
    Pulse& pulse_;
    std::vector<int> edges_, tail_, head_, island_;
};

}  // namespace matchcore
