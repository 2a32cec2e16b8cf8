#include "support/hard_cases.hpp"

#include <array>
#include <cstdlib>
#include <numeric>
#include <random>

#include "support/catch.hpp"

namespace support {
namespace {

using batten::detail::text;
using Eigen::Index;
using Row = Eigen::RowVectorXd;

/// The same numbers on every standard library, which its distributions do not promise.
class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  double between(double low, double high) { return low + (high - low) * static_cast<double>(engine_()) / 0x1p32; }
  double magnitude(double low, double high) { return std::pow(10.0, between(low, high)); }
  bool chance(double share) { return between(0, 1) < share; }
  Index below(Index count) { return static_cast<Index>(between(0, static_cast<double>(count))); }

  Row direction(Index dimension) {
    Row row(dimension);
    for (double& value : row) value = between(-1, 1);
    return row;
  }

 private:
  std::mt19937 engine_;
};

constexpr std::array<const char*, 8> kinds{"walk",      "smooth", "rounded",      "near-duplicates",
                                           "collinear", "folds",  "uneven steps", "noisy"};

Row next_step(std::size_t kind, const Row& heading, Dice& dice) {
  Row any = dice.direction(heading.size());
  switch (kind) {
    case 0: return any;
    case 3: return dice.chance(0.4) ? Row(any * dice.magnitude(-17, -5)) : heading;
    case 4: return heading * dice.between(0.1, 2);
    case 5: return heading * dice.between(-1, 1.5);
    case 6: return heading * dice.magnitude(-5, 2);
    case 7: return 0.3 * heading + 0.5 * any;
    default: return heading;
  }
}

Cloud path(std::size_t kind, Index count, Index dimension, Dice& dice) {
  Cloud points = Cloud::Zero(count, dimension);
  Row heading = dice.direction(dimension).normalized();
  Row turn = Row::Zero(dimension);
  for (Index i = 1; i < count; ++i) {
    const bool straight = kind == 4 || kind == 5;
    turn = straight ? Row(dice.direction(dimension) * (dice.chance(0.1) ? 3 : 0))
                    : Row(0.9 * turn + 0.1 * dice.direction(dimension));
    heading = (heading + turn).normalized();
    points.row(i) = points.row(i - 1) + next_step(kind, heading, dice);
  }
  return kind == 2 ? Cloud(points.array().round()) : points;
}

std::size_t from_environment(const char* name, std::size_t otherwise) {
  const char* const value = std::getenv(name);
  return value != nullptr ? std::stoul(value) : otherwise;
}

Index distinct_points(const HardCase& input) {
  const Cloud& points = input.points;
  const double same = 1e-15 * (points.colwise().maxCoeff() - points.colwise().minCoeff()).maxCoeff();
  Index count = input.options.closed ? 0 : 1;
  for (Index i = input.options.closed ? 0 : 1; i < points.rows(); ++i) {
    if ((points.row(i) - points.row((i > 0 ? i : points.rows()) - 1)).norm() > same) ++count;
  }
  return count;
}

/// Returns whether the fit was made and fell short for a reason other than precision.
bool check_case(const Fitter& fit, const Trial& trial, const HardCase& input) {
  if (distinct_points(input) < (input.options.closed ? 3 : 2)) return false;
  const Outcome result = fit(input.points, input.options);
  INFO(input.description << ": " << result.report.message);
  CHECK((result.curve.control_points.allFinite() && std::isfinite(result.report.rms_error)));
  if (result.report.status == batten::Status::ok) {
    CHECK_THAT(breach(input.points, input.options, result), Catch::Matchers::Equals(""));
  } else {
    CHECK((!result.report.promise_kept && !result.report.message.empty()));
    using Code = batten::Remark::Code;
    const Code code = result.report.cause.code;
    CHECK((code != Code::turns_back && code != Code::bows && code != Code::crosses_itself));
    CHECK((!trial.must_reach || result.report.status == batten::Status::beyond_precision));
  }
  return result.report.status == batten::Status::not_reached;
}

}  // namespace

HardCase hard_case(unsigned seed, int dimension, bool in_float) {
  Dice dice(seed);
  const std::size_t kind = seed % kinds.size();
  Cloud points = path(kind, 2 + static_cast<Index>(dice.magnitude(0, 1.9)), dimension, dice);
  if (dice.chance(0.2)) points.col(1) *= dice.magnitude(-9, 0);
  const double size = (points.colwise().maxCoeff() - points.colwise().minCoeff()).maxCoeff();
  if (dice.chance(0.2)) points.array() += size * dice.magnitude(0, in_float ? 2 : 7);
  const double scale = dice.chance(0.5) ? 1 : dice.magnitude(-12, 12);
  points *= scale;
  if (in_float) points = points.cast<float>().cast<double>();

  batten::Options options;
  const double share = dice.chance(0.05) ? 0 : dice.chance(0.1) ? dice.magnitude(-17, -4) : dice.magnitude(-4, 0);
  options.tolerance = share * size * scale;
  options.closed = dice.chance(0.4);
  if (dice.chance(0.3)) options.norm = dice.chance(0.5) ? batten::Norm::rms : batten::Norm::mean;
  if (dice.chance(0.3)) options.bulge = dice.chance(0.6) ? 0 : dice.magnitude(-3, 0.5);
  if (dice.chance(0.2)) options.effort = batten::Effort::fast;
  if (dice.chance(0.1)) options.effort = batten::Effort::best;
  return {points, options,
          text("seed ", seed, ", ", kinds[kind], ", ", points.rows(), " points, tolerance ", share,
               " of the size, closed ", int{options.closed}, ", norm ", static_cast<int>(options.norm), ", bulge ",
               options.bulge, ", effort ", static_cast<int>(options.effort))};
}

std::vector<unsigned> hard_seeds() {
  std::vector<unsigned> seeds(from_environment("BATTEN_CASES", 24));
  std::iota(seeds.begin(), seeds.end(), static_cast<unsigned>(from_environment("BATTEN_SEED", 0)));
  return seeds;
}

void constrain(HardCase& input, unsigned seed) {
  Dice dice(~seed);
  batten::Constraints& c = input.options.constraints;
  const Index count = input.points.rows();
  const auto fill = [&](std::vector<double>& values, Index size, auto value) {
    for (Index i = 0; i < size; ++i) values.push_back(value());
  };
  const auto pick = [&](std::vector<std::size_t>& indices) {
    for (Index k = dice.below(4); k >= 0; --k) indices.push_back(static_cast<std::size_t>(dice.below(count)));
  };
  const auto any = [&] { return dice.between(-1, 1); };
  const bool open = !input.options.closed;
  if (open && input.options.bulge > 0.1 && dice.chance(0.3)) fill(c.start_tangent, input.points.cols(), any);
  if (open && input.options.bulge > 0.1 && dice.chance(0.3)) fill(c.end_tangent, input.points.cols(), any);
  c.free_ends = open && dice.chance(0.2);
  if (dice.chance(0.3)) pick(c.through);
  if (dice.chance(0.3)) pick(c.corners);
  if (dice.chance(0.2)) c.corner_angle = dice.between(10, 120);
  if (dice.chance(0.2)) fill(c.weights, count, [&] { return dice.magnitude(-1, 1); });
  if (dice.chance(0.2)) fill(c.tolerances, count, [&] { return input.options.tolerance * dice.magnitude(-3, 1); });
  if (open && dice.chance(0.2))
    fill(c.parameters, count, [&, t = any()]() mutable { return t += dice.magnitude(-1, 1); });
  c.fair = dice.chance(0.1);
  if (dice.chance(0.25)) input.options.fewest = batten::Fewest::segments;
  if (input.options.fewest == batten::Fewest::segments) input.description += ", segments";
  for (const batten::detail::NamedConstraint& set : batten::detail::requested(c))
    input.description += text(", ", set.field);
}

void stamp(HardCase& input, unsigned seed) {
  Dice dice(seed + 0x85ebca6bU);
  const Cloud& points = input.points;
  const bool returns = points.topRows(1) == points.bottomRows(1);
  const double unevenness = dice.chance(0.5) ? 0 : 1;
  const double unit = dice.chance(0.5) ? 1 : dice.magnitude(-9, 9);
  double time = 0;
  for (Index i = 0; i < points.rows() + (input.options.closed && !returns ? 1 : 0); ++i) {
    input.options.constraints.parameters.push_back(time * unit);
    time += dice.chance(0.05) ? dice.magnitude(1, 3) : dice.magnitude(-unevenness, unevenness);
  }
  input.description += ", timed";
}

void limit_count(HardCase& input, unsigned seed, std::size_t degree) {
  Dice dice(seed + 0x9e3779b9U);
  batten::Constraints& c = input.options.constraints;
  input.options.fewest = batten::Fewest::control_points;
  input.options.keep_shape = dice.chance(0.7);
  const std::size_t count = degree + 1 + static_cast<std::size_t>(dice.magnitude(0, 2));
  const bool has_corners = !c.corners.empty() || c.corner_angle > 0;
  if (dice.chance(0.4) && !has_corners && !input.options.closed) {
    const double start = c.parameters.empty() ? -1 : c.parameters.front();
    const double end = c.parameters.empty() ? 2 : c.parameters.back();
    c.knots.assign(degree + 1, start);
    while (c.knots.size() < count) c.knots.push_back(dice.between(start, end));
    std::ranges::sort(c.knots);
    c.knots.insert(c.knots.end(), degree + 1, end);
  } else {
    (dice.chance(0.5) ? c.control_points : c.max_control_points) = count;
  }
  input.description += text(", limited to ", count, ", keep_shape ", int{input.options.keep_shape});
}

void check_hard_cases(const Fitter& fit, const Trial& trial) {
  std::size_t short_falls = 0;
  for (const unsigned seed : trial.seeds) {
    HardCase input = hard_case(seed, trial.dimension, trial.in_float);
    if (trial.constrained) constrain(input, seed);
    if (trial.timed) stamp(input, seed);
    short_falls += check_case(fit, trial, input) ? 1U : 0U;
  }
  CHECK(static_cast<double>(short_falls) <= 2 + trial.short_share * static_cast<double>(trial.seeds.size()));
}

}  // namespace support
