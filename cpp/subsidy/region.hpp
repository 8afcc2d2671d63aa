// Cutting planes in one region: find violated blossoms near what has changed, and mend them one at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

#include "separation.hpp"
#include "simplex.hpp"

namespace matchcore {

// Small handles settle before larger ones are looked for: those are dear, and most vanish as the small ones settle.
// A player that has changed is in doubt at every reach. The last is unbounded, so nothing is missed.
constexpr std::array<std::size_t, 4> REACHES{8, 32, 160, SIZE_MAX};
constexpr std::size_t NEAR_REACHES = 2;  // those that are tried behind fences

class Region {
public:
    std::deque<Row> cuts;  // all that it has made, which never move; those not in use have no memberships

    Region(Tableau& tableau, std::vector<Marks>& marks, std::vector<std::uint8_t>& doubts, std::size_t reaches,
           std::function<void()> listener)
        : tableau_(tableau), doubts_(doubts), reaches_(reaches), pulse_(std::move(listener)), simplex_(tableau),
          separator_(tableau, marks, pulse_) {}

    std::size_t work() const { return simplex_.work() + separator_.work; }
    std::ptrdiff_t fill() const { return simplex_.fill() + 2 * terms_; }
    bool is_stuck() const { return simplex_.is_stuck; }
    bool is_done() const { return is_done_; }

    void doubt(int player) {
        for (std::size_t reach = 0; reach < REACHES.size(); ++reach)
            if (!(doubts_[player] >> reach & 1)) doubted_[reach].push_back(player);
        doubts_[player] = (1 << REACHES.size()) - 1;
    }

    // Goes on until it is done or has spent this much more. Where it pauses has no bearing on where it ends.
    void advance(std::size_t budget, std::ptrdiff_t most_fill) {
        for (const std::size_t end = work() + budget;
             (work() < end || simplex_.is_mending()) && !is_done_ && !is_stuck();) {
            const std::size_t before = work();
            if (!simplex_.step()) add_cuts();
            for (int edge : simplex_.moved)
                for (int player : tableau_.columns[edge].players) doubt(player);
            simplex_.moved.clear();
            if (fill() > most_fill) simplex_.is_stuck = true;
            pulse_.beat(work() - before);
        }
    }

    // Takes up what a region that is done had to leave, once the fences are down.
    void inherit(Region& other) {
        for (const Unknown unknown : other.simplex_.refused) {
            simplex_.adopt(unknown);
            if (unknown.cut) simplex_.loosened.push_back(unknown.cut);
        }
        for (std::size_t reach = 0; reach < REACHES.size(); ++reach)
            doubted_[reach].insert(doubted_[reach].end(), other.doubted_[reach].begin(), other.doubted_[reach].end());
        separator_.growths = std::max(separator_.growths, other.separator_.growths);
    }

private:
    // An island that has half its border on a side makes the row shorter. Those with less get a row of their own.
    // A large handle takes every island in reach instead, and the islands are counted to the side beyond its tooth.
    void add_cuts() {
        constexpr std::size_t LARGE = 300;
        drop_loose_cuts();
        if (waiting_.empty()) return separate();
        FreeBlossom blossom = std::move(waiting_.back());
        waiting_.pop_back();
        if (blossom.single == NONE && !tableau_.is_used[blossom.edge]) return;
        std::vector<int> other;
        if (blossom.side.size() > LARGE && !blossom.is_inverted && blossom.edge != NONE)
            other = separator_.beyond(blossom, blossom.side.size());
        if (!other.empty()) separator_.add_islands(blossom.side, 0);
        for (const double contact : {0.5, 0.3}) {
            if (!separator_.add_islands(other.empty() ? blossom.side : other, contact) && contact < 0.5) return;
            separator_.remove(blossom.side, other);
            if (!add_if_violated(blossom)) return;
        }
    }

    void separate() {
        std::size_t reach = 0;
        while (reach < reaches_ && doubted_[reach].empty()) ++reach;
        if ((is_done_ = reach == reaches_)) return;
        if (reach >= NEAR_REACHES && std::exchange(has_changed_, false)) return separate_inverted();
        std::vector<int> players;
        for (int player : std::exchange(doubted_[reach], {})) {
            if (doubts_[player] >> reach & 1) players.push_back(player);
            doubts_[player] &= ~(1 << reach);
        }
        std::sort(players.begin(), players.end());
        waiting_ = separator_.violated_near(players, REACHES[reach], false);
        if (separator_.is_closed)
            for (int player : separator_.ball) doubts_[player] = 0;
    }

    // Where next to nobody has room, a handle may be all but the few around them. It is far quicker to look for those.
    void separate_inverted() {
        constexpr std::size_t FEW = 64;
        std::vector<int> open;
        for (int player = 0; player < tableau_.n && open.size() <= FEW; ++player)
            if (tableau_.capacity[player] == 1 || tableau_.is_used[tableau_.unused(player)]) open.push_back(player);
        if (open.size() <= FEW) waiting_ = separator_.violated_near(open, REACHES[NEAR_REACHES], true);
    }

    bool add_if_violated(const FreeBlossom& blossom) {
        if (spare_.empty()) spare_.push_back(&cuts.emplace_back());
        Row& cut = *spare_.back();
        cut.is_cut = true;
        cut.binds = false;
        separator_.write(blossom, cut);
        if (cut.surplus > -100 * TOLERANCE) return false;
        spare_.pop_back();
        cut.memberships.resize(cut.terms.size());
        for (std::size_t i = 0; i < cut.terms.size(); ++i) {
            Membership*& first = tableau_.columns[cut.terms[i]].cuts;
            cut.memberships[i] = {&cut, first, cut.sign(i)};
            first = &cut.memberships[i];
        }
        terms_ += cut.terms.size();
        has_changed_ = true;
        simplex_.loosened.push_back(&cut);
        simplex_.watch({NONE, &cut});
        for (int player : blossom.side) doubt(player);  // the next violation is often this one, dodged
        return true;
    }

    // Finding a cut again costs less than carrying it.
    void drop_loose_cuts() {
        for (Row* cut : std::exchange(simplex_.loosened, {})) {
            if (cut->binds || cut->is_queued || cut->memberships.empty()) continue;
            for (int term : cut->terms) {
                Membership** link = &tableau_.columns[term].cuts;
                while ((*link)->cut != cut) link = &(*link)->next;
                *link = (*link)->next;
            }
            terms_ -= cut->terms.size();
            *cut = Row();
            cut->binds = false;
            spare_.push_back(cut);
        }
    }

    Tableau& tableau_;
    std::vector<std::uint8_t>& doubts_;  // for each player, a bit for each reach at which it is in doubt
    const std::size_t reaches_;          // how many of them this region tries
    Pulse pulse_;
    DualSimplex simplex_;
    Separator separator_;
    std::array<std::vector<int>, REACHES.size()> doubted_;  // those players, and some that are no longer
    std::vector<FreeBlossom> waiting_;
    std::vector<Row*> spare_;
    std::ptrdiff_t terms_ = 0;  // of the cuts that it has added, less those that it has dropped
    bool has_changed_ = true;   // since the last search for inverted handles
    bool is_done_ = false;
};

}  // namespace matchcore
