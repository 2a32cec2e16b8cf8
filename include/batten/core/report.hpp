#pragma once

#include <batten/core/phrase.hpp>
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
  /// `message` with its code and its points.
  Remark cause{};
  /// `notes`, each with its code and its points.
  std::vector<Remark> remarks{};
};

namespace detail {

// The inside writes a report's texts only through these, which keep them in step with their remarks.

BATTEN_COLD inline void set_cause(Report& report, const Remark& cause) {
  report.cause = cause;
  report.message = cause.text;
}

BATTEN_COLD inline void fall_short(Report& report, Status status, const Remark& cause) {
  report.status = status;
  report.promise_kept = false;
  set_cause(report, cause);
}

BATTEN_COLD inline void add_note(Report& report, const Remark& note) {
  report.remarks.push_back(note);
  report.notes.push_back(note.text);
  for (const std::size_t point : note.points) report.noted_points.push_back(point);
}

/// Replaces the notes, and leaves `noted_points` as it is.
BATTEN_COLD inline void set_notes(Report& report, std::vector<Remark> notes) {
  report.remarks = std::move(notes);
  report.notes = texts_of(report.remarks);
}

/// Says so if the compiler's flags void the interval proof of a claim that the report makes.
inline void note_void_proof(Report& report, std::string_view claim) {
  if (!fast_math || !report.promise_kept) return;
  add_note(report, remark(Code::not_proved, "under fast math it is checked, but not proved, that ", claim));
}

/// Adds the errors of a part whose points are counted from `first`. The means are updated, since sums could overflow.
inline void add_errors(Report& total, const Report& part, std::size_t first) {
  if (part.points == 0) return;
  const double share = static_cast<double>(part.points) / static_cast<double>(total.points + part.points);
  if (part.max_error > total.max_error) {
    total.max_error = part.max_error;
    total.worst_point = first + part.worst_point;
  }
  total.rms_error = std::hypot(std::sqrt(1 - share) * total.rms_error, std::sqrt(share) * part.rms_error);
  total.noise = std::hypot(std::sqrt(1 - share) * total.noise, std::sqrt(share) * part.noise);
  total.mean_error += share * (part.mean_error - total.mean_error);
  total.points += part.points;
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

/// Replaces the cause and each note by `change` of it.
template <std::invocable<const Remark&> Change>
void change_remarks(Report& report, const Change& change) {
  set_cause(report, change(report.cause));
  for (Remark& note : report.remarks) note = change(note);
  set_notes(report, std::move(report.remarks));
}

}  // namespace detail

/// Rewords the cause and the remarks of a fit's report as `reworded` does, and its message and notes with them.
template <std::invocable<Remark::Wording&> Change>
void reword(Report& report, const Change& change) {
  detail::change_remarks(report, [&](const Remark& remark) { return reworded(remark, change); });
}

}  // namespace batten
