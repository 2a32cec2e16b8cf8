#pragma once

#include <batten/core/arc_path.hpp>
#include <batten/core/curve_data.hpp>
#include <batten/core/field_data.hpp>
#include <batten/core/obstacles.hpp>
#include <batten/core/report.hpp>
#include <batten/core/singular_point.hpp>
#include <batten/io/features.hpp>
#include <batten/io/local_plane.hpp>
#include <optional>
#include <string>
#include <vector>

namespace batten {

/// Points that were fitted. Only the diagnostic picture shows them.
struct Source {
  /// A row for each point.
  Eigen::MatrixXd points{};
  /// Each point's parameter on the curve with this source's index. If empty, no errors are plotted.
  std::vector<double> parameters{};
};

/// What a file holds: `Document{.curves = {result.curve}, .report = result.report}`.
struct Document {
  std::string title{};                           ///< Any text, in UTF-8.
  std::vector<CurveData> curves{};               ///< Every `BSpline` converts to `CurveData`.
  std::vector<SingularPoint> singular_points{};  ///< Of a zero set.
  std::vector<Box<>> doubtful{};                 ///< Where a zero set could not be decided.
  std::optional<FieldData> field{};              ///< The function whose zero set the curves are.
  Report report{};                               ///< Over all the curves.
  std::vector<Source> sources{};                 ///< The points that the curves were fitted to.
  double tolerance = 0;                          ///< What was asked for; 0 if nothing was.
  std::optional<Features> features{};            ///< The map that the curves belong to. Only GeoJSON holds it.
  std::optional<LocalPlane> origin{};            ///< If the curves are in metres from a place on Earth.
  Obstacles obstacles{};         ///< What the curves keep clear of. Only the diagnostic picture shows them.
  std::vector<ArcPath> paths{};  ///< Lines and arcs. Their `sources` come after those of the curves.
  double unit = 0;               ///< The millimetres in one unit of the coordinates; 0 if that is not known.
};

}  // namespace batten
