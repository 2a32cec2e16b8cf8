#pragma once

#include <batten/corners/detect.hpp>
#include <batten/ordering/restore.hpp>
#include <batten/pipeline/conclude.hpp>
#include <batten/sections/profile.hpp>

namespace batten::detail::sections {

/// A section as the caller gave it. Its options count its own points.
template <int Dim>
struct Given {
  std::vector<Vec<Dim>> points;
  Options options;
  Indices landmarks{};
};

/// A section's problem, which may start at another point than the caller's first, and run the other way.
template <int Dim>
class Section {
 public:
  Task<Dim> problem;
  std::vector<Corner<Dim>> corners;
  Indices landmarks;  // Among the problem's points.
  Profile<Dim> profile;
  std::vector<double> t;             // The common parameter of each chord's start, and of the end.
  std::vector<double> corner_knots;  // That of each corner.

  /// The kernels and the monitor must outlive it.
  Section(Given<Dim> given, std::size_t degree, const Kernels<Dim>& kernels, Monitor& monitor)
      : given_(std::move(given)), kernels_(&kernels), order_(given_.points.size()) {
    std::iota(order_.begin(), order_.end(), std::size_t{0});
    require_indices({"landmarks"}, given_.landmarks, order_.size(), {});
    // The foot of a point that the curve goes through keeps its parameter.
    std::ranges::copy(given_.landmarks, std::back_inserter(given_.options.constraints.through));
    pose(degree, monitor);
  }

  [[nodiscard]] const Kernels<Dim>& kernels() const { return *kernels_; }
  [[nodiscard]] bool is_reversed() const { return is_reversed_; }

  /// Makes one of the problem's points its first, and goes on from there in either direction. It may be called once.
  void restart(std::size_t point, bool backwards) {
    if (point == 0 && !backwards) return;
    const std::size_t count = order_.size();
    const std::size_t start = problem.options.closed ? problem.sources[point] : count - 1;
    is_reversed_ = backwards;
    Indices places(count);
    for (std::size_t k = 0; k < count; ++k) places[order_[k] = (backwards ? start + count - k : start + k) % count] = k;
    const auto rearrange = [&](auto& values) {
      const auto old = values;
      for (std::size_t k = 0; k < values.size(); ++k) values[k] = old[order_[k]];
    };
    Constraints& c = given_.options.constraints;
    rearrange(given_.points);
    rearrange(c.weights);
    rearrange(c.tolerances);
    for (Indices* const named : {&c.corners, &c.through, &given_.landmarks}) {
      for (std::size_t& i : *named) i = places[i];
    }
    pose(problem.degree, *problem.monitor);
  }

  /// The checked result, with the points as the caller counts them.
  [[nodiscard]] Outcome<Dim> conclude(Solution<Dim> solution) const {
    const Request<Dim> request{given_.options,       order_.size(), given_.points.front(),
                               given_.points.back(), {false},       true};
    Outcome<Dim> outcome = detail::conclude(problem, request, std::move(solution));
    const std::vector<double> feet = outcome.parameters;
    for (std::size_t k = 0; k < feet.size(); ++k) {
      const bool is_past_seam = is_reversed_ ? order_[k] > order_[0] : order_[k] < order_[0];
      outcome.parameters[order_[k]] = feet[k] - (is_past_seam ? 1 : 0);
    }
    Report& report = outcome.report;
    order::renumber(report, order_);
    report.worst_point = order_[report.worst_point];
    if (is_reversed_)
      add_note(report, remark(Code::reversed,
                              "its points run the other way than the other sections', so its curve runs against them"));
    return outcome;
  }

 private:
  void pose(std::size_t degree, Monitor& monitor) {
    problem = prepare(given_.points, given_.options, degree, std::numeric_limits<double>::epsilon());
    problem.monitor = &monitor;
    landmarks = given_.landmarks;
    for (std::size_t& i : landmarks) i = merged_index(problem, i);
    corners = find_corners(problem);
    profile = Profile<Dim>(problem, *kernels_, corners);
  }

  Given<Dim> given_;  // In the present order.
  const Kernels<Dim>* kernels_;
  Indices order_;  // The caller's index of each of those points.
  bool is_reversed_ = false;
};

/// The value at a corner, of values at the points.
template <int Dim>
double value_at(const Corner<Dim>& corner, const std::vector<double>& values) {
  return std::lerp(values[corner.point], values[corner.point + 1], corner.along);
}

}  // namespace batten::detail::sections
