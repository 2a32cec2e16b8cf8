#pragma once

#include <Eigen/Core>
#include <cmath>
#include <numbers>
#include <random>
#include <string>
#include <vector>

#include "../support.hpp"

// The shapes on which a change is judged: the bundled data, and seeded members of a few families.

namespace change {

struct Shape {
  std::string name;
  Eigen::MatrixXd points;  // One in each row.
  bool closed = false;
  bool smooth = true;  // Whether the points are exact enough for a fine tolerance.
};

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  double between(double low, double high) { return low + (high - low) * static_cast<double>(engine_()) / 0x1p32; }

  /// From `low` to `high`, evenly on a logarithmic scale.
  Eigen::Index count(double low, double high) { return std::lround(low * std::pow(high / low, between(0, 1))); }

 private:
  std::mt19937 engine_;
};

inline constexpr double turn = 2 * std::numbers::pi;

/// A loop whose radius has `waves` harmonics. Their amplitudes fall as the frequency to the power `decay`.
inline Eigen::MatrixXd blob(Dice& dice, Eigen::Index count, int waves, double decay) {
  const Eigen::ArrayXd angle = Eigen::ArrayXd::LinSpaced(count + 1, 0, turn).head(count);
  Eigen::ArrayXd log_radius = Eigen::ArrayXd::Zero(count);
  for (int k = 2; k < 2 + waves; ++k) {
    const double amplitude = dice.between(0, 0.6) * std::pow(k, -decay);
    log_radius += amplitude * (k * angle + dice.between(0, turn)).sin();
  }
  Eigen::MatrixXd points(count, 2);
  points << log_radius.exp() * angle.cos(), log_radius.exp() * angle.sin();
  return points;
}

/// An open path of straights and arcs, at uneven steps. Its curvature jumps where they meet.
inline Eigen::MatrixXd road(Dice& dice, Eigen::Index count) {
  Eigen::MatrixXd points = Eigen::MatrixXd::Zero(count, 2);
  double heading = 0;
  double curvature = 0;
  for (Eigen::Index i = 1; i < count; ++i) {
    if (dice.between(0, static_cast<double>(count)) < 12) curvature = curvature == 0 ? dice.between(-20, 20) : 0;
    const double step = dice.between(0.5, 1.5) / static_cast<double>(count);
    heading += curvature * step;
    points.row(i) = points.row(i - 1) + step * Eigen::RowVector2d(std::cos(heading), std::sin(heading));
  }
  return points;
}

/// An open curve that drifts along x, with three sine waves in each coordinate.
inline Eigen::MatrixXd wave(Dice& dice, Eigen::Index count, Eigen::Index dimension) {
  const Eigen::ArrayXd t = Eigen::ArrayXd::LinSpaced(count, 0, dice.between(2, 12));
  Eigen::MatrixXd points = Eigen::MatrixXd::Zero(count, dimension);
  points.col(0) = t;
  for (Eigen::Index k = 0; k < 3 * dimension; ++k) {
    const double frequency = dice.between(0.5, 4);
    points.col(k % dimension).array() += (frequency * t + dice.between(0, turn)).sin() / (1 + frequency);
  }
  return points;
}

/// One Bézier curve of the third degree, for which four control points are enough at any tolerance.
inline Eigen::MatrixXd cubic(Dice& dice, Eigen::Index count) {
  const Eigen::ArrayXd t = Eigen::ArrayXd::LinSpaced(count, 0, 1);
  Eigen::MatrixXd basis(count, 4);
  basis << (1 - t).cube(), 3 * t * (1 - t).square(), 3 * t.square() * (1 - t), t.cube();
  Eigen::MatrixXd control(4, 2);
  for (Eigen::Index i = 0; i < 4; ++i) {
    control(i, 0) = static_cast<double>(i) + dice.between(-1, 1);
    control(i, 1) = dice.between(-2, 2);
  }
  return basis * control;
}

/// A uniform cubic B-spline whose control points wander along x. Their number is the count to reach.
inline Eigen::MatrixXd spline(Dice& dice, Eigen::Index spans) {
  constexpr Eigen::Index per_span = 60;
  const Eigen::ArrayXd t = Eigen::ArrayXd::LinSpaced(per_span + 1, 0, 1).head(per_span);
  const auto inner = [](const Eigen::ArrayXd& u) -> Eigen::ArrayXd { return 4 + u.square() * (3 * u - 6); };
  Eigen::MatrixXd basis(per_span, 4);
  basis << (1 - t).cube(), inner(t), inner(1 - t), t.cube();
  Eigen::MatrixXd control(spans + 3, 2);
  for (Eigen::Index i = 0; i < control.rows(); ++i) {
    control(i, 0) = static_cast<double>(i) + dice.between(-0.7, 0.7);
    control(i, 1) = dice.between(-2, 2);
  }
  Eigen::MatrixXd points(spans * per_span, 2);
  for (Eigen::Index i = 0; i < spans; ++i) points.middleRows(i * per_span, per_span) = basis * control.middleRows(i, 4);
  return points;
}

inline Eigen::MatrixXd with_noise(Dice& dice, Eigen::MatrixXd points, double amplitude) {
  for (Eigen::Index i = 0; i < points.size(); ++i) points(i) += dice.between(-amplitude, amplitude);
  return points;
}

template <int Dim = 2>
Shape bundled(const std::string& name, bool closed, bool smooth) {
  const auto points = bench::load<Dim>(name);
  return {name, Eigen::MatrixXd::Map(points[0].data(), Dim, std::ssize(points)).transpose(), closed, smooth};
}

/// The bundled data, and `members` shapes of each family.
inline std::vector<Shape> shapes(unsigned members) {
  std::vector<Shape> all{bundled("tight-spiral", false, true), bundled<3>("helix", false, true),
                         bundled<3>("lorenz", false, false)};
  for (const char* name : {"circle", "flower", "heart", "peanut", "superellipse", "lissajous"})
    all.push_back(bundled(name, true, true));
  for (const char* name : {"africa", "horse", "iceland", "madagascar", "serif-S", "serif-ampersand"})
    all.push_back(bundled(name, true, false));
  for (unsigned seed = 0; seed < members; ++seed) {
    Dice dice(seed);
    const std::string number = "-" + std::to_string(seed);
    all.push_back({"blob" + number, blob(dice, dice.count(200, 1500), 5, 1.3), true});
    all.push_back({"coast" + number, blob(dice, dice.count(300, 1500), 100, 1.4), true, false});
    all.push_back({"road" + number, road(dice, dice.count(100, 1000))});
    all.push_back({"wave" + number, wave(dice, dice.count(200, 1500), 2 + seed % 2)});
    all.push_back({"sparse" + number, wave(dice, dice.count(15, 60), 2), false, false});
    all.push_back({"cubic" + number, cubic(dice, dice.count(20, 400))});
    const Eigen::MatrixXd exact = road(dice, dice.count(50, 1000));
    all.push_back({"noisy" + number, with_noise(dice, exact, 5e-4), false, false});
    all.push_back({"spline" + number, spline(dice, dice.count(4, 16))});
  }
  return all;
}

}  // namespace change
