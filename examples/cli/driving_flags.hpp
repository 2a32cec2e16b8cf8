#pragma once

#include <batten/core/obstacles.hpp>
#include <batten/request/requests.hpp>

#include "input.hpp"

namespace cli {

/// The flags for a curve that a vehicle can drive, and the obstacles that they name.
class DrivingFlags {
 public:
  /// The flags that name no file store straight into the request.
  Section flags(batten::CurveRequest& request);

  [[nodiscard]] std::vector<std::string> files() const;

  /// Reads the obstacles, and makes the request refer to them. `path` says how the path was read.
  void read(batten::CurveRequest& request, const Reading& path);

  /// For the picture.
  [[nodiscard]] const batten::Obstacles& obstacles() const { return obstacles_; }

 private:
  void add(const Input& input, bool joined);

  std::vector<std::string> line_files_;
  std::vector<std::string> point_files_;
  std::optional<double> clearance_;
  batten::Obstacles obstacles_;
  std::vector<double> ends_;        // Of each segment.
  std::vector<std::size_t> lines_;  // The segment of each of those.
};

}  // namespace cli
