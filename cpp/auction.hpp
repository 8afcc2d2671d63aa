// A start for capacities up to 2: vertices bid for partners, which settles most of them without growing a tree.
//
// A bidder takes the edge that leaves it most, and lowers its own price to what the next best leaves. The partner's
// price rises by the difference, and a partner that is full drops its worst edge. Prices stay even, and feasible as in
// forest.hpp. One rises only while a matched edge pays it, so none passes the heaviest weight.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

#include "matched_graph.hpp"
#include "pulse.hpp"

namespace matchcore {

// SEATS is the largest capacity. The matching is held apart from the graph, so that a bid reads little memory.
template <class T, int SEATS> class Auction {
    static constexpr int MOST_ROUNDS = 30;

public:
    // The prices are even, and pay for every unmatched edge.
    Auction(MatchedGraph<T>& graph, Flat<T>& prices_4x, Pulse& pulse)
        : graph_(graph), pulse_(pulse), asks_(prices_4x), tables_(graph.size()) {
        for (int v = 0; v < graph.size(); ++v) tables_[v].capacity = graph.vertices[v].capacity;
    }

    // For a graph with no matched edge. Leaves its matching in the graph, and its prices in place of the given ones.
    void run() {
        std::vector<int> bidders(graph_.size());
        std::iota(bidders.begin(), bidders.end(), 0);
        for (int round = 0; round < MOST_ROUNDS; ++round) {
            for (std::size_t i = 0; i < bidders.size(); ++i) {
                expect(bidders, i);
                while (has_room(bidders[i]) && asks_[bidders[i]] > T(0) && bid(bidders[i])) {}
            }
            if (20 * outbid_.size() >= 19 * bidders.size()) break;  // a price war, which a tree ends sooner
            bidders.swap(outbid_);
            outbid_.clear();
        }
        close();
    }

    // The same from the graph's matching, which has no loop. Few bid, so even a price war is cheap.
    void resume() {
        std::vector<int> bidders;
        for (int v = 0; v < graph_.size(); ++v) {
            take_seats(v);
            if (has_room(v) && asks_[v] > T(0)) bidders.push_back(v);
        }
        for (int round = 0; round < MOST_ROUNDS; ++round) {
            for (int v : bidders)
                while (has_room(v) && asks_[v] > T(0) && bid(v)) {}
            bidders.swap(outbid_);
            outbid_.clear();
        }
        close();
    }

private:
    struct Seat {
        T weight_4x;
        int partner, arc, twin;
    };
    struct alignas(32 * SEATS) Table {
        Seat seats[SEATS];
        int taken = 0, capacity = 0;
    };
    struct Offers {
        T best_4x, second_4x;  // ≥ 0
        int arc;               // that of the best
    };

    bool has_room(int v) const { return (static_cast<int>(asks_[v]) & 1) == 0; }
    T price_4x(int v) const { return twice(asks_[v] >> 1); }
    void set_price(int v, const T& price_4x) { asks_[v] = price_4x + T(tables_[v].taken == tables_[v].capacity); }

    // Moves the matched arcs of v from the graph to its table. With one seat, a bid counts on their being tight.
    void take_seats(int v) {
        Table& table = tables_[v];
        graph_.each_matched_arc(v, [&](int arc) {
            const auto& edge = graph_.arcs[arc];
            table.seats[table.taken++] = {edge.weight_4x, edge.to, arc, graph_.twin(arc)};
            if (SEATS == 1) asks_[v] = edge.weight_4x - price_4x(edge.to);
            graph_.set_side(v, arc, false);
        });
        set_price(v, asks_[v]);
    }

    void close() {
        for (int v = 0; v < graph_.size(); ++v) {
            asks_[v] = price_4x(v);
            for (int i = 0; i < tables_[v].taken; ++i) graph_.set_side(v, tables_[v].seats[i].arc, true);
        }
    }

    // No bid waits for the one before it, so later bidders are loaded in three stages.
    void expect(const std::vector<int>& bidders, std::size_t i) const {
        if (i + 12 >= bidders.size()) return;
        prefetch(&graph_.vertices[bidders[i + 12]]);
        prefetch(&tables_[bidders[i + 12]]);
        graph_.expect_arcs(bidders[i + 8]);
        if (graph_.degree(bidders[i + 4]) > 32) return;
        graph_.each_arc(bidders[i + 4], [&](int arc) {
            prefetch(&asks_[graph_.arcs[arc].to]);
            prefetch(&tables_[graph_.arcs[arc].to]);
        });
    }

    // What its unmatched edges leave to v. Of equal offers, one from a vertex with room is the better.
    Offers offers_to(int v) const {
        const int held = SEATS > 1 && tables_[v].taken > 0 ? tables_[v].seats[0].arc : NONE;
        T best = 0, second = 0;
        int chosen = NONE;
        graph_.each_arc(v, [&](int arc) {
            const auto& edge = graph_.arcs[arc];
            T offer = edge.weight_4x + T(1) - asks_[edge.to];
            if (SEATS > 1) offer = edge.to == v ? edge.weight_4x >> 1 : arc == held ? T(0) : offer;
            second = std::max(second, std::min(best, offer));
            chosen = offer > best ? arc : chosen;
            best = std::max(best, offer);
        });
        return {twice(best >> 1), twice(second >> 1), chosen};
    }

    // Returns whether v got a partner. Loops, and ties among full vertices, are left to the trees.
    bool bid(int v) {
        pulse_.beat(graph_.degree(v));
        const auto [best_4x, second_4x, arc] = offers_to(v);
        asks_[v] = best_4x;
        if (best_4x == T(0) || graph_.arcs[arc].to == v) return false;
        const auto& edge = graph_.arcs[arc];
        const int u = edge.to, twin = edge.twin;
        Table& table = tables_[u];
        T rise_4x = best_4x - second_4x;
        if (has_room(u)) {
            rise_4x = table.capacity == 1 ? twice(rise_4x >> 2) : T(0);  // half each protects both from later bids
        } else {
            if (rise_4x == T(0)) return false;
            int worst = 0;
            if constexpr (SEATS > 1) {
                const T surplus_4x[2] = {surplus_at(u, 0), table.taken > 1 ? surplus_at(u, 1) : rise_4x};
                worst = surplus_4x[1] < surplus_4x[0];
                if (surplus_4x[worst] >= rise_4x) return refuse(v, u, rise_4x);
                rise_4x = std::min(rise_4x, surplus_4x[!worst]);
            }
            drop(table, worst);
        }
        table.seats[table.taken++] = {edge.weight_4x, v, twin, arc};
        tables_[v].seats[tables_[v].taken++] = {edge.weight_4x, u, arc, twin};
        set_price(u, price_4x(u) + rise_4x);
        set_price(v, best_4x - rise_4x);
        return true;
    }

    // What prices leave unpaid of a matched edge.
    T surplus_at(int v, int seat) const {
        const Seat& held = tables_[v].seats[seat];
        return held.weight_4x - price_4x(v) - price_4x(held.partner);
    }

    // The partners of u can match the bid. Then v has two equal offers, and tries again in the next round.
    bool refuse(int v, int u, const T& rise_4x) {
        asks_[v] -= rise_4x;
        asks_[u] += rise_4x;
        outbid_.push_back(v);
        return false;
    }

    void drop(Table& table, int seat) {
        const Seat dropped = table.seats[seat];
        Table& other = tables_[dropped.partner];
        if constexpr (SEATS > 1) {
            table.seats[0] = table.seats[!seat];
            other.seats[0] = other.seats[other.seats[0].arc == dropped.twin];
        }
        --table.taken;
        --other.taken;
        asks_[dropped.partner] = price_4x(dropped.partner);
        outbid_.push_back(dropped.partner);
    }

    MatchedGraph<T>& graph_;
    Pulse& pulse_;
    Flat<T>& asks_;  // each vertex's price_4x, plus 1 if it is full
    Flat<Table> tables_;
    std::vector<int> outbid_;  // the bidders of the next round
};

}  // namespace matchcore
