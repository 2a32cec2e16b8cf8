#pragma once

#include <batten/core/platform.hpp>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace batten {

/// How a fit ended. With any status, the result holds the best that was found.
enum class Status {
  ok,                ///< The promise holds, and it was checked.
  not_reached,       ///< The promise does not hold: the message says which part.
  beyond_precision,  ///< The tolerance is finer than the scalar type can carry at these coordinates.
  stopped,           ///< The observer, the cancel flag or the time limit ended the fit early.
  not_one_curve,     ///< Unordered points form several curves, or none.
  uncertain,         ///< Part of a zero set could not be decided.
};

/// The enumerator's name, as files and the program spell it.
constexpr std::string_view to_string(Status status) {
  switch (status) {
    case Status::ok: return "ok";
    case Status::not_reached: return "not_reached";
    case Status::beyond_precision: return "beyond_precision";
    case Status::stopped: return "stopped";
    case Status::not_one_curve: return "not_one_curve";
    case Status::uncertain: return "uncertain";
  }
  return "unknown";
}

/// What a fit reached. Errors are distances in the caller's units: not squared and not weighted.
struct Report {
  Status status = Status::ok;   ///< How the fit ended.
  std::string message{};        ///< Why the status is not `ok`; otherwise empty.
  bool promise_kept = true;     ///< True with `ok`, and for a stopped fit whose curve is valid.
  std::size_t points = 0;       ///< How many points were measured.
  double max_error = 0;         ///< The largest distance from a point to the curve.
  double rms_error = 0;         ///< The root of the mean squared distance.
  double mean_error = 0;        ///< The mean distance.
  std::size_t worst_point = 0;  ///< The index of the point at `max_error`.
  double seconds = 0;           ///< The time of the whole call.
  /// What the caller should know that does not change the status, such as a breach of shape.
  std::vector<std::string> notes{};
  /// The indices of the points at the places that the notes speak of.
  std::vector<std::size_t> noted_points{};
  /// For a zero set, how many of the curves were traced and fitted, and not evolved.
  std::optional<std::size_t> traced{};
  /// For `Noisy` data without a tolerance: the estimated standard deviation of each coordinate's noise. Otherwise 0.
  double noise = 0;
  /// The indices of the points that were left out as outliers, in increasing order. The errors do not count them.
  std::vector<std::size_t> outliers{};
  /// How far the curve goes from the polyline through the points: at least that distance, and at most a tenth more.
  /// It is 0 for a graph, a zero set and an algebraic shape.
  double max_bulge = 0;
};

namespace detail {

inline void fall_short(Report& report, Status status, std::string message) {
  report.status = status;
  report.message = std::move(message);
  report.promise_kept = false;
}

/// Says so if the compiler's flags void the interval proof of a claim that the report makes.
inline void note_void_proof(Report& report, std::string_view claim) {
  if (!fast_math || !report.promise_kept) return;
  report.notes.push_back(std::string("under fast math it is checked, but not proved, that ").append(claim));
}

/// Sets a report's errors from the distances of the points, in order. Squares of those must not overflow, so they are
/// given in units of `scale`.
inline void report_errors(Report& report, const std::vector<double>& distances, double scale) {
  double largest = 0;
  double sum = 0;
  double squares = 0;
  report.worst_point = 0;
  for (std::size_t i = 0; i < distances.size(); ++i) {
    if (distances[i] > largest) report.worst_point = i;
    largest = distances[i] > largest ? distances[i] : largest;
    sum += distances[i];
    squares += distances[i] * distances[i];
  }
  const auto count = static_cast<double>(distances.empty() ? 1 : distances.size());
  report.points = distances.size();
  report.max_error = scale * largest;
  report.rms_error = scale * std::sqrt(squares / count);
  report.mean_error = scale * (sum / count);
}

}  // namespace detail
}  // namespace batten
