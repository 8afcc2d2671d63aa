// The dual simplex method, with the steps of a search for an augmenting path.
//
// To mend one violation, the duals move with a clock until some nonbasic unknown's loss reaches 0. Mostly a basic
// variable at its bound then blocks that unknown. The two are exchanged at once, which grows the pivot's row as a
// search grows its tree, and the clock runs on. Plain pivots would work out the whole row anew at each such step.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "inverse.hpp"

namespace matchcore {

class DualSimplex {
public:
    std::vector<int> moved;        // edges whose amounts have changed; the caller empties it
    std::vector<Row*> loosened;    // cuts that have ceased to bind, and may bind again; likewise
    std::vector<Unknown> refused;  // violations that cannot be mended without passing a fence
    bool is_stuck = false;         // rounding errors have made the program look infeasible

    explicit DualSimplex(Tableau& tableau) : tableau_(tableau), inverse_(tableau) {}

    std::size_t work() const { return inverse_.work; }
    std::ptrdiff_t fill() const { return inverse_.fill; }
    bool is_mending() const { return leaving_.has_value(); }

    void watch(Unknown unknown) {
        if (violation(unknown) > TOLERANCE && !std::exchange(is_queued(unknown), true)) violated_.push_back(unknown);
    }

    // Takes up what another simplex has refused.
    void adopt(Unknown unknown) { violated_.push_back(unknown); }

    // Returns false if nothing is violated.
    bool step() {
        if (!leaving_) return begin_mending();
        if (const auto entering = next_event()) enter(*entering);
        else is_stuck = true;
        return true;
    }

private:
    struct Event {
        double time;
        Unknown unknown;
        bool operator<(const Event& other) const { return time > other.time; }  // a heap gives the earliest
    };

    Variable& variable(int index) { return tableau_.variables[index]; }
    Column& column(int index) { return tableau_.columns[index]; }
    Dual& dual_of(Unknown each) { return each.cut ? each.cut->dual : variable(each.variable).dual; }
    bool& is_queued(Unknown each) { return each.cut ? each.cut->is_queued : variable(each.variable).is_queued; }
    double violation(Unknown each) { return each.cut ? -each.cut->surplus : variable(each.variable).violation(); }
    double norm(Unknown each) { return each.cut ? 0.1 * each.cut->terms.size() : column(each.variable).norm; }

    // Takes the violation of steepest edge.
    bool begin_mending() {
        std::size_t kept = 0, chosen = 0;
        double steepest = 0;
        inverse_.work += violated_.size();
        for (const Unknown unknown : violated_) {
            const double amount = violation(unknown), steepness = amount * amount / std::max(norm(unknown), 1e-3);
            if (!(is_queued(unknown) = amount > TOLERANCE)) continue;
            if (std::exchange(steepest, std::max(steepest, steepness)) < steepness) chosen = kept;
            violated_[kept++] = unknown;
        }
        violated_.resize(kept);
        if (kept == 0) return false;
        const Unknown leaving = violated_[chosen];
        if (!inverse_.find_multipliers(leaving)) {
            refused.push_back(leaving);
            violated_.erase(violated_.begin() + chosen);
            return true;
        }
        leaving_ = leaving;
        way_ = leaving.cut || variable(leaving.variable).value < 0 ? 1 : -1;
        if (leaving.cut) tilt_terms(*leaving.cut, 1);
        extend_row(leaving, way_);
        return true;
    }

    // ---- The pivot's row: the slopes with which the nonbasic unknowns mend the violation

    void tilt(Dual& dual, double slope) const {
        dual.slope += slope;
        dual.loss += clock_ * slope;
    }

    void tilt_terms(const Row& row, double factor) {
        inverse_.work += row.terms.size();
        for (std::size_t i = 0; i < row.terms.size(); ++i) {
            Variable& each = variable(row.terms[i]);
            tilt(each.dual, factor * row.sign(i));
            if (!std::exchange(each.is_listed, true)) listed_.push_back(row.terms[i]);
            if (!std::exchange(each.is_tilted, true)) tilted_.push_back(row.terms[i]);
        }
    }

    // Adds a multiple of the row of the basic unknown whose multipliers were found last. It is about to leave.
    void extend_row(Unknown basic, double factor) {
        dual_of(basic) = {};
        for (const auto [row, amount] : inverse_.multipliers) {
            tilt(row->dual, factor * amount);
            tilt_terms(*row, -factor * amount);
            if (!std::exchange(row->is_listed, true)) listed_rows_.push_back(row);
            schedule({NONE, row});
        }
        for (int index : tilted_) {
            variable(index).is_tilted = false;
            schedule({index, nullptr});
        }
        tilted_.clear();
    }

    // When the loss of an unknown reaches 0, if it is nonbasic and free to move the way that mends.
    std::optional<double> time_of(Unknown unknown) {
        const auto [loss, slope] = dual_of(unknown);
        if (std::abs(slope) <= TOLERANCE) return {};
        if (unknown.cut ? !unknown.cut->is_cut || !unknown.cut->binds || slope < 0
                        : variable(unknown.variable).is_basic || variable(unknown.variable).room(slope) == 0)
            return {};
        return loss / slope;
    }

    void schedule(Unknown unknown) {
        if (const auto time = time_of(unknown)) {
            events_.push_back({*time, unknown});
            std::push_heap(events_.begin(), events_.end());
        }
    }

    // Events are never withdrawn: one whose time has changed since is passed over.
    std::optional<Unknown> next_event() {
        while (!events_.empty()) {
            std::pop_heap(events_.begin(), events_.end());
            const auto [time, unknown] = events_.back();
            events_.pop_back();
            if (time_of(unknown) != time) continue;
            clock_ = std::max(clock_, time);
            return unknown;
        }
        return {};
    }

    // ---- The pivots

    void enter(Unknown entering) {
        const double slope = tidied(dual_of(entering).slope), gain = std::abs(slope);
        const double step = violation(*leaving_) / gain;
        inverse_.find_changes(entering, slope > 0 ? 1 : -1);
        if (const Unknown blocker{cheapest_blocker(), nullptr};
            blocker.variable != NONE && inverse_.find_multipliers(blocker)) {
            const double rate = column(blocker.variable).change;
            extend_row(blocker, -gain / rate);
            inverse_.exchange(entering, blocker, rate);
        } else if (!entering.cut && variable(entering.variable).room(slope) < step - TOLERANCE) {
            move(variable(entering.variable).room(slope));  // to its other bound, which is not yet enough
        } else {
            finish_mending(entering, step, way_ * gain);
        }
        if (entering.cut) loosened.push_back(entering.cut);
        inverse_.clear_changes();
    }

    // Of the basic variables that the changes push past a bound at once, the one of shortest row. NONE if that is
    // longer than the pivot's row, which is then the cheaper one to pivot on.
    int cheapest_blocker() {
        int cheapest = NONE;
        double least = static_cast<double>(listed_rows_.size());
        for (int index : inverse_.changed) {
            const Column& each = column(index);
            if (each.norm > least || variable(index).room(each.change) != 0 || std::abs(each.change) < 0.01) continue;
            least = each.norm;
            cheapest = index;
        }
        return cheapest;
    }

    void move(double step) {
        for (int index : inverse_.changed) {
            const double change = step * column(index).change;
            tableau_.set_value(index, tidied(variable(index).value + change));
            watch({index, nullptr});
            if (index < tableau_.m) moved.push_back(index);
            for (const Membership* in = column(index).cuts; in; in = in->next) {
                if (in->cut->binds) continue;
                in->cut->surplus += change * in->sign;
                watch({NONE, in->cut});
            }
        }
    }

    void finish_mending(Unknown entering, double step, double rate) {
        const Unknown leaving = *std::exchange(leaving_, std::nullopt);
        if (entering.cut) entering.cut->binds = false;
        move(step);
        inverse_.multipliers.clear();
        for (Row* row : listed_rows_) {
            if (const double amount = tidied(way_ * row->dual.slope); amount != 0)
                inverse_.multipliers.push_back({row, amount});
            row->dual = {row->dual.loss - clock_ * row->dual.slope, 0};
            row->is_listed = false;
        }
        for (int index : listed_) {
            Variable& each = variable(index);
            each.dual = {each.dual.loss - clock_ * each.dual.slope, 0};
            each.is_listed = false;
        }
        inverse_.exchange(entering, leaving, rate);
        if (leaving.cut) {
            leaving.cut->surplus = 0;
            leaving.cut->dual.loss = clock_;
        } else {
            tableau_.set_value(leaving.variable, way_ > 0 ? 0 : variable(leaving.variable).upper);
        }
        clock_ = 0;
        listed_.clear();
        listed_rows_.clear();
        events_.clear();
    }

    Tableau& tableau_;
    Inverse inverse_;
    std::vector<Unknown> violated_;   // and some that no longer are; each `is_queued`
    std::optional<Unknown> leaving_;  // the violation that is being mended
    double way_ = 1, clock_ = 0;      // the way that it must move, and how far the duals have
    std::vector<int> listed_, tilted_;
    std::vector<Row*> listed_rows_;
    std::vector<Event> events_;
};

}  // namespace matchcore
