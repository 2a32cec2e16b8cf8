#pragma once

// What the names of columns say about coordinates.

#include <array>
#include <batten/io/ascii.hpp>
#include <map>
#include <vector>

namespace batten::detail::io {

using Names = std::vector<std::string>;

/// The words of a name in lower case, without its unit: "PosX_mm" and "pos x [mm]" both give "pos", "x".
inline Names words_of(std::string_view name) {
  name = name.substr(0, name.find_first_of("([", 1));
  Names words;
  for (std::size_t i = 0; i < name.size(); ++i) {
    if (!is_letter(name[i]) && !is_digit(name[i])) continue;
    const char before = i > 0 ? name[i - 1] : ' ';
    const bool goes_on =
        is_digit(name[i]) ? is_digit(before) : is_letter(before) && !(is_lower(before) && is_upper(name[i]));
    if (!goes_on) words.emplace_back();
    words.back() += lower_case(name.substr(i, 1));
  }
  while (words.size() > 1 &&
         is_one_of(words.back(), {"m", "mm", "cm", "km", "um", "\xC2\xB5m", "nm", "in", "inch", "ft", "px", "pt",
                                  "pixels", "meters", "metres", "deg", "c", "s", "ms"})) {
    words.pop_back();
  }
  return words;
}

inline std::string joined(const Names& words, std::string_view between) {
  std::string out;
  for (std::size_t i = 0; i < words.size(); ++i) (out += i == 0 ? "" : between) += words[i];
  return out;
}

/// Columns whose names differ only in the axis, as "vx" and "vy" do.
struct Family {
  Names stem{};                                    // The names' words, without the axis.
  std::array<std::vector<std::size_t>, 3> axes{};  // The columns for each of x, y and z.

  /// How surely these are positions.
  [[nodiscard]] int rank() const {
    const auto is_position = [](const std::string& word) {
      return is_one_of(
          word, {"p", "t", "pos", "position", "translation", "coord", "coordinate", "point", "points", "easting"});
    };
    if (joined(stem, "").empty()) return 2;
    return std::any_of(stem.begin(), stem.end(), is_position) ? 1 : 0;
  }
};

/// The words that maps use for x, y and z. Degrees take no height, which would be in other units.
inline std::pair<std::string, std::size_t> map_axis(const Names& words) {
  for (const std::string& word : words) {
    if (is_one_of(word, {"lon", "long", "lng", "longitude"})) return {"longitude", 0};
    if (is_one_of(word, {"lat", "latitude"})) return {"longitude", 1};
    if (is_one_of(word, {"east", "easting"})) return {"easting", 0};
    if (is_one_of(word, {"north", "northing"})) return {"easting", 1};
    if (is_one_of(word, {"up", "elevation", "elev", "height"})) return {"easting", 2};
  }
  return {};
}

/// The families that have both an x and a y.
inline std::vector<Family> families_of(const Names& names) {
  std::map<Names, Family> all;
  for (std::size_t column = 0; column < names.size(); ++column) {
    const Names words = words_of(names[column]);
    if (const auto [stem, axis] = map_axis(words); !stem.empty()) all[{stem}].axes[axis].push_back(column);
    const auto try_letter = [&](std::size_t word, std::size_t at) {
      const std::size_t axis = std::string_view("xyz").find(words[word][at]);
      if (axis == std::string_view::npos) return;
      Names stem = words;
      stem[word].erase(at, 1);
      all[stem].axes[axis].push_back(column);
    };
    for (std::size_t word = 0; word < std::min<std::size_t>(words.size(), 16); ++word) {
      try_letter(word, 0);
      if (words[word].size() > 1) try_letter(word, words[word].size() - 1);
    }
  }
  std::vector<Family> families;
  for (const auto& [stem, family] : all) {
    if (!family.axes[0].empty() && !family.axes[1].empty()) families.push_back({stem, family.axes});
  }
  return families;
}

/// Whether the name is that of an axis or of time, and so says that not every column is a coordinate.
inline bool is_telling(std::string_view name) {
  const Names words = words_of(name);
  return !words.empty() && is_one_of(words[0], {"x", "y", "z", "t", "time", "timestamp", "frame", "weight"});
}

/// Whether the name is one that R, pandas and people give to the row numbers.
inline bool is_index(std::string_view name) {
  const Names words = words_of(name);
  return words.empty() || is_one_of(words[0], {"unnamed", "index", "idx", "id", "no", "nr", "row"});
}

/// The columns with this name, whatever its letter case; failing that, with it and a unit.
inline std::vector<std::size_t> columns_named(const Names& names, std::string_view wanted) {
  std::array<std::vector<std::size_t>, 3> found;
  const Names words = words_of(wanted);
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (names[column] == wanted) found[0].push_back(column);
    if (lower_case(names[column]) == lower_case(wanted)) found[1].push_back(column);
    const bool bare = lower_case(wanted) == joined(words, "_") || lower_case(wanted) == joined(words, " ");
    if (bare && words_of(names[column]) == words) found[2].push_back(column);
  }
  return found[!found[0].empty() ? 0 : !found[1].empty() ? 1 : 2];
}

}  // namespace batten::detail::io
