#pragma once

#include <batten/noise/trend.hpp>

// What a trend leaves over tells what kind of error the points have.

namespace batten::detail::noise {

/// From the trend to each point, scaled by its weight to be alike in size.
template <int Dim>
std::vector<Vec<Dim>> residuals_of(const Trend<Dim>& trend) {
  const Piecewise<Dim> curve(trend.fit.curve);
  std::vector<Vec<Dim>> residuals(trend.points.size());
  for (std::size_t i = 0, cursor = 0; i < residuals.size(); ++i)
    residuals[i] = std::sqrt(trend.weights[i]) * (trend.points[i] - curve.jet(trend.feet[i], cursor).point);
  return residuals;
}

/// How alike residuals are from one to the next. The `length` is the sum of the autocorrelation over the lags to either
/// side, until it turns negative.
struct Correlation {
  double next = 0;    // The autocorrelation at a lag of 1.
  double length = 1;  // So many residuals tell as much as one.
  double echo = 0;    // The autocorrelation's largest size at later lags. A ripple swings on, and noise dies away.
};

template <int Dim>
Correlation correlation_of(const std::vector<Vec<Dim>>& residuals) {
  constexpr std::size_t longest = 256;  // Lags. Each takes a pass over the residuals.
  constexpr std::size_t period = 6;     // A ripple is back after four times the lag at which it first turns negative.
  const auto covariance = [&](std::size_t lag) {
    double sum = 0;
    for (std::size_t i = lag; i < residuals.size(); ++i) sum += residuals[i].dot(residuals[i - lag]);
    return sum;
  };
  const double variance = covariance(0);
  if (!(variance > 0)) return {};
  Correlation found{.next = covariance(1) / variance};
  std::size_t lag = 1;
  for (double share = found.next; share > 0 && lag < longest; share = covariance(++lag) / variance)
    found.length += 2 * share;
  for (std::size_t later = lag; later < period * lag; later += 1 + lag / 8)
    found.echo = std::max(found.echo, std::abs(covariance(later)) / variance);
  return found;
}

/// Sums of `width` residuals in a row. They keep what neighbours share, and little of their independent noise.
template <int Dim>
std::vector<Vec<Dim>> moving_sums(const std::vector<Vec<Dim>>& residuals, std::size_t width) {
  std::vector<Vec<Dim>> sums;
  Vec<Dim> sum{};
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    sum += residuals[i];
    if (i >= width) sum -= residuals[i - width];
    sums.push_back(sum);
  }
  return sums;
}

/// The median size of the residuals over their rms. Normal noise gives 0.67 or more, and a few missed peaks far less.
template <int Dim>
double evenness_of(const std::vector<Vec<Dim>>& residuals) {
  std::vector<double> squares;
  squares.reserve(residuals.size());
  for (const Vec<Dim>& residual : residuals) squares.push_back(residual.squared_norm());
  const double mean = std::accumulate(squares.begin(), squares.end(), 0.0) / static_cast<double>(squares.size());
  return mean > 0 ? std::sqrt(order::median(std::move(squares)) / mean) : 0;
}

/// The size of the residuals' third moment, in units of their rms. Noise goes either way, and peaks go one way.
template <int Dim>
double skewness_of(const std::vector<Vec<Dim>>& residuals) {
  Vec<Dim> cubes{};
  double squares = 0;
  for (const Vec<Dim>& residual : residuals) {
    cubes += residual.squared_norm() * residual;
    squares += residual.squared_norm();
  }
  return squares > 0 ? cubes.norm() / squares * std::sqrt(static_cast<double>(residuals.size()) / squares) : 0;
}

}  // namespace batten::detail::noise
