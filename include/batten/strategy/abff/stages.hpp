#pragma once

#include <batten/spline/spline.hpp>
#include <batten/strategy/abff/calibrate.hpp>
#include <batten/strategy/abff/joint.hpp>
#include <batten/strategy/abff/mend.hpp>

namespace batten::detail::abff {

/// The method on one grid, in the unit frame: distance fit, calibration, joint solve.
template <std::size_t MaxDegree>
class Stages {
 public:
  /// All arguments must outlive the stages.
  Stages(const GridTarget<MaxDegree>& target, const UnitFrame<2>& frame, Monitor& monitor)
      : target_(&target),
        frame_(&frame),
        monitor_(&monitor),
        unknowns_(target),
        guards_(target),
        best_(assess(target, fit_distance(target))) {}

  /// The best field. Once one is sound, only a sound one of less cost replaces it.
  [[nodiscard]] TensorField<MaxDegree> run(const Abff& settings) && {
    improve(settings);
    return std::move(best_.field);
  }

 private:
  void improve(const Abff& settings) {
    if (!show("distance")) return;
    if (!best_.sound()) {
      best_ = mend(*target_, unknowns_, guards_, best_.field, *monitor_);
      if (!show("mend") || !best_.sound()) return;
    }
    std::mt19937 random(settings.seed);
    for (const Abff::Round& round : settings.schedule) {
      calibrate(*target_, best_, round, random);
      if (!show("calibrate")) return;
    }
    if (settings.joint_iterations > 0 && !settings.as_published) polish(settings.joint_iterations);
  }

  /// Goes on from the calibrated field. The solver also pays for the guards, so its steps need not all be the best.
  void polish(int iterations) {
    JointSolver<MaxDegree> solver(*target_, unknowns_, guards_, best_);
    for (int iteration = 0; iteration < iterations; ++iteration) {
      const bool promising = solver.step();
      if (solver.current().cost < best_.cost) best_ = solver.current();
      if (!show("joint") || !promising) return;
    }
  }

  /// Shows the observer the branches as polylines, and the samples' root mean squared distance.
  BATTEN_NOINLINE bool show(std::string_view stage) {
    if (!monitor_->observed()) return !monitor_->should_stop();
    std::vector<CurveData> curves;
    for (const Isoline& branch : best_.isolines.branches) {
      std::vector<Vec<2>> points = branch.points;
      for (Vec<2>& point : points) point = frame_->from_unit(target_->grid.from_cells(point));
      const std::size_t chords = points.size() - (branch.closed ? 0 : 1);
      std::vector<double> breaks(chords + 1);
      for (std::size_t k = 0; k <= chords; ++k) breaks[k] = static_cast<double>(k) / static_cast<double>(chords);
      curves.push_back(to_data(spline_over(breaks, 1, branch.closed, std::move(points))));
    }
    double weight = 0;
    for (const OutlineSample<MaxDegree>& sample : target_->samples) weight += sample.weight;
    const double error = curves.empty() ? 1.0 : std::sqrt(best_.error / weight) * target_->grid.shorter_side();
    return monitor_->proceed(stage, curves, error * frame_->scale);
  }

  const GridTarget<MaxDegree>* target_;
  const UnitFrame<2>* frame_;
  Monitor* monitor_;
  FieldUnknowns<MaxDegree> unknowns_;
  Guards<MaxDegree> guards_;
  FieldTrial<MaxDegree> best_;
};

}  // namespace batten::detail::abff
