// The subsidy's linear program in floating point, with the inverse of its basis written out.
//
// Variables are the edges' amounts, then each player's unused capacity, then for each player a stand-in that is fixed
// at 0. While a stand-in is basic its player keeps the price that it started with, so the basis holds only what the
// cuts have disturbed, and its inverse falls into small blocks.
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "../components.hpp"
#include "../flat.hpp"

namespace matchcore {

constexpr double TOLERANCE = 1e-7;  // values this near to a bound are at it, and smaller pivots are 0

// Amounts and the inverse's entries are fractions with small denominators. Rounding to those keeps errors from growing.
inline double tidied(double number) {
    constexpr double GRID = 64 * 9 * 5 * 7 * 11, WHOLE = 0x1.8p52;  // adding WHOLE drops the fractional part
    const double steps = number * GRID + WHOLE - WHOLE;
    return std::abs(number * GRID - steps) < 1e-10 * GRID ? steps / GRID : number;
}

struct Row;

// One of the cuts that a variable is in.
struct Membership {
    Row* cut;
    Membership* next;
    double sign;
};

// A reduced cost, of loss − clock × slope. It is ≥ 0 at the lower bound, ≤ 0 at the upper, and 0 between.
// The slope is an entry of the pivot's row, and 0 between pivots.
struct Dual {
    double loss = 0, slope = 0;
};

struct Entry {
    int variable;
    double amount;
};

// A player's row is an equation: its edges, its unused capacity and its stand-in add up to its capacity.
//
// A cut is a free blossom written on its border, which is far sparser than on the edges that it covers. For a handle X
// of players of capacity 2 it reads: the edges that leave X and the unused capacity in X, less twice the teeth, are at
// least 0. The teeth are one edge, or all edges to one player of capacity 1.
struct Row {
    std::vector<int> terms;       // the variables, teeth first; a stand-in never enters, so it is not listed
    std::vector<Entry> response;  // if it binds: its column of the inverse, the change in each basic variable
    int teeth = 0;
    bool is_cut = false, binds = true, is_seen = false, is_listed = false, is_queued = false;
    bool is_fenced = false;               // a player with an edge into another region, while those work apart
    double surplus = 0;                   // of a cut: its sum
    Dual dual;                            // of that surplus
    std::vector<int> handle;              // of a cut
    std::vector<Membership> memberships;  // of a cut, one for each term

    double sign(std::size_t term) const { return static_cast<int>(term) < teeth ? -1 : 1; }
};

// What every pivot reads of many variables.
struct Variable {
    double value = 0;
    Dual dual;
    std::int8_t upper = 0;
    bool is_basic = false, is_reached = false, is_listed = false, is_tilted = false, is_queued = false;

    double violation() const { return std::max(-value, value - upper); }
    double room(double way) const { return way > 0 ? upper - value : value; }
};

// What a pivot reads of the few that move.
struct Column {
    int players[2] = {NONE, NONE};
    Membership* cuts = nullptr;
    double change = 0;  // its entry in the vector that is being built; 0 between steps
    float norm = 0;     // the squared length of its row of the inverse
    bool is_hit = false;
};

struct Tableau {
    struct Arc {
        int edge, to;
    };

    int n = 0, m = 0;
    Flat<Variable> variables;
    Flat<Column> columns;
    std::vector<Row> rows;  // of the players
    std::vector<std::int8_t> capacity;
    std::vector<int> first_arc{0};
    Flat<Arc> arcs;
    std::vector<char> is_used;  // of each variable, kept apart so that walks stay in the cache

    int unused(int player) const { return m + player; }
    int stand_in(int player) const { return m + n + player; }
    double price(int player) const {
        return variables[unused(player)].is_basic ? 0 : variables[unused(player)].dual.loss;
    }

    void set_value(int variable, double value) {
        variables[variable].value = value;
        is_used[variable] = value > TOLERANCE;
    }

    // Calls visit(edge, neighbour).
    template <class Visit> void each_edge(int player, Visit visit) const {
        for (int arc = first_arc[player], end = first_arc[player + 1]; arc < end; ++arc)
            visit(arcs[arc].edge, arcs[arc].to);
    }

    template <class Visit> void each_used_edge(int player, Visit visit) const {
        each_edge(player, [&](int edge, int neighbour) {
            if (is_used[edge]) visit(edge, neighbour);
        });
    }
};

}  // namespace matchcore
