// Splits delimited text into rows of cells. Quotes follow RFC 4180; a line ends with LF, CR or both.
#pragma once

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "span.hpp"

namespace matchcore::text {

enum RowFlag : std::uint8_t {
    MARKED = 1,       // begins with a comment mark, outside quotes
    STRAY_QUOTE = 2,  // has a quote that encloses no whole cell
    PADDED = 4,       // had spaces around a cell
};

// Rows without text are skipped, and a row's empty last cells are not stored.
struct Rows {
    std::vector<Span> cells;
    std::vector<std::uint32_t> firsts{0};  // row r holds the cells firsts[r] … firsts[r + 1] − 1
    std::vector<std::uint32_t> fields;     // how many cells it had, with the empty last ones
    std::vector<std::uint32_t> lines;      // where it began
    std::vector<std::uint8_t> flags;
    std::uint32_t unclosed_line = 0;  // where a quote opens that never closes; splitting stops there
    bool too_many = false;
};

class Splitter {
public:
    // A space as separator stands for any run of spaces and tabs. Doubled quotes are undone in the buffer itself.
    Splitter(char* buffer, std::size_t size, char separator, bool quotes, std::string_view marks)
        : text(buffer), size(size), separator(separator), by_spaces(separator == ' '), quotes(quotes), marks(marks) {
        for (char stop : {separator, '\n', '\r', by_spaces ? '\t' : separator}) ends_cell[std::uint8_t(stop)] = true;
        needs_care = ends_cell;
        for (char letter : {'"', ' ', '\t', '#', '\xC2'}) needs_care[std::uint8_t(letter)] = true;
    }

    Rows split(std::uint32_t first_line, std::size_t max_cells) && {
        line = first_line;
        reserve();
        while (at < size && !rows.unclosed_line && !rows.too_many) read_row(max_cells);
        rows.cells.push_back(0);  // one empty cell, which stands in for those that short rows lack
        return std::move(rows);
    }

private:
    char* text;
    std::size_t size, at = 0;  // the text before `at` has been read
    char separator;
    bool by_spaces, quotes;
    std::string_view marks;
    std::array<bool, 256> ends_cell{}, needs_care{};  // by byte; a cell with no byte that needs care is plain
    std::uint32_t line = 1;                           // of `at`
    std::uint8_t flags = 0;                           // of the row being read
    Rows rows;

    void reserve() {
        std::size_t lines = std::min<std::size_t>(std::count(text, text + size, '\n'), size / 8) + 2;
        rows.cells.reserve(3 * lines);
        for (auto* column : {&rows.firsts, &rows.fields, &rows.lines}) column->reserve(lines);
    }

    bool at_line_end(std::size_t place) const { return place == size || text[place] == '\n' || text[place] == '\r'; }
    bool is_blank(char letter) const { return letter == ' ' || (letter == '\t' && separator != '\t'); }
    bool is_hard_space(std::size_t place) const { return text[place] == '\xC2' && text[place + 1] == '\xA0'; }

    std::size_t after_blanks(std::size_t place) const {
        for (;;) {
            if (place < size && is_blank(text[place])) place += 1;
            else if (place + 1 < size && is_hard_space(place)) place += 2;
            else return place;
        }
    }

    void read_row(std::size_t max_cells) {
        const std::uint32_t row_line = line;
        const std::size_t first = rows.cells.size();
        std::size_t fields = 0;
        const std::size_t lead = after_blanks(at);
        flags = lead < size && text[lead] < '0' && marks.find(text[lead]) != marks.npos ? MARKED : 0;
        for (;;) {
            if (first + fields == rows.cells.size() && read_plain_cells(fields, max_cells)) break;
            const std::size_t start = after_blanks(at);
            if (start != at && !by_spaces) flags |= PADDED;
            at = start;
            if (by_spaces && (at_line_end(at) || (fields && skip_remark()))) break;
            const Span cell = read_cell();
            if (rows.unclosed_line) return rows.cells.resize(first);
            if (length_of(cell)) {
                if (first + fields >= max_cells) {
                    rows.too_many = true;
                    return;
                }
                if (rows.cells.size() < first + fields) rows.cells.resize(first + fields);
                rows.cells.push_back(cell);
            }
            ++fields;
            if (at_line_end(at)) break;
            if (!by_spaces) ++at;
        }
        if (at < size) at += text[at] == '\r' && at + 1 < size && text[at + 1] == '\n' ? 2 : 1;
        ++line;
        if (rows.cells.size() == first) return;
        rows.firsts.push_back(std::uint32_t(rows.cells.size()));
        rows.fields.push_back(std::uint32_t(fields));
        rows.lines.push_back(row_line);
        rows.flags.push_back(flags);
    }

    // The usual cells, which are not empty and need no trimming. True if they fill the rest of the line.
    bool read_plain_cells(std::size_t& fields, std::size_t max_cells) {
        while (rows.cells.size() < max_cells) {
            std::size_t end = at;
            while (end < size && !needs_care[std::uint8_t(text[end])]) ++end;
            if (end == at || end == size || !ends_cell[std::uint8_t(text[end])]) break;
            rows.cells.push_back(span_of(at, end));
            ++fields;
            at = end;
            if (at_line_end(end)) return true;
            ++at;
        }
        return false;
    }

    // Between words, a lone # begins a remark that runs to the end of the line.
    bool skip_remark() {
        if (text[at] != '#' || !(at_line_end(at + 1) || is_blank(text[at + 1]))) return false;
        while (!at_line_end(at)) ++at;
        return true;
    }

    Span read_cell() {
        Span cell = 0;
        if (quotes && at < size && text[at] == '"' && read_quoted(cell)) return cell;
        const std::size_t start = at;
        std::size_t end = at;
        bool stray = false;
        for (; end < size && !ends_cell[std::uint8_t(text[end])]; ++end) stray |= text[end] == '"';
        if (stray) flags |= STRAY_QUOTE;
        at = end;
        for (;;) {
            if (end > start && is_blank(text[end - 1])) end -= 1;
            else if (end > start + 1 && is_hard_space(end - 2)) end -= 2;
            else break;
            flags |= PADDED;
        }
        return span_of(start, end);
    }

    // False if the quotes do not enclose a whole cell: then they are part of its text.
    bool read_quoted(Span& cell) {
        const std::size_t start = at + 1;
        std::size_t close = start;
        std::uint32_t breaks = 0;
        for (; close < size; ++close) {
            if (text[close] == '"') {
                if (close + 1 == size || text[close + 1] != '"') break;
                ++close;
            } else if (at_line_end(close)) {
                if (flags & MARKED) return false;
                breaks += text[close] == '\r' || text[close - 1] != '\r';
            }
        }
        const std::size_t next = close == size ? size : by_spaces ? close + 1 : after_blanks(close + 1);
        if (close == size || !(next == size || ends_cell[std::uint8_t(text[next])])) {
            if ((breaks || close == size) && !(flags & MARKED)) rows.unclosed_line = line;
            return false;
        }
        std::size_t end = start;
        for (std::size_t from = start; from < close; from += text[from] == '"' ? 2 : 1) text[end++] = text[from];
        cell = span_of(start, end);
        line += breaks;
        at = next;
        return true;
    }
};

}  // namespace matchcore::text
