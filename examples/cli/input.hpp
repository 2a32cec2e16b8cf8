#pragma once

#include <batten/io/local_plane.hpp>
#include <batten/io/outline_table.hpp>
#include <batten/io/point_table.hpp>
#include <batten/request.hpp>
#include <optional>

#include "usage.hpp"

namespace cli {

/// What a file holds. The outlines of a map or a drawing are put in one table too, and their points have the line 0.
struct Input {
  std::string name{};  ///< What messages call it.
  batten::PointTable table{};
  std::optional<std::vector<std::size_t>> loops{};  ///< Only for a map or a drawing: the outlines that are closed.
  std::vector<std::size_t> corners{};               ///< The rows at which a drawing has a corner.
  std::optional<batten::Features> features{};       ///< Of a map, in which the lines between the points are data too.
  bool from_svg = false;  ///< Whether the points only stand in for curves, and use up part of the tolerance.
  double unit = 0;        ///< The millimetres in a unit, if the file says.
  bool from_gpx = false;  ///< Whether the points are tracks, in metres.
};

/// What the files of one command have in common.
struct Reading : batten::ReadOptions {
  double tolerance = 0;                        ///< It sets how closely the curves of a drawing are sampled.
  std::optional<batten::LocalPlane> origin{};  ///< The first GPX file sets it.
  bool parts_tables = false;                   ///< Whether empty lines part a table, whatever `split` says.
  bool has_map = false;                        ///< Whether a GeoJSON file was read.
};

/// The flag --columns.
Flag columns_flag(batten::ReadOptions& options, bool only_plane);

/// The flag --decimal.
Flag decimal_flag(batten::ReadOptions& options);

/// The coordinates, point after point, as a request takes them.
std::vector<double> coordinates_of(const Input& input);

/// The request with the input's points and outlines. `bulge` is the user's, if they gave one.
batten::CurveRequest request_with(batten::CurveRequest request, const Input& input, std::span<const double> coordinates,
                                  std::optional<double> bulge);

/// Opens a file, or standard input for "-", for `read`. Its complaints get the file's name.
void read_file(const std::string& file, const std::function<void(std::istream&)>& read);

/// Reads a file, or standard input for "-", in the format that its first bytes show. Passes the reader's notes on to
/// the user.
Input read_input(const std::string& file, Reading& options);

/// The one curve of a JSON file that the program wrote.
batten::Answer::Curve read_curve(const std::string& file);

}  // namespace cli
