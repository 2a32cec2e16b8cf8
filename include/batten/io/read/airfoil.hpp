#pragma once

// Selig's layout runs from the trailing edge over the nose and back, so it is a curve as it stands.
// Lednicer's starts with the numbers of points on the two surfaces, and gives each from nose to tail.

#include <batten/io/read/rows.hpp>

namespace batten::detail::io {

/// If the rows from `first` on are two surfaces that leave one nose and reach one tail, the row at which
/// the second starts; otherwise 0.
inline std::size_t second_surface(const Rows& rows, std::size_t first) {
  if (rows.size() < first + 6) return 0;
  std::size_t second = first + 1;
  const auto fall = [&](std::size_t row) { return rows.at(row - 1, 0) - rows.at(row, 0); };
  for (std::size_t row = second; row < rows.size(); ++row) {
    if (fall(row) > fall(second)) second = row;
  }
  const double margin = 0.05 * (rows.at(second - 1, 0) - rows.at(first, 0));
  for (std::size_t row = first + 1; row < rows.size(); ++row) {
    if (row != second && fall(row) > margin) return 0;
  }
  const auto meet = [&](std::size_t a, std::size_t b, std::size_t axis) {
    return std::abs(rows.at(a, axis) - rows.at(b, axis)) < margin;
  };
  const bool airfoil = meet(first, second, 0) && meet(first, second, 1) && meet(second - 1, rows.size() - 1, 0);
  return airfoil && second >= first + 3 && second + 3 <= rows.size() ? second : 0;
}

/// The two surfaces in Selig's order, with a nose that they share given once.
inline Rows join_surfaces(const Rows& rows, std::size_t first, std::size_t second) {
  Rows out{rows.width};
  const auto add = [&](std::size_t row) {
    for (std::size_t column = 0; column < rows.width; ++column) out.values.push_back(rows.at(row, column));
    out.lines.push_back(rows.lines[row]);
  };
  for (std::size_t row = second; row-- > first;) add(row);
  const bool shared = rows.at(first, 0) == rows.at(second, 0) && rows.at(first, 1) == rows.at(second, 1);
  for (std::size_t row = shared ? second + 1 : second; row < rows.size(); ++row) add(row);
  return out;
}

/// Whether the first row could be Lednicer's counts.
inline bool starts_with_counts(const Rows& rows) {
  const auto is_count = [](double value) { return value >= 3 && value == std::floor(value); };
  return rows.size() > 6 && is_count(rows.at(0, 0)) && is_count(rows.at(0, 1)) && rows.at(0, 0) > rows.at(1, 0);
}

inline bool has_unit_chord(const Rows& rows) {
  return std::all_of(rows.values.data() + rows.width, rows.values.data() + rows.values.size(),
                     [](double value) { return std::abs(value) < 1.5; });
}

/// MSES parts the elements of a wing with the row 999 999.
inline void require_one_element(const Rows& rows) {
  const auto small_or_mark = [](double value) { return std::abs(value) < 5 || value == 999; };
  for (std::size_t row = 1; row + 1 < rows.size(); ++row) {
    if (rows.at(row, 0) != 999 || rows.at(row, 1) != 999) continue;
    require(!std::all_of(rows.values.begin(), rows.values.end(), small_or_mark), "line ", rows.lines[row],
            " starts another element of an MSES airfoil: give each element a file of its own");
    return;
  }
}

/// Puts the rows of a Lednicer file in order, and leaves all others as they are.
inline void order_airfoil(Rows& rows, Notes& notes) {
  require_one_element(rows);
  if (starts_with_counts(rows)) {
    const std::size_t second = second_surface(rows, 1);
    const std::string counts = text("line ", rows.lines[0], " looks like the counts of a Lednicer airfoil, ",
                                    rows.at(0, 0), " and ", rows.at(0, 1));
    if (second > 0) {
      require(rows.at(0, 0) == static_cast<double>(second - 1) &&
                  rows.at(0, 1) == static_cast<double>(rows.size() - second),
              counts, ", but the surfaces have ", second - 1, " and ", rows.size() - second, " points: correct it");
      rows = join_surfaces(rows, 1, second);
      return;
    }
    require(!has_unit_chord(rows) || std::abs(rows.at(0, 0) + rows.at(0, 1) - static_cast<double>(rows.size())) > 3,
            counts, ", but two surfaces from nose to tail do not follow: delete it if the points are in order");
  }
  const std::size_t second = second_surface(rows, 0);
  if (second == 0) return;
  const bool parted = rows.lines[second] > rows.lines[second - 1] + 1 && rows.lines[1] == rows.lines[0] + 1;
  notes.push_back(remark(
      Code::reading, "line ", rows.lines[second], " returns to the first point, as an airfoil's second surface would; ",
      parted ? "the two are joined at the nose" : "to join the two at the nose, put an empty line above it"));
  if (parted) rows = join_surfaces(rows, 0, second);
}

}  // namespace batten::detail::io
