#pragma once

#include <Eigen/Core>
#include <batten/core/remark.hpp>
#include <cstddef>
#include <string>
#include <vector>

namespace batten {

/// Which columns `read_points` takes. A column is its name in the header, or its number counted from 1.
struct ReadOptions {
  /// The coordinates, at least two. If empty, they are found from the header or the number of columns.
  std::vector<std::string> columns{};
  /// Other columns to read, such as time stamps or weights.
  std::vector<std::string> extra_columns{};
  /// '.' or ','. With 0 it is found from the numbers, and a file in which all are like "1,234" is refused.
  char decimal_mark = 0;
  /// What parts the rows into outlines: "blank" for empty lines and lines of words, or a column that names each row's
  /// outline. If it is empty, rows that look like several outlines get a note; with "none" they do not.
  std::string split{};
};

/// The points of a file.
struct PointTable {
  Eigen::MatrixXd points{};                  ///< A row for each point: fit `points.leftCols<2>()`.
  std::vector<std::vector<double>> extra{};  ///< For each of `extra_columns`, a value for each point.
  std::vector<std::size_t> lines{};          ///< Each point's line in the file, counted from 1.
  std::vector<std::string> notes{};          ///< Choices that the user should hear of, such as columns left out.
  std::vector<std::size_t> outlines{};       ///< If the rows were split: each point's outline, counted from 0.
  std::vector<Remark> remarks{};             ///< `notes`, each with its code and the settings that it names.
};

}  // namespace batten
