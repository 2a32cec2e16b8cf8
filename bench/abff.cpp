// Abff beside its paper's two baselines, and the gain of each round of calibration. Every shape is 400 evenly
// spaced points in the unit square, on 17 by 17 coefficients. G is the mean squared distance to the zero set.

#include <batten/fit_algebraic.hpp>
#include <cstdio>
#include <numeric>

#include "abff_shapes.hpp"

namespace {

using batten::Abff;
using bench::Outline;
using Eigen::Vector2d;
namespace detail = batten::detail;
constexpr std::size_t max_degree = detail::shared_field_degree;
using Field = detail::TensorField<max_degree>;

constexpr std::size_t coefficients = 17;
constexpr std::size_t points = bench::outline_points;
constexpr auto names = bench::shape_names;

/// Jüttler and Felis's fit, as eq. 5 of the paper has it: the sum of f^2 + w1 |grad f - normal|^2 over the
/// points, plus w2 times the integral of f_xx^2 + 2 f_xy^2 + f_yy^2.
template <int Degree>
class NormalFit {
 public:
  NormalFit(const Outline& outline, double smoothing)
      : grid_(detail::abff::grid_around<max_degree>(detail::gather(outline), Degree, coefficients)) {
    constexpr double w1 = 1e-4;
    for (std::size_t k = 0; k < points; ++k) {
      const Vector2d tangent = (outline[(k + 1) % points] - outline[(k + points - 1) % points]).normalized();
      const detail::Vec<2> at = grid_.to_cells(detail::to_vec(outline[k]));
      ask(at, 0, 0, 0, 1);
      ask(at, 1, 0, tangent.y(), w1);
      ask(at, 0, 1, -tangent.x(), w1);
    }
    smooth(smoothing);
    matrix_.factorize();
    matrix_.solve(right_);
  }

  [[nodiscard]] Field field() const { return {grid_, right_}; }

 private:
  /// Asks that the derivative of the given orders be `wanted`.
  void ask(const detail::Vec<2>& at, std::size_t in_x, std::size_t in_y, double wanted, double weight) {
    const detail::Stencil<max_degree> stencil{grid_.weights<2>(at.x(), coefficients, Degree)[in_x],
                                              grid_.weights<2>(at.y(), coefficients, Degree)[in_y]};
    const double scale =
        (in_x == 2 || in_y == 2 ? 2 : 1) / std::pow(grid_.cell.x(), in_x) / std::pow(grid_.cell.y(), in_y);
    grid_.for_each(stencil, [&](std::size_t i, double a) {
      right_[i] += weight * scale * a * wanted;
      grid_.for_each(stencil, [&](std::size_t j, double b) {
        if (j <= i) matrix_(i, j) += weight * scale * scale * a * b;
      });
    });
  }

  /// Gauss's rule of four nodes each way, which is exact up to cubics.
  void smooth(double w2) {
    constexpr std::array nodes{0.0694318442029737, 0.3300094782075719, 0.6699905217924281, 0.9305681557970263};
    constexpr std::array weights{0.1739274225687269, 0.3260725774312731, 0.3260725774312731, 0.1739274225687269};
    const auto place = [&](std::size_t k) { return std::floor(static_cast<double>(k) / 4) + nodes[k % 4]; };
    for (std::size_t i = 0; i < 4 * (coefficients - Degree); ++i) {
      for (std::size_t j = 0; j < 4 * (coefficients - Degree); ++j) {
        const double weight = w2 * weights[i % 4] * weights[j % 4] * grid_.cell.x() * grid_.cell.y();
        for (std::size_t in_x = 0; in_x <= 2; ++in_x) {
          ask({place(i), place(j)}, in_x, 2 - in_x, 0, in_x == 1 ? 2 * weight : weight);
        }
      }
    }
  }

  detail::KnotGrid<max_degree> grid_;
  detail::BandedMatrix matrix_{coefficients * coefficients, (coefficients + 1) * Degree, false};
  std::vector<double> right_ = std::vector<double>(coefficients * coefficients);
};

template <int Degree>
Field distance_fit(const Outline& outline) {
  const detail::OutlineTask task{{}, detail::gather(outline), {detail::gather(outline)}};
  return fit_distance(detail::abff::make_target<max_degree>(task, {task.outlines, 0}, Degree, coefficients));
}

template <int Degree>
batten::AlgebraicShape<Degree> shape_of(const Field& field) {
  const detail::Bounds<2> domain{field.grid.origin, field.grid.from_cells(field.grid.extent())};
  return batten::AlgebraicShape(detail::abff::to_tensor_spline<Degree>({domain, coefficients, field.coefficients, {}}));
}

/// A row of G, with the branches where there is not one, and the geometric mean time.
template <int Degree, std::invocable<const Outline&> Fit>
void compare(const char* method, const std::vector<Outline>& outlines, const Fit& fit) {
  double log_error = 0;
  double log_time = 0;
  std::printf("%-22s", method);
  for (const Outline& outline : outlines) {
    const batten::AlgebraicShape<Degree> shape = [&] {
      if constexpr (requires { fit(outline).shape; }) {
        return fit(outline).shape;
      } else {
        return shape_of<Degree>(fit(outline));
      }
    }();
    double error = 0;
    for (const Vector2d& point : outline) error += (shape.closest_point(point) - point).squaredNorm() / points;
    const std::string branches = shape.branches() == 1 ? "" : detail::text(" [", shape.branches(), ']');
    std::printf("%13s", (detail::rounded(1e6 * error) + branches).c_str());
    log_error += std::log(1e6 * error) / names.size();
    log_time += std::log(1e3 * bench::best_time(7, [&] { fit(outline); })) / names.size();
  }
  std::printf("%10.3g%8.2f\n", std::exp(log_error), std::exp(log_time));
}

template <int Degree>
void compare_methods(const std::vector<Outline>& outlines) {
  std::printf("\nDegree %d: G in 1e-6 [branches, if not 1]; means are geometric\n%-22s", Degree, "");
  for (const char* name : names) std::printf("%13s", name);
  std::printf("%10s%8s\n", "mean", "ms");
  compare<Degree>("distance fit", outlines, distance_fit<Degree>);
  for (const double w2 : {1e-4, 1e-6, 1e-8}) {
    compare<Degree>(("Juttler-Felis " + detail::rounded(w2)).c_str(), outlines,
                    [w2](const Outline& outline) { return NormalFit<Degree>(outline, w2).field(); });
  }
  for (const Abff& strategy : {Abff{.as_published = true}, Abff{}}) {
    compare<Degree>(strategy.as_published ? "Abff, as published" : "Abff", outlines,
                    [&](const Outline& outline) { return batten::fit<Degree>(outline, {}, strategy); });
  }
  compare<Degree>("Abff, no calibration", outlines,
                  [](const Outline& outline) { return batten::fit<Degree>(outline, {}, Abff{.schedule = {}}); });
  compare<Degree>("Abff, unordered", outlines,
                  [](const Outline& outline) { return batten::fit<Degree>(batten::Unordered{outline}, {}, Abff{}); });
}

/// G before a round over G after it, as a geometric mean over the shapes.
void show_gains(const char* name, const std::vector<Abff::Round>& schedule, const std::vector<Outline>& outlines) {
  std::vector<double> log_gains(schedule.size());
  for (const Outline& outline : outlines) {
    std::size_t round = 0;
    double before = 0;
    const auto note = [&](const batten::Iteration& step) {
      if (step.stage == "calibrate") log_gains[round++] += 2 * std::log(before / step.error) / names.size();
      before = step.error;
      return true;
    };
    std::ignore = batten::fit<2>(outline, {.observer = note}, Abff{.schedule = schedule, .joint_iterations = 0});
  }
  std::printf("%-16s", name);
  for (const double log_gain : log_gains) std::printf("%7.2f", std::exp(log_gain));
  std::printf("%9.1f\n", std::exp(std::accumulate(log_gains.begin(), log_gains.end(), 0.0)));
}

void show_fatigue(const std::vector<Outline>& outlines) {
  using enum Abff::Choice;
  std::printf("\nDegree 2: the gain in G of each of six rounds, and of all\n");
  const std::vector<std::pair<const char*, Abff::Round>> rounds{{"1O, modify", {outer, Abff::Overshoot::modify}},
                                                                {"1I, modify", {inner, Abff::Overshoot::modify}},
                                                                {"1H, modify", {highest, Abff::Overshoot::modify}},
                                                                {"1R, modify", {random, Abff::Overshoot::modify}},
                                                                {"2IO, discard", {inner_outer}},
                                                                {"4IIOO, discard", {two_inner_two_outer}},
                                                                {"4IOLR, discard", {surrounding}},
                                                                {"M, discard", {multiple}}};
  for (const auto& [name, round] : rounds) show_gains(name, std::vector(6, round), outlines);
  show_gains("hybrid", Abff{}.schedule, outlines);
}

/// What the joint solve owes to the calibration: G after so many steps, with the hybrid schedule and with none.
template <int Degree>
void show_polish(const std::vector<Outline>& outlines) {
  constexpr std::array steps{0, 1, 2, 4, 8};
  std::printf("\nDegree %d: G in 1e-6 after each number of joint steps\n%-16s", Degree, "");
  for (const int count : steps) std::printf("%10d", count);
  for (Abff strategy : {Abff{}, Abff{.schedule = {}}}) {
    std::printf("\n%-16s", strategy.schedule.empty() ? "no calibration" : "hybrid");
    for (const int count : steps) {
      strategy.joint_iterations = count;
      double log_error = 0;
      for (const Outline& outline : outlines) {
        log_error += 2 * std::log(1e3 * batten::fit<Degree>(outline, {}, strategy).report.rms_error) / names.size();
      }
      std::printf("%10.3g", std::exp(log_error));
    }
  }
  std::printf("\n");
}

}  // namespace

int main() {
  const std::vector<Outline> outlines = bench::abff_shapes();
  compare_methods<2>(outlines);
  compare_methods<3>(outlines);
  show_polish<2>(outlines);
  show_polish<3>(outlines);
  show_fatigue(outlines);
}
