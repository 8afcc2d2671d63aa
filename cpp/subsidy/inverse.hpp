// Rows and columns of the basis's inverse, at a cost that follows their length.
#pragma once

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "tableau.hpp"

namespace matchcore {

// A variable, or the surplus of a cut.
struct Unknown {
    int variable;
    Row* cut;
};

// How much a unit on a row's right-hand side moves some unknown.
struct Multiplier {
    Row* row;
    double amount;
};

class Inverse {
public:
    std::vector<Multiplier> multipliers;  // see `find_multipliers`
    std::vector<int> changed;             // see `find_changes`
    std::size_t work = 0;                 // entries read
    std::ptrdiff_t fill = 0;              // entries added, less those removed

    explicit Inverse(Tableau& tableau) : tableau_(tableau) {}

    // The row of the inverse for a basic unknown. Its rows are connected by basic variables, or else the basis would be
    // singular, so a search from the unknown finds them all. Returns false if one is fenced.
    // For a cut it needs the scratch of `find_changes`.
    bool find_multipliers(Unknown basic) {
        if (!basic.cut) reach(basic.variable);
        for (std::size_t i = 0; basic.cut && i < basic.cut->terms.size(); ++i) {
            column(basic.cut->terms[i]).change = basic.cut->sign(i);
            reach(basic.cut->terms[i]);
        }
        multipliers.clear();
        bool is_open = true;
        for (std::size_t i = 0; is_open && i < seen_.size(); ++i) {
            Row& row = *seen_[i];
            const double amount = multiplier(row, basic);
            if (amount == 0) continue;
            is_open = !row.is_fenced;
            multipliers.push_back({&row, amount});
            for (std::size_t term = 0; is_open && term < row.terms.size(); ++term) reach(row.terms[term]);
        }
        for (Row* row : seen_) row->is_seen = false;
        for (int index : reached_) tableau_.variables[index].is_reached = false;
        seen_.clear();
        reached_.clear();
        if (basic.cut)
            for (int term : basic.cut->terms) column(term).change = 0;
        return is_open;
    }

    // Lists the variables that move when a nonbasic unknown moves by `way`, each with its `change`.
    void find_changes(Unknown moving, double way) {
        if (moving.cut) {
            add_response(*moving.cut, way);
        } else {
            add_change(moving.variable, way);
            each_row(moving.variable, [&](Row& row, double sign) { add_response(row, -sign * way); });
        }
        std::size_t kept = 0;
        for (int index : changed) {
            column(index).is_hit = false;
            if ((column(index).change = tidied(column(index).change)) != 0) changed[kept++] = index;
        }
        changed.resize(kept);
    }

    void clear_changes() {
        for (int index : changed) column(index).change = 0;
        changed.clear();
    }

    // The unknown of the changes enters the basis, and that of the multipliers leaves. The changes move it by `rate`.
    void exchange(Unknown entering, Unknown leaving, double rate) {
        for (const auto [row, amount] : multipliers) update(*row, -amount / rate);
        if (entering.cut) {
            entering.cut->binds = false;
            fill -= entering.cut->response.size();
            entering.cut->response.clear();  // all that was left of it is rounding error
        } else {
            tableau_.variables[entering.variable].is_basic = true;
        }
        if (leaving.cut) {
            leaving.cut->binds = true;
            update(*leaving.cut, 1 / rate);
        } else {
            tableau_.variables[leaving.variable].is_basic = false;
            column(leaving.variable).norm = 0;
        }
    }

private:
    Column& column(int index) { return tableau_.columns[index]; }

    // Calls visit(row, sign) for the rows that hold a variable.
    template <class Visit> void each_row(int index, Visit visit) {
        for (int player : column(index).players)
            if (player != NONE) visit(tableau_.rows[player], 1.0);
        for (const Membership* in = column(index).cuts; in; in = in->next) {
            ++work;
            visit(*in->cut, in->sign);
        }
    }

    void reach(int index) {
        Variable& variable = tableau_.variables[index];
        if (!variable.is_basic || std::exchange(variable.is_reached, true)) return;
        reached_.push_back(index);
        each_row(index, [&](Row& row, double) {
            if (row.binds && !std::exchange(row.is_seen, true)) seen_.push_back(&row);
        });
    }

    double multiplier(const Row& row, Unknown basic) {
        work += row.response.size();
        double sum = 0;
        for (const Entry& entry : row.response) {
            if (basic.cut) sum += column(entry.variable).change * entry.amount;
            else if (entry.variable == basic.variable) return tidied(entry.amount);
        }
        return tidied(sum);
    }

    void add_change(int index, double amount) {
        if (!std::exchange(column(index).is_hit, true)) changed.push_back(index);
        column(index).change += amount;
    }

    void add_response(const Row& row, double factor) {
        work += row.response.size();
        for (const Entry& entry : row.response) add_change(entry.variable, factor * entry.amount);
    }

    // Adds a multiple of the changes to a column of the inverse.
    void update(Row& row, double factor) {
        auto& response = row.response;
        work += response.size() + changed.size();
        fill -= response.size();
        std::size_t kept = 0;
        for (Entry entry : response) {
            if (Column& each = column(entry.variable); each.change != 0) {
                const double before = std::exchange(entry.amount, entry.amount + factor * each.change);
                each.is_hit = true;
                each.norm += entry.amount * entry.amount - before * before;
                if (std::abs(entry.amount) < 1e-9) continue;
            }
            response[kept++] = entry;
        }
        response.resize(kept);
        for (int index : changed) {
            Column& each = column(index);
            if (std::exchange(each.is_hit, false)) continue;
            response.push_back({index, factor * each.change});
            each.norm += response.back().amount * response.back().amount;
        }
        fill += response.size();
    }

    Tableau& tableau_;
    std::vector<int> reached_;
    std::vector<Row*> seen_;
};

}  // namespace matchcore
