#pragma once

#include <batten/knots/knot_list.hpp>

namespace batten::detail {

/// The nodes from `begin` up to `end`, which one thread has to itself.
struct NodeRange {
  std::size_t begin = 0;
  std::size_t end = 0;
  /// For a range that is the whole list, its number of control points; otherwise more than any has.
  std::size_t size = none;

  [[nodiscard]] bool is_whole() const { return size <= end; }
  [[nodiscard]] bool contains(std::size_t node) const { return node >= begin && node < end; }
};

template <int Dim>
NodeRange all_nodes(const KnotList<Dim>& list) {
  return {0, list.capacity(), list.size()};
}

/// A copy of the spans around one knot, to be changed freely and then written back or dropped. Its
/// outer control points and knots are held, so the rest of the curve does not move. A small closed
/// curve is copied whole.
template <int Dim>
class Window {
 public:
  SplineModel<Dim> model;
  std::vector<char> movable;  // For each knot.

  /// Copies `half_width` spans on either side of the knot at `centre`. Returns false if they leave the
  /// range or hold no sample.
  BATTEN_NOINLINE bool open(const KnotList<Dim>& list, std::size_t centre, std::size_t half_width,
                            const NodeRange& range) {
    const SplineModel<Dim>& whole = list.whole();
    list_ = &list;
    range_ = range;
    model.problem = whole.problem;
    model.course = whole.course;
    model.kernels = whole.kernels;
    model.rule = whole.rule;
    model.limits_corners = whole.limits_corners;
    const std::size_t p = model.degree = whole.degree;
    model.closed = whole.closed && range.size <= 2 * half_width;
    const std::size_t before = model.closed ? range.size / 2 : half_width;
    const std::size_t after = model.closed ? range.size - before : half_width;
    if (!find_places(list, centre, before + p, after + p, range)) return false;
    at_front_ = list[places_.front().node].previous == none;
    at_back_ = list[places_.back().node].next == none;
    const End<Dim> margin{.held = model.closed ? 0 : reach()};
    model.front = at_front_ ? whole.front : margin;
    model.back = at_back_ ? whole.back : margin;
    removed_.clear();
    copy_spline(list);
    return copy_samples(list);
  }

  /// Copies the whole curve, and updates its pieces.
  bool open_whole(const KnotList<Dim>& list) {
    if (!open(list, list.first_alive(), list.size() + list.whole().degree + 1, all_nodes(list))) return false;
    model.update_pieces();
    return true;
  }

  /// The index of the centre's knot, or after `remove_centre` of the next.
  [[nodiscard]] std::size_t centre() const { return centre_; }

  /// Removes the centre's knot with any that are equal to it, and as many control points beside it. The curve is then
  /// only a rough guess.
  void remove_centre() {
    const double knot = model.knots[centre_];
    while (model.knots[centre_] == knot) remove_knot();
  }

  [[nodiscard]] const KnotList<Dim>& list() const { return *list_; }
  [[nodiscard]] const NodeRange& range() const { return range_; }
  /// The nodes that `remove_centre` took out.
  [[nodiscard]] const std::vector<std::size_t>& removed() const { return removed_; }

  /// Visits the spans of a plane curve that are not empty, numbered as in the list's tree.
  BATTEN_NOINLINE void for_each_span(FunctionRef<void(const PlaneSpan&)> visit) const requires(Dim == 2) {
    const std::size_t end = model.degree + model.spans();
    std::size_t first = none;
    for (std::size_t k = model.degree; k < end; ++k) {
      if (model.knots[k] == model.knots[k + 1]) continue;
      if (first == none) first = node(k);
      std::size_t next = k + 1;
      while (next + 1 < model.knots.size() && model.knots[next] == model.knots[next + 1]) ++next;
      const bool is_last = next + 1 == model.knots.size();
      visit({model.piece(k - model.degree), node(k),
             model.closed && next >= end ? first
             : is_last                   ? list_->spans().seam()
                                         : node(next)});
    }
  }

  BATTEN_NOINLINE void write_back(KnotList<Dim>& list) const {
    const std::size_t p = model.degree;
    if constexpr (Dim == 2) write_spans(list.spans());
    for (const std::size_t n : removed_) list.remove(n);
    for (std::size_t k = model.closed ? p : 0; k < model.control.size(); ++k) {
      list[places_[k].node].control = model.control[k];
    }
    for (std::size_t span = 1; span < model.spans(); ++span) {
      const Place place = places_[span + p];
      if (movable[span + p] != 0) list[place.node].knot = model.knots[span + p] - list.shift(place.lap);
      list[place.node].first =
          offset_ + static_cast<std::ptrdiff_t>(model.first[span]) - place.lap * list.sample_count();
    }
    for_each_run(list, [&](std::size_t local, std::size_t global, std::size_t count, double shift) {
      for (std::size_t i = 0; i < count; ++i) list.samples()[S::t][global + i] = model.samples[S::t][local + i] - shift;
      std::copy_n(model.samples[S::error] + local, count, list.samples()[S::error] + global);
    });
  }

  void raise_limits(KnotList<Dim>& list) const {
    for_each_run(list, [&](std::size_t local, std::size_t global, std::size_t count, double /*shift*/) {
      double* const limits = list.samples()[S::curvature] + global;
      for (std::size_t i = 0; i < count; ++i) limits[i] = std::max(limits[i], model.samples[S::curvature][local + i]);
    });
  }

  /// The node of each knot.
  [[nodiscard]] std::size_t node(std::size_t knot) const { return places_[knot].node; }

 private:
  using S = Samples<Dim>;
  using Place = typename KnotList<Dim>::Place;

  /// How many control points at either end must stay for the curve beyond to keep its shape. A rule may join three.
  [[nodiscard]] std::size_t reach() const {
    return model.degree + (model.degree == 1 && model.rule != nullptr ? 1 : 0);
  }

  BATTEN_NOINLINE void remove_knot() {
    const std::size_t p = model.degree;
    const auto erase = [](auto& values, std::size_t i) {
      values.erase(values.begin() + static_cast<std::ptrdiff_t>(i));
    };
    const std::size_t lowest = model.closed ? p : model.front.fixed();
    const std::size_t highest = model.control.size() - 1 - model.back.fixed();
    removed_.push_back(places_[centre_].node);
    erase(model.control, std::clamp(centre_ - (p + 1) / 2, lowest, std::max(lowest, highest)));
    erase(model.knots, centre_);
    erase(model.first, centre_ - p);
    erase(movable, centre_);
    erase(places_, centre_);
    if (model.closed) {
      for (std::size_t i = p; i-- > 0;) model.control[i] = model.control[i + model.spans()];
      extend_knots(model.knots, p, true);
    }
    model.update_spans();
  }

  /// The inner nodes of the tree are shared, so only the thread that has the whole list refits them.
  void write_spans(SpanTree& tree) const requires(Dim == 2) {
    if (tree.empty()) return;
    for (const std::size_t n : removed_) {
      tree.erase(n);
      if (range_.is_whole()) tree.refit(n);
    }
    for_each_span([&](const PlaneSpan& span) {
      tree.put(span);
      if (range_.is_whole()) tree.refit(span.number);
    });
  }

  bool find_places(const KnotList<Dim>& list, std::size_t centre, std::size_t before, std::size_t after,
                   const NodeRange& range) {
    Place place{centre};
    for (centre_ = 0; centre_ < before && list[place.node].previous != none; ++centre_) {
      place = list.previous(place);
      if (!range.contains(place.node)) return false;
    }
    places_.clear();
    for (; places_.size() <= centre_ + after && place.node != none; place = list.next(place)) {
      if (!range.contains(place.node)) return false;
      places_.push_back(place);
    }
    return true;
  }

  /// A knot may move only if all 2 * degree spans that depend on it are in the window, and those equal to it may move.
  BATTEN_NOINLINE void copy_spline(const KnotList<Dim>& list) {
    const std::size_t p = model.degree;
    const std::size_t count = places_.size();
    const std::size_t lowest = at_front_ || model.closed ? p + 1 : 2 * reach();
    const std::size_t highest = count - std::min(count, 1 + (at_back_ || model.closed ? p + 1 : 2 * reach()));
    model.knots.resize(count);
    model.control.resize(count - p - 1);
    movable.resize(count);
    for (std::size_t k = 0; k < count; ++k) {
      model.knots[k] = list.knot(places_[k]);
      movable[k] = k >= lowest && k <= highest && !list[places_[k].node].locked ? 1 : 0;
    }
    for (std::size_t k = 1, j = count - 1; k < count; ++k, --j) {
      if (model.knots[k] == model.knots[k - 1] && movable[k - 1] == 0) movable[k] = 0;
      if (model.knots[j] == model.knots[j - 1] && movable[j] == 0) movable[j - 1] = 0;
    }
    for (std::size_t k = 0; k < model.control.size(); ++k) model.control[k] = list[places_[k].node].control;
  }

  BATTEN_NOINLINE bool copy_samples(const KnotList<Dim>& list) {
    const std::size_t p = model.degree;
    offset_ = list.first(places_[p]);
    model.first.resize(model.spans() + 1);
    for (std::size_t span = 0; span <= model.spans(); ++span) {
      model.first[span] = static_cast<std::size_t>(list.first(places_[span + p]) - offset_);
    }
    S& samples = model.samples;
    // As knots go, a window comes to hold most of a short curve's samples.
    constexpr std::size_t usual_most = 1024;  // On a long curve it seldom holds more.
    samples.reset(model.first.back(), std::min(list.whole().samples.size(), usual_most));
    for_each_run(list, [&](std::size_t local, std::size_t global, std::size_t count, double shift) {
      samples.copy(local, list.whole().samples, global, count, S::base);
      std::copy_n(list.whole().samples[S::error] + global, count, samples[S::error] + local);
      std::copy_n(list.whole().samples[S::curvature] + global, count, samples[S::curvature] + local);
      for (std::size_t i = 0; shift != 0 && i < count; ++i) samples[S::t][local + i] += shift;
    });
    // The period's rounding must not leave a sample outside the window, in no span.
    double* const t = samples[S::t];
    for (std::size_t i = 0; i < samples.size() && t[i] < model.start(); ++i) t[i] = model.start();
    for (std::size_t i = samples.size(); i > 0 && t[i - 1] > model.end(); --i) t[i - 1] = model.end();
    if (samples.size() == 0) return false;
    if (!model.closed && model.problem->options.keep_shape) extend_limits(list);
    return true;
  }

  /// A gap takes the larger limit of curvature of its two ends, and the outermost gaps have an end outside the window.
  /// Without that end's limit, the window might show a kink where its curve is held, and no change would ever pass.
  void extend_limits(const KnotList<Dim>& list) {
    const std::size_t count = model.samples.size();
    double* const limits = model.samples[S::curvature];
    const auto outside = [&](std::ptrdiff_t i) {
      return list.whole().samples[S::curvature][wrap(i, list.sample_count())];
    };
    if (!at_front_) limits[0] = std::max(limits[0], outside(offset_ - 1));
    if (!at_back_)
      limits[count - 1] = std::max(limits[count - 1], outside(offset_ + static_cast<std::ptrdiff_t>(count)));
  }

  /// The window's samples are one run of the list's, or two across a closed curve's seam.
  BATTEN_NOINLINE void for_each_run(const KnotList<Dim>& list,
                                    FunctionRef<void(std::size_t, std::size_t, std::size_t, double)> visit) const {
    const std::ptrdiff_t total = list.sample_count();
    for (std::size_t local = 0; local < model.samples.size();) {
      const std::ptrdiff_t unwrapped = offset_ + static_cast<std::ptrdiff_t>(local);
      const std::ptrdiff_t global = wrap(unwrapped, total);
      const std::size_t count = std::min(model.samples.size() - local, static_cast<std::size_t>(total - global));
      visit(local, static_cast<std::size_t>(global), count, list.shift((unwrapped - global) / total));
      local += count;
    }
  }

  const KnotList<Dim>* list_ = nullptr;
  NodeRange range_;
  std::vector<Place> places_;
  std::size_t centre_ = 0;
  std::vector<std::size_t> removed_;
  std::ptrdiff_t offset_ = 0;
  bool at_front_ = false;
  bool at_back_ = false;
};

}  // namespace batten::detail
