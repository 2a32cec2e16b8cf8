#pragma once

#include <algorithm>
#include <batten/core/error.hpp>
#include <batten/io/point_table.hpp>
#include <cmath>
#include <filesystem>
#include <fstream>

namespace batten {
namespace detail::io {

/// The numbers of a line, or none if it holds anything else.
inline std::vector<double> numbers_of(std::string_view line) {
  std::vector<double> row;
  for (std::size_t at = 0; (at = line.find_first_not_of(", \t\r", at)) != std::string_view::npos;) {
    const auto [end, error] = std::from_chars(line.data() + at, line.data() + line.size(), row.emplace_back());
    if (error != std::errc() || !std::isfinite(row.back())) return {};
    at = static_cast<std::size_t>(end - line.data());
  }
  return row;
}

}  // namespace detail::io

/// Reads two or three columns of numbers, with or without a header.
inline PointTable read_points(std::istream& in, const ReadOptions& options = {}) {
  detail::require(options.columns.empty() && options.extra_columns.empty(), "columns cannot be chosen");
  PointTable table;
  std::vector<double> values;
  std::size_t width = 0;
  std::string line;
  for (std::size_t number = 1; std::getline(in, line); ++number) {
    const std::vector<double> row = detail::io::numbers_of(line);
    if (row.empty() && (width == 0 || line.empty())) continue;
    if (width == 0) width = row.size();
    detail::require(row.size() == width && (width == 2 || width == 3), "line ", number, " is not a point");
    values.insert(values.end(), row.begin(), row.end());
    table.lines.push_back(number);
  }
  detail::require(width > 0, "there are no points");
  table.points =
      Eigen::MatrixXd::Map(values.data(), static_cast<Eigen::Index>(width), std::ssize(table.lines)).transpose();
  return table;
}

/// Reads the points of a file.
inline PointTable read_points(const std::filesystem::path& path, const ReadOptions& options = {}) {
  std::ifstream in(path, std::ios::binary);
  detail::require(in.is_open(), "cannot read ", path.string());
  return read_points(in, options);
}

}  // namespace batten
