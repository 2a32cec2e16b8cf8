#pragma once

#include <batten/knots/model.hpp>
#include <batten/knots/tuning.hpp>

namespace batten::detail {

/// Lets a few of a measured model's samples stand in for all. A curve that misses these misses the whole, and most
/// removals fail, so most never see the rest.
template <int Dim>
class Thinning {
 public:
  /// Leaves the model the farthest of each run of neighbours, and those whose feet are fixed. Knots of a higher
  /// `multiplicity` leave a span more freedom, which takes more samples to hold. A sparse model is left as it is.
  /// The samples come without their weights.
  BATTEN_NOINLINE void thin(SplineModel<Dim>& model, std::size_t multiplicity) {
    if (model.samples.size() < tuning.removal.subsample_above * model.spans()) return;
    const std::size_t per_span = tuning.removal.subsamples_per_span * multiplicity;
    for (std::size_t span = 0, begin = 0; span < model.spans(); ++span) {
      const std::size_t end = model.first[span + 1];
      choose(model.samples, begin, end, (end - begin + per_span - 1) / per_span);
      model.first[span + 1] = kept_.size();
      begin = end;
    }
    std::swap(model.samples, all_);
    model.samples.reset(kept_.size());
    for (std::size_t k = 0; k < kept_.size(); ++k) {
      const std::size_t i = kept_[k];
      BATTEN_UNROLL
      for (std::size_t column = 0; column < S::base; ++column) model.samples[column][k] = all_[column][i];
      model.samples[S::error][k] = all_[S::error][i];
      model.samples[S::curvature][k] = all_[S::curvature][i];
    }
  }

  [[nodiscard]] bool is_thin() const { return !kept_.empty(); }

  /// For a model that has been given other samples.
  void forget() { kept_.clear(); }

  /// Gives the model all its samples back. The feet between two that were kept move as those did.
  BATTEN_NOINLINE void restore(SplineModel<Dim>& model) {
    const double* const moved = model.samples[S::t];
    double* const t = all_[S::t];
    double old_low = model.start();
    double low = old_low;
    for (std::size_t k = 0, i = 0; k <= kept_.size(); ++k) {
      const bool is_end = k == kept_.size();
      const double old_high = is_end ? model.end() : t[kept_[k]];
      const double high = is_end ? model.end() : moved[k];
      const double stretch = old_high > old_low ? (high - low) / (old_high - old_low) : 0;
      for (; i < (is_end ? all_.size() : kept_[k]); ++i) t[i] = std::min(low + (t[i] - old_low) * stretch, high);
      if (!is_end) t[i++] = high;
      old_low = old_high;
      low = high;
    }
    std::swap(model.samples, all_);
    model.find_spans();
    forget();
  }

 private:
  using S = Samples<Dim>;

  void choose(const S& samples, std::size_t begin, std::size_t end, std::size_t run) {
    const double* const error = samples[S::error];
    const double* const mobility = samples[S::mobility];
    for (; begin < end; begin += run) {
      const std::size_t stop = std::min(begin + run, end);
      std::size_t farthest = begin;
      double largest = 0;
      double least_mobility = 1;
      for (std::size_t i = begin; i < stop; ++i) {  // With no branch to mispredict.
        farthest += (i - farthest) * (error[i] > largest ? 1 : 0);
        largest = std::max(largest, error[i]);
        least_mobility = std::min(least_mobility, mobility[i]);
      }
      if (least_mobility > 0) kept_.push_back(farthest);
      for (std::size_t i = begin; i < stop && least_mobility == 0; ++i) {
        if (i == farthest || mobility[i] == 0) kept_.push_back(i);
      }
    }
  }

  S all_;
  std::vector<std::size_t> kept_;
};

}  // namespace batten::detail
