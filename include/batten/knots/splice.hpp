#pragma once

#include <batten/knots/project.hpp>
#include <batten/spline/knots.hpp>

// Copies stretches out of a long model, and splices them back in once they have gained knots and pseudo-samples.

namespace batten::detail {

/// The spans from `begin` up to `end`. A range that passes a closed curve's seam has a negative `begin`.
struct SpanRange {
  std::ptrdiff_t begin;
  std::ptrdiff_t end;
};

/// Stretches must come in order, and must not overlap. The whole model is not to be used until `finish`.
template <int Dim>
class Splicer {
 public:
  SplineModel<Dim> part;

  BATTEN_COLD explicit Splicer(SplineModel<Dim>& whole)
      : whole_(whole), spans_(static_cast<std::ptrdiff_t>(whole.spans())), last_(spans_) {
    part.degree = whole.degree;
    part.problem = whole.problem;
    part.course = whole.course;
    part.kernels = whole.kernels;
    part.multiplicity = whole.multiplicity;
    part.joints = whole.joints;
    part.flattened = whole.flattened;
  }

  /// Makes `part` a copy of these spans. Returns false if they have no sample.
  BATTEN_COLD bool copy(const SpanRange& range) {
    range_ = range;
    if (!copy_samples()) return false;
    const auto p = static_cast<std::ptrdiff_t>(whole_.degree);
    part.knots.clear();
    part.control.clear();
    for (std::ptrdiff_t span = range.begin - p; span <= range.end + p; ++span) part.knots.push_back(start_of(span));
    for (std::ptrdiff_t i = range.begin; i < range.end + p; ++i) part.control.push_back(whole_.control[wrapped(i)]);
    const End<Dim> cut{.held = whole_.degree};
    part.front = front_margin() > 0 ? cut : whole_.front;
    part.back = back_margin() > 0 ? cut : whole_.back;
    part.find_spans();
    // A round moves the feet back towards their first parameters. Those may lie far outside the stretch, and the spans
    // that the feet left behind would be halved for ever.
    bases_ = ends_of(S::base);
    const Ends feet = ends_of(S::t);
    if (feet.first < feet.second) map_bases(feet);  // A map onto one value could not be undone.
    return true;
  }

  /// How many spans and control points at that end of the part must stay as they are, for the curve beyond.
  [[nodiscard]] std::size_t front_margin() const { return whole_.closed || range_.begin > 0 ? whole_.degree : 0; }
  [[nodiscard]] std::size_t back_margin() const { return whole_.closed || range_.end < spans_ ? whole_.degree : 0; }

  /// Has the part take the place of the spans that it was copied from.
  BATTEN_COLD void keep() {
    if (range_.begin < 0) last_ = spans_ + (taken_ = range_.begin);
    keep_spans_up_to(range_.begin);
    for (std::size_t span = 0; span < part.spans(); ++span) {
      // An old knot keeps its last digit, by which a joint is known.
      const double start = part.knots[span + part.degree];
      const bool is_old = start == start_of(taken_);
      breaks_.push_back(is_old ? whole_.knots[wrapped(taken_++) + part.degree]
                               : start + (start < whole_.start() ? whole_.period() : 0));
      control_.push_back(part.control[span]);
    }
    std::copy_n(&part.control[part.spans()], part.degree, &whole_.control[wrapped(range_.end)]);
    map_bases(bases_);
    keep_samples();
  }

  /// Leaves the whole model measured.
  BATTEN_COLD void finish() {
    keep_spans_up_to(last_);
    // The spans before the seam came first.
    const auto seam = std::is_sorted_until(breaks_.begin(), breaks_.end()) - breaks_.begin();
    std::rotate(breaks_.begin(), breaks_.begin() + seam, breaks_.end());
    std::rotate(control_.begin(), control_.begin() + seam, control_.end());
    breaks_.push_back(whole_.end());
    for (std::size_t k = 0; k < part.degree; ++k) control_.push_back(whole_.control[whole_.spans() + k]);
    whole_.knots = knots_over(breaks_, whole_.degree, whole_.closed);
    whole_.control = std::move(control_);
    whole_.repeat_control();
    whole_.flattened = std::move(part.flattened);
    for (const Insertion<Dim>& insertion : added_last_) added_.push_back(insertion);
    whole_.samples.insert(added_, whole_.threads);
    whole_.find_spans();
    whole_.update_pieces();
    measure(whole_);
  }

 private:
  using S = Samples<Dim>;
  using Ends = std::pair<double, double>;

  [[nodiscard]] std::size_t wrapped(std::ptrdiff_t span) const {
    return static_cast<std::size_t>(span < 0 ? span + spans_ : span);
  }

  /// Before the seam, parameters are a period less than the whole model's.
  [[nodiscard]] BATTEN_COLD double start_of(std::ptrdiff_t span) const {
    if (span >= 0) return whole_.knots[wrapped(span) + whole_.degree];
    return whole_.closed ? whole_.knots[wrapped(span) + whole_.degree] - whole_.period() : whole_.start();
  }

  BATTEN_COLD void keep_spans_up_to(std::ptrdiff_t end) {
    for (; taken_ < end; ++taken_) {
      breaks_.push_back(start_of(taken_));
      control_.push_back(whole_.control[wrapped(taken_)]);
    }
  }

  /// The whole model's first sample in the range, and the first after it.
  [[nodiscard]] std::size_t first_sample() const { return whole_.first[wrapped(range_.begin)]; }
  [[nodiscard]] std::size_t end_sample() const { return whole_.first[wrapped(range_.end)]; }

  /// No foot may pass the seam, so the first point's foot is fixed on it.
  BATTEN_COLD bool copy_samples() {
    const std::size_t before_seam = range_.begin < 0 ? whole_.samples.size() - first_sample() : 0;
    const std::size_t begin = range_.begin < 0 ? 0 : first_sample();
    if (begin == end_sample()) return false;
    S& samples = part.samples;
    samples.reset(before_seam + end_sample() - begin);
    samples.copy(0, whole_.samples, first_sample(), before_seam, S::spare);
    samples.copy(before_seam, whole_.samples, begin, end_sample() - begin, S::spare);
    if (range_.begin >= 0) return true;
    shift(before_seam, -whole_.period(), whole_.start());
    samples[S::t][before_seam] = whole_.start();
    samples[S::mobility][before_seam] = 0;
    return true;
  }

  BATTEN_COLD void keep_samples() {
    S& samples = part.samples;
    if (range_.begin >= 0) return write_back(0, samples.size(), first_sample(), end_sample(), added_);
    std::size_t seam = 0;
    while (samples[S::site][seam] > 0) ++seam;
    shift(seam, whole_.period(), whole_.end());
    samples[S::mobility][seam] = whole_.samples[S::mobility][0];
    write_back(0, seam, first_sample(), whole_.samples.size(), added_last_);
    write_back(seam, samples.size(), 0, end_sample(), added_);
  }

  /// The part's samples from `from` up to `to` overwrite the whole model's from `begin` up to `end`. The surplus is to
  /// go in after those.
  BATTEN_COLD void write_back(std::size_t from, std::size_t to, std::size_t begin, std::size_t end,
                              std::vector<Insertion<Dim>>& surplus) {
    whole_.samples.copy(begin, part.samples, from, end - begin, S::weight);
    for (std::size_t i = from + end - begin; i < to; ++i) surplus.push_back({end, part.samples.get(i)});
  }

  /// Adds to the parameters of the part's first `count` samples. Rounding must not take one beyond `most`.
  BATTEN_COLD void shift(std::size_t count, double by, double most) {
    for (const std::size_t column : {S::t, S::base}) {
      for (std::size_t i = 0; i < count; ++i) part.samples[column][i] = std::min(part.samples[column][i] + by, most);
    }
  }

  [[nodiscard]] Ends ends_of(std::size_t column) const {
    return {part.samples[column][0], part.samples[column][part.samples.size() - 1]};
  }

  /// Shifts and scales the first parameters, so that they have these ends. Those of fixed feet stay, with all between.
  BATTEN_COLD void map_bases(const Ends& to) {
    const double* const base = part.samples[S::base];
    const std::size_t last = part.samples.size() - 1;
    const std::size_t first_fixed = next_fixed(part.samples, 0);
    if (first_fixed > last) return map_bases(0, last, to);
    std::size_t last_fixed = last;
    while (part.samples[S::mobility][last_fixed] > 0) --last_fixed;
    map_bases(0, first_fixed, {to.first, base[first_fixed]});
    map_bases(last_fixed, last, {base[last_fixed], to.second});
  }

  BATTEN_COLD void map_bases(std::size_t first, std::size_t last, const Ends& to) {
    double* const base = part.samples[S::base];
    const double low = base[first];
    const double high = base[last];
    for (std::size_t i = first; i <= last; ++i)
      base[i] = std::lerp(to.first, to.second, high > low ? (base[i] - low) / (high - low) : 0);
  }

  SplineModel<Dim>& whole_;
  std::ptrdiff_t spans_;
  SpanRange range_{};              // Of the part.
  Ends bases_{};                   // Of the part's first parameters, as the whole model has them.
  std::vector<double> breaks_;     // The start of each span of the new curve, so far.
  std::vector<Vec<Dim>> control_;  // The first control point of each.
  std::ptrdiff_t taken_ = 0;       // The old span that comes after those.
  std::ptrdiff_t last_;            // The old span with which they are complete.
  std::vector<Insertion<Dim>> added_;
  std::vector<Insertion<Dim>> added_last_;  // Just before the seam.
};

}  // namespace batten::detail
