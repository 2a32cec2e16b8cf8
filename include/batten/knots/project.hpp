#pragma once

#include <batten/knots/kernel_table.hpp>
#include <batten/knots/model.hpp>
#include <batten/numeric/monotone.hpp>

// Moves a model's samples to their feet, and measures them there.

namespace batten::detail {

/// Makes the feet from `begin` to `end` the sequence that never decreases and is nearest to the spare
/// column in the maximum norm: the mean of the running maximum from the left and the running minimum from
/// the right. It keeps to [low, high].
template <int Dim>
BATTEN_NOINLINE void make_monotone(Samples<Dim>& samples, std::size_t begin, std::size_t end, double low, double high,
                                   int threads) {
  const double* const feet = samples[Samples<Dim>::spare] + begin;
  double* const rising = samples[Samples<Dim>::t] + begin;
  double* const falling = samples[Samples<Dim>::error] + begin;  // The errors are stale once feet move.
  const std::size_t count = end - begin;
  parallel_for(2, count > points_per_task ? threads : 1, [&](std::size_t task) {
    if (task == 0) return running_maximum(feet, rising, count, low);
    running_minimum_backwards(feet, falling, count, high);
  });
  parallel_runs(count, points_per_task, threads, [&](std::size_t from, std::size_t to) {
    for (std::size_t i = from; i < to; i += lanes) {
      store(rising + i, ((load(rising + i) + load(falling + i)) * 0.5).clamp(low, high), to - i);
    }
  });
}

/// Whether any foot in the spare column lies before its predecessor.
template <int Dim>
bool out_of_order(const Samples<Dim>& samples) {
  const double* const feet = samples[Samples<Dim>::spare];
  Pack least = 0;
  std::size_t i = 1;
  for (; i + lanes <= samples.size(); i += lanes) least = least.min(load(feet + i) - load(feet + i - 1));
  return least.min((load(feet + i) - load(feet + i - 1)) * leading(samples.size() - i)).least() < 0;
}

/// The first sample from `i` on whose foot is fixed, or the number of samples.
template <int Dim>
std::size_t next_fixed(const Samples<Dim>& samples, std::size_t i) {
  const double* const mobility = samples[Samples<Dim>::mobility];
  while (i + lanes <= samples.size() && (load(mobility + i) - 1).sum() == 0) i += lanes;
  while (i < samples.size() && mobility[i] > 0) ++i;
  return i;
}

/// Takes the feet from the spare column, put in order. A fixed foot bounds those on either side.
template <int Dim>
void accept_feet(Samples<Dim>& samples, double low, double high, int threads) {
  const std::size_t count = samples.size();
  // A long run is rarely in order, and this test would take a pass on one thread.
  if (count < points_per_task && !out_of_order(samples)) {
    std::copy_n(samples[Samples<Dim>::spare], count, samples[Samples<Dim>::t]);
    return;
  }
  for (std::size_t begin = 0; begin < count;) {
    const std::size_t fixed = next_fixed(samples, begin);
    const double bound = fixed < count ? samples[Samples<Dim>::t][fixed] : high;
    make_monotone(samples, begin, fixed, low, bound, threads);
    low = bound;
    begin = fixed + 1;
  }
}

/// Moves each foot one Newton step, keeping them in order. The pieces must be up to date.
template <int Dim>
BATTEN_NOINLINE void project(SplineModel<Dim>& model, double stride) {
  model.for_each_stretch(
      [&](std::size_t begin, std::size_t end) { model.kernels->step_feet(model, begin, end, stride); });
  accept_feet(model.samples, model.start(), model.end(), model.threads);
  model.update_spans();
}

/// Fills the error column. The pieces must be up to date.
template <int Dim>
BATTEN_NOINLINE void measure(SplineModel<Dim>& model) {
  model.for_each_stretch([&](std::size_t begin, std::size_t end) { model.kernels->measure(model, begin, end); });
}

/// What a run of samples adds up to. Errors are ratios of distance to tolerance.
struct Tally {
  double worst = 0;  // The largest error, squared.
  double sum = 0;    // Of mass times error, squared under `Norm::rms`.
  double mass = 0;

  /// The norm of the errors: within the tolerance if at most 1.
  [[nodiscard]] double error(Norm norm) const {
    return norm == Norm::mean ? sum / mass : std::sqrt(norm == Norm::rms ? sum / mass : worst);
  }
};

/// All of a tally of the points that the maximum norm needs, in half the time. The sum serves only to show a NaN.
template <int Dim>
Tally tally_for_maximum(const Samples<Dim>& samples, std::size_t begin, std::size_t end) {
  Pack worst = 0;
  Pack sum = 0;
  for (std::size_t i = begin; i < end; i += lanes) {
    const Pack counts = Pack(0).unless_less(0, load(samples[Samples<Dim>::mass] + i), leading(end - i));
    const Pack error = load(samples[Samples<Dim>::error] + i) * counts;
    worst = worst.max(error);
    sum += error;
  }
  return {worst.greatest(), sum.sum()};
}

/// Pseudo-samples count towards the worst error only if asked.
template <int Dim>
BATTEN_NOINLINE Tally tally(const Samples<Dim>& samples, std::size_t begin, std::size_t end, Norm norm,
                            bool with_pseudo_samples) {
  Pack worst = 0;
  Pack sum = 0;
  Pack total = 0;
  for (std::size_t i = begin; i < end; i += lanes) {
    const Pack inside = leading(end - i);
    const Pack mass = load(samples[Samples<Dim>::mass] + i) * inside;
    const Pack error = load(samples[Samples<Dim>::error] + i) * inside;
    worst = worst.max(with_pseudo_samples ? error : error * is_positive(mass));
    sum += mass * (norm == Norm::mean ? error.sqrt() : error);
    total += mass;
  }
  return {worst.greatest(), sum.sum(), total.sum()};
}

template <int Dim>
BATTEN_NOINLINE double largest_distance(const Samples<Dim>& samples) {
  double largest = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    largest = std::max(largest, samples[Samples<Dim>::error][i] * samples[Samples<Dim>::limit][i]);
  }
  return std::sqrt(largest);
}

/// A measured model's error in the problem's norm, as a length.
template <int Dim>
BATTEN_NOINLINE double error_of(const SplineModel<Dim>& model) {
  const Options& options = model.problem->options;
  return options.tolerance * tally(model.samples, 0, model.samples.size(), options.norm, false).error(options.norm);
}

}  // namespace batten::detail
