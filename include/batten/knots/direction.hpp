#pragma once

#include <batten/knots/corridors.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/verify/direction.hpp>

namespace batten::detail {

/// The quick test of a span against each leg that it serves, from `leg` on. It takes no look at the samples between.
template <int Dim>
bool plainly_on_course(const SplineModel<Dim>& model, std::size_t span, const Hull<Dim>& hull, std::size_t leg) {
  const Course& course = *model.course;
  const std::size_t last = model.chord_before(model.first[span + 1]);
  const bool has_all = model.first[span + 1] - model.first[span] >= model.problem->points.size();
  if (has_all || last < model.chord_before(model.first[span])) return false;  // It may pass the seam.
  for (; course.legs[leg].first <= last; ++leg) {
    if (!LegRule<Dim>(*model.problem, course, leg, {}).plainly_admits(hull)) return false;
  }
  return true;
}

/// How one span of a model breaks the rules of the legs that it serves. `error` stands in for the tolerance of a
/// straight side if it is larger.
template <int Dim>
BATTEN_NOINLINE Breach breach_of_course(const SplineModel<Dim>& model, std::size_t span, double error) {
  const Course& course = *model.course;
  if (course.size() == 0 || model.width(span) == 0) return Breach::none;
  const Samples<Dim>& samples = model.samples;
  const Piece<Dim> piece = model.piece(span);
  const Hull<Dim> hull = piece.hull();
  const Scrutiny scrutiny{.halvings = tuning.shape.proof_depth + 1, .slack = 0, .error = error};
  const std::size_t end = model.first[span + 1];
  std::size_t leg = course.leg_of(model.chord_before(model.first[span]));
  if (plainly_on_course(model, span, hull, leg)) return Breach::none;
  double from = piece.start;
  for (std::size_t i = model.first[span];; ++i) {
    // Sample i ends the leg if it starts the next, which past a closed curve's seam is the first.
    const bool seam = model.problem->options.closed && leg + 1 == course.size();
    const double ending = seam ? 0 : static_cast<double>(course.legs[leg + 1].first);
    while (i < end && samples[Samples<Dim>::site][i] != ending) ++i;
    const bool ends_here = i < end && (model.problem->options.closed || leg + 1 < course.size());
    const double to = ends_here ? samples[Samples<Dim>::t][i] : piece.end;
    const LegRule<Dim> rule(*model.problem, course, leg, scrutiny);
    const Breach breach =
        rule.plainly_admits(hull) ? Breach::none : rule.breach(piece, piece.local(from), piece.local(to));
    if (breach != Breach::none || !ends_here) return breach;
    leg = leg + 1 < course.size() ? leg + 1 : 0;
    from = to;
  }
}

}  // namespace batten::detail
