#pragma once

#include <batten/knots/patience.hpp>
#include <cstddef>

namespace batten::detail {

/// The tuned constants of the default engine, grouped by step. They are not part of the public interface. Constants
/// that only guard against rounding errors stay with the code that they guard.
///
/// `scripts/bench change --set removal.main_pass.window_size=3` measures what another value would do.
struct Tuning {
  /// The first knots, which come from halving the domain wherever it is too rough for one polynomial (seed.hpp).
  struct {
    /// A part is halved if its roughness exceeds this many tolerances. A lower value adds knots that refinement would
    /// not need, and a higher one leaves refinement more rounds to do.
    double max_roughness = 0.7;
    /// A mean norm allows noise as large as the tolerance, so it needs a higher threshold to tell roughness from noise.
    double max_roughness_for_mean = 8;
    /// A part with more samples than this must also look smooth at a second spacing. A long curve has so many parts
    /// that some would otherwise pass by chance.
    std::size_t second_test_samples = 64;
    /// A part with this many samples or fewer is not halved, because the corners of its polyline look like roughness.
    std::size_t min_samples = 5;
    /// A part is not halved below this share of the domain, which ends the halving at a jump in the data.
    double min_width = 1e-9;
  } seeding;

  /// Least squares on more and more knots, until the promise holds (refine.hpp, span_errors.hpp, simplify.hpp).
  struct {
    /// Refinement fails after this many rounds. The limit only ends the loop on input that cannot be fitted.
    int max_rounds = 150;
    /// An overdue fit still gets this many rounds. Ordinary data needs no more, and they take less time than checking
    /// its polyline would.
    int usual_rounds = 8;
    /// The first rounds place all knots anew. One fewer would save 5% of the time at fast effort, and cost 1.5% more
    /// control points.
    int redistribution_rounds = 5;
    /// Ringing is looked for only in this many rounds. It does not break the promise, so it must not delay the fit for
    /// long.
    int ringing_rounds = 16;
    /// From this round on, a fault of shape resets the feet to their first parameters, and the spans around it are
    /// graded. Where the spacing of feet or knots jumps, the curve overshoots however often its spans are halved.
    /// Grading from the start would cost 3% more control points at fast effort on rough data.
    int stalled_round = 20;
    /// Grading brings this many spans on either side down to this multiple of the misshapen one's width. An error then
    /// falls to an eighth over spans that shrink only to half.
    std::size_t graded_spans = 3;
    double max_graded_ratio = 2;
    /// A foot moves by at most this share of its span in one round. On a curve that still fits poorly, longer steps
    /// make the feet bunch up.
    double max_foot_step = 0.13;
    /// The next round keeps this share of the distance that each foot has moved from its first parameter. Pulling the
    /// feet back a little keeps them from merging.
    double foot_retention = 0.85;
    /// Samples that stay far from the curve gain weight, as in Lawson's algorithm. Each round multiplies a weight by
    /// this slope times the squared residual in tolerances, plus `min_weight_factor`.
    double reweighting_slope = 1.25;
    /// A weight changes by a factor between these two in one round, so that one poor round cannot dominate.
    double min_weight_factor = 0.4;
    double max_weight_factor = 1.5;
    /// No weight grows beyond this, since a few heavy samples would pull the curve away from their neighbours.
    double max_weight = 3;
    /// Below this tolerance in the unit frame, even the lightest pseudo-sample would hold the curve off the points, so
    /// every point is treated as a pin.
    double interpolation_tolerance = 1e-7;
    /// Redistribution aims at this squared error, in tolerances, in every span. Closer to 1, more spans miss the
    /// tolerance and need another round.
    double target_squared_error = 0.53;
    /// Redistribution replaces a span by a number of spans between these two, because its estimate of the error holds
    /// only for a modest change of width.
    double min_split_factor = 0.68;
    double max_split_factor = 4;
    /// A span with a single chord is replaced by at most this many, since more spans than points gain nothing.
    double max_split_factor_if_sparse = 1.5;
    /// A span that misses the tolerance is split only if its squared error is at least this share of its neighbours'.
    /// Error spreads into neighbouring spans, which often recover once the worst one is split.
    double local_peak_ratio = 0.97;
    /// The neighbour of a split span is split too if it is this many times as wide. Otherwise knots pile up beside a
    /// wide span that is the real cause of the error.
    double max_width_ratio = 4;
    /// Corridors cost more to check than points, so the check waits until at most one span in this many misses a point.
    std::size_t corridor_check_spans = 64;
    /// With more samples in a span than this, the curve seldom strays between them, so that check waits until no span
    /// misses.
    std::size_t dense_samples_per_span = 32;
    /// At degree 1, the faulty sides of the simplified polyline are split for at most this many rounds. Ordinary
    /// refinement then takes over.
    int max_polyline_rounds = 30;
  } refinement;

  /// The last rounds of refinement on a long curve, which touch only the stretches around bad spans (stretch.hpp).
  struct {
    /// A curve with fewer spans is always refined whole. A round on it costs little more than copying out a stretch.
    std::size_t min_spans = 256;
    /// Stretches take over when they cover at most this share of the spans. Each takes several rounds, so with more of
    /// them one round on the whole curve is quicker.
    double max_share = 0.5;
    /// A stretch has this many spans on either side of a bad one, besides those that its held ends need. The effect of
    /// a new knot falls to about half with each span.
    std::size_t margin = 8;
    /// After this many rounds a stretch is put back as it is, and the whole curve is looked at again.
    int max_rounds = 24;
    /// So is one that has this many times the spans that it started with. Where the promise cannot be kept, they double
    /// in every round.
    std::size_t max_growth = 8;
  } stretches;

  /// The projection of the samples onto the curve (kernels/kernels.hpp).
  struct {
    /// This damps a foot's Newton step where the curve bends or nearly stops. More damping slows the feet on tight
    /// bends, and less lets them jump across one.
    double damping = 6;
  } feet;

  /// Pins, corners, straight sides and end tangents (weights.hpp, start.hpp, model.hpp).
  struct {
    /// A point is a pin if its squared tolerance is below this share of the problem's. A weight large enough to hold it
    /// would make the solve ill-conditioned, so a pin gets a separate correction.
    double pin_squared_tolerance = 1e-6;
    /// Under the maximum norm a corner gets only this share of its tolerance, so that a curved side cannot tilt a
    /// straight one.
    double corner_tolerance = 0.15;
    /// A straight side gets pseudo-samples at these shares of its length. They are densest at the ends, where the curve
    /// leaves a bend and would ring.
    double straight_side_samples[17]{0.01, 0.025, 0.05, 0.09, 0.14, 0.21, 0.3,   0.4, 0.5,
                                     0.6,  0.7,   0.79, 0.86, 0.91, 0.95, 0.975, 0.99};
    /// Those pseudo-samples get this share of the side's tolerance, because the curve strays a little farther between
    /// two of them.
    double straight_side_tolerance = 0.9;
    /// Bézier segments get a much smaller share. They are used for drawings, where a bent line is far easier to see
    /// than a displaced curve.
    double straight_side_tolerance_for_segments = 0.1;
    /// If the leg that sets an end tangent turns away from it, the leg keeps at least this share of its length.
    double min_tangent_leg = 0.25;
    /// That leg also keeps this share of the distance to the next control point, since the direction of a much shorter
    /// leg would have no visible effect.
    double min_tangent_leg_of_next = 0.05;
  } constraints;

  /// The extra samples between sparse points (pseudo_samples.hpp, velocity.hpp).
  struct {
    /// During refinement a pseudo-sample has this weight relative to a point, because it is only an estimate.
    double weight = 0.5;
    /// The optimiser gives it this weight under a mean norm. It adds nothing to the mean, so it must not outweigh the
    /// points.
    double weight_for_mean = 0.3;
    /// The curvatures at the ends of a chord are interpolated only if they differ by less than this factor. Beyond it,
    /// one end is more likely a corner than a tighter bend.
    double max_curvature_ratio = 4;
    /// This share of a pseudo-sample's offset from its chord is added to its tolerance, since a larger offset is a less
    /// certain estimate.
    double offset_uncertainty = 0.1;
    /// A pseudo-sample uses at most this share of the allowed bulge, which leaves the curve room to miss it.
    double max_bulge = 0.7;
    /// Before pruning, a gap gets a pseudo-sample if its chord cuts more than this many tolerances inside the curve. A
    /// shallower short cut is about as close as the curve has to be.
    double min_sagitta = 2;
    /// That is skipped for a gap so narrow that this many would fit in its span, because the span cannot dip into it.
    double max_gaps_per_span = 12;
    /// Refinement splits a span that misses a pseudo-sample by more than this many of its tolerances, which keeps the
    /// acceleration low across a gap in a log. A smaller miss is no fault, since a pseudo-sample is only an estimate.
    double max_residual = 1.2;
    /// Before pruning, a pseudo-sample's tolerance is widened until its residual is at most this share of it. That
    /// leaves the optimiser a little room.
    double initial_residual = 0.9;
    /// A velocity that would carry a motion out of its corridor is lowered by this factor at a time. A factor closer to
    /// 1 gives away less speed, but takes more steps.
    double slowdown_factor = 0.8;
    /// After this many steps so little of the velocity is left that it is taken as zero.
    int max_slowdown_steps = 40;
  } pseudo_samples;

  /// Peaks of curvature that least squares makes and the points do not have (ringing.hpp).
  struct {
    /// The curve rings where its curvature exceeds the points' by this factor. Even well-placed knots overshoot an arc
    /// between two straights by 1.4, so a much lower value costs control points.
    double max_overshoot = 1.7;
    /// This multiple of the mean curvature is allowed on top. It is the most that keeps the straights of known roads
    /// below twice their mean curvature.
    double mean_curvature_allowance = 1.2;
    /// Ringing is ignored within this many knots of a corner in the points, where more knots would not remove it. It
    /// falls to a quarter with each knot.
    std::size_t corner_distance = 3;
    /// Least squares rounds a corner to about this many times the radius at which a bend counts as a corner, so such a
    /// bend is taken for one.
    double corner_rounding = 4;
  } ringing;

  /// The limits on curvature that keep kinks out of a pruned curve (curvature.hpp, bending.hpp, kinks.hpp).
  struct {
    /// The limit is this multiple of the refined curve's local mean curvature. It is the most that keeps each bend of
    /// known roads below twice its true curvature. A value of 1.5 would save 0.5% of the control points.
    double limit_factor = 1.4;
    /// A graph gets a looser limit. Its best knots crowd at a narrow peak, and its second derivative matters less than
    /// a path's curvature.
    double limit_factor_for_graph = 2;
    /// The limit is at least this multiple of the highest sampled curvature, because the true peak may lie between two
    /// samples.
    double peak_margin = 1.08;
    /// Every curve is taken to turn by this many radians more than it does, or a motion to change its velocity by this
    /// much. Otherwise rounding errors would set the limit of a straight line.
    double min_turning = 0.25;
    /// Curvature is sampled at steps of at most this share of a span, which finds its peak to within a few per cent.
    double max_sampling_step = 1.0 / 10;
    /// No step is shorter than this, which bounds the work at a cusp.
    double min_sampling_step = 1.0 / 512;
    /// A step changes the velocity by at most this share, because a kink can hide where the curve nearly stops.
    double max_velocity_change = 0.2;
    /// The proof of a limit halves a span at most this often. Except at a cusp, its bound is then within about a
    /// thousandth of the curvature.
    int proof_depth = 12;
    /// The barrier starts at this share of the limit, so that a peak between its sampling points seldom exceeds the
    /// limit itself.
    double barrier_start = 0.75;
    /// The logarithm of the excess curvature is capped at this. It grows without bound near a cusp, and would swamp the
    /// residuals.
    double max_log_excess = 2;
  } curvature;

  /// The other checks of shape (corridors.hpp, crossing_guard.hpp).
  struct {
    /// The proof of a corridor halves a span at most this often. The final check goes deeper, so whatever passes here
    /// passes there too.
    int proof_depth = 4;
    /// Under a mean norm, corridors are as wide as the largest residual of the whole curve. This share of the span's
    /// own largest residual is a safe substitute.
    double corridor_margin_for_mean = 0.98;
    /// A window must keep the largest of these shares of the safe clearance that it had before. So parts of a curve
    /// that start close together may stay close, but cannot drift much closer.
    double clearances[4]{1, 0.25, 0.06, 0.001};
  } shape;

  /// The order in which knots are tried, and how hard (fewest.hpp, remove.hpp, remover.hpp, relocate.hpp,
  /// thinning.hpp).
  struct {
    /// A first pass with narrow windows removes the knots that go easily. It saves time, and also 1% of the control
    /// points, because harder removals have not yet used up the tolerance.
    Patience quick_pass{.window_size = 0,
                        .max_steps = 3,
                        .max_excess = 2,
                        .excess_decay = 0.2,
                        .bound_extrapolation = 3,
                        .is_hasty = true};
    /// This pass tries the knots that the first has left. A wider window would save 0.6% of the control points, for a
    /// sixth more time.
    Patience main_pass{.window_size = 2,
                       .max_steps = 12,
                       .max_excess = 90,
                       .max_excess_of_start = 4,
                       .excess_decay = 0.5,
                       .bound_extrapolation = 3,
                       .is_hasty = true};
    /// This takes the place of the main pass on coarse data, such as pixels or a coast, whose knots sit on its features
    /// and cannot slide far. There the narrower window saves a seventh of the time, and costs 1.5% more control points.
    /// On smooth data it would cost 5%.
    Patience coarse_pass{.window_size = 1,
                         .max_steps = 12,
                         .max_excess = 90,
                         .max_excess_of_start = 4,
                         .excess_decay = 0.5,
                         .bound_extrapolation = 3,
                         .is_hasty = true};
    /// Data is coarse if the legs of its refined control polygon are shorter than this many tolerances.
    double coarse_leg = 30;
    /// This serves the search for a count, and whatever else lowers an error. Each step there goes straight into the
    /// result, so it takes more steps than the main pass.
    Patience count_pass{.window_size = 2,
                        .max_steps = 20,
                        .max_excess = 90,
                        .max_excess_of_start = 4,
                        .excess_decay = 0.5,
                        .bound_extrapolation = 3,
                        .is_hasty = true};
    /// This pass follows the separation of double knots. With the settings of the main pass, points sampled from a
    /// known spline would keep a fifth more control points.
    Patience separated_pass{.window_size = 2,
                            .max_steps = 20,
                            .max_excess = 90,
                            .max_excess_of_start = 7,
                            .excess_decay = 0.5,
                            .bound_extrapolation = 3};
    /// A short curve gets a last pass with wider windows. Without it, points sampled from a known spline often keep
    /// several knots too many.
    Patience final_pass{.window_size = 3,
                        .max_steps = 30,
                        .max_excess = 2000,
                        .max_excess_of_start = 7,
                        .excess_decay = 0.68,
                        .bound_extrapolation = 7};
    /// Removing a Bézier segment moves the curve much farther than removing a simple knot does. The main pass would
    /// give up too early, and leave a third more segments.
    Patience segment_pass{
        .window_size = 2, .max_steps = 60, .max_excess = 1e5, .excess_decay = 0.8, .bound_extrapolation = 1000};
    /// This is the extra pass of `Effort::best`. Its wider window saves 4% of the control points, and its relocations
    /// 5%. A second pass or a still wider window would save under 1%, for half as much time again.
    Patience best_pass{.window_size = 4,
                       .max_steps = 30,
                       .max_excess = 1000,
                       .excess_decay = 0.7,
                       .bound_extrapolation = 12,
                       .relocations = 10};
    /// A curve with at most this many control points gets the final pass. There each control point is a large share of
    /// the result, and the pass takes little time.
    std::size_t final_pass_max_size = 20;
    /// A longer curve, up to this size, gets that pass if a trial of it succeeds. Only its wide windows find the pace
    /// at which a wave or a flat oval takes 15 control points in place of 25.
    std::size_t final_trials_max_size = 32;
    /// The trials need legs of at least this many tolerances. With 100, tracks and glyphs would keep up to a tenth
    /// fewer control points, but take twice as long.
    double final_trials_min_leg = 250;
    /// This many knots are tried. Each trial costs about as much as three knots of the main pass.
    std::size_t final_trials = 5;
    /// A pass ends when a sweep over the knots removes none. This limit only bounds the loop.
    int max_sweeps = 200;
    /// A failed removal is recorded as costing at least this multiple of its goal, so that it is never mistaken for a
    /// success.
    double min_failure_cost = 1.01;
    /// A pass with retries tries a knot beside a change again if it had missed its goal by less than this factor.
    /// Retrying more knots takes much time and seldom succeeds.
    double retry_below = 1.03;
    /// Knots are relocated only after a removal has missed its goal by less than this factor. A value of 1.5 would
    /// leave 1.5% more control points.
    double relocate_below = 3;
    /// A long curve is pruned in parallel in blocks of this many knots. Smaller blocks leave more knots at their
    /// borders, and larger ones keep fewer threads busy.
    std::size_t block_size = 192;
    /// A curve of at most this many blocks is pruned as a whole, because most of its knots would lie close to a border.
    std::size_t min_blocks = 3;
    /// A removal is first optimised on this many samples in each span. Any value from 8 to 12 takes the same time. With
    /// 6 the curve slips between the samples, and keeps 1% more control points.
    std::size_t subsamples_per_span = 11;
    /// A window with fewer samples than this in each span uses them all, since leaving out so few would save no time.
    std::size_t subsample_above = 12;
    /// Double knots are moved apart by the first of these shares of a span that keeps the promise. A wider gap smooths
    /// the step in curvature more, but the error that it adds grows as its square.
    double separation_gaps[3]{0.03, 3e-3, 3e-4};
  } removal;

  /// What keeps the count of a short curve steady under small changes of the input (standard_form.hpp, fewest.hpp).
  struct {
    /// A refined curve with at most this many control points is fitted again in standard form. On a longer one the luck
    /// of single removals evens out.
    std::size_t max_size = 24;
    /// The same for a curve that may get the second start, whose luck is shared by all its knots.
    std::size_t max_fine_size = 96;
    /// A curve counts as such if its legs are at least this many tolerances long. This is below `pacing.min_leg`,
    /// because the legs of a loop vary by a third with its first point. The margin costs 0.1% of the control points.
    double min_fine_leg = 250;
    /// A curve in standard form also gets a standard tolerance if its legs are at least this many tolerances long.
    /// Shorter ones are usually those of noisy points, on which a lower tolerance only costs time.
    double min_leg = 40;
    /// The standard tolerances are this factor apart. The count may rise where the tolerance passes one of them.
    /// With 2, short curves keep 1% more control points.
    double tolerance_ratio = 1.5;
    /// The standard form is given up if refining it takes this many times the control points. Its tolerance then lies
    /// within the noise of the points.
    double max_growth = 2;
    /// From the standard tolerance up to the caller's, each step is this factor. What is left over costs a third of a
    /// per cent of the control points.
    double step_ratio = 1.03;
    /// A removal that failed is tried again once the tolerance has reached this share of its error, which more steps
    /// would have lowered.
    double retry_share = 0.75;
    /// The tolerance must also have grown by this factor. Otherwise a removal that fails for its shape is tried at
    /// every step.
    double retry_ratio = 1.12;
    /// A smooth open curve of at most this size may be nearly one polynomial, as an airfoil is. The optimiser's error
    /// falls slowly on the way there, so it gets this `bound_extrapolation`.
    std::size_t patient_max_size = 10;
    double patient_extrapolation = 30;
  } steadiness;

  /// The damped Gauss-Newton steps on one window (optimiser.hpp, objective.hpp, gauss_newton.hpp).
  struct {
    /// The objective is the sum of a power of the residuals. The power rises from 2 to 4, 6, 10 and 18 as the largest
    /// residual falls below these multiples of its goal. A high power too early makes the steps short.
    double power_thresholds[4]{1.7, 1.25, 1.12, 1.045};
    /// Newton's step for the power p is 1 / (p - 1) of the reweighted least-squares step. The shares for those five
    /// powers are somewhat larger, since a longer step converges sooner.
    double step_shares[5]{1, 0.47, 0.31, 0.19, 0.105};
    /// This is added to every weight, so that samples with small residuals stay in the solve.
    double min_weight = 0.008;
    /// Under `Norm::mean` this is added to each squared residual, so that the distance has a derivative at zero. It
    /// rounds the distance over a tenth of the tolerance.
    double mean_smoothing = 0.01;
    /// A step pays this share of a sample's weight for moving that sample's foot point. Orthogonal distance alone would
    /// leave motion along the curve undetermined.
    double motion_damping = 6e-6;
    /// A step pays this share of its possible gain for the squared relative change of a span's width, because the
    /// linear model holds only for small moves of the knots.
    double knot_damping = 0.45;
    /// The diagonal of the normal equations grows by this share, as in Marquardt's method, which keeps them well
    /// conditioned.
    double diagonal_damping = 4e-5;
    /// The damping is multiplied by the first factor after a step that lowers the objective, and by the second after
    /// one that does not, as in the Levenberg-Marquardt method.
    double damping_decrease = 0.75;
    double damping_increase = 1.8;
    /// The damping is meant for legs of the control polygon up to this many tolerances long. On longer legs it falls in
    /// proportion, because most of the gain there comes from sliding the feet far along the curve.
    double full_damping_leg = 200;
    /// It never falls below this share, so that the equations stay solvable.
    double min_damping_scale = 1e-6;
    /// With less than this share of the damping, a step that goes uphill is followed by a corrector step. With more
    /// damping, the corrector saves no control points.
    double corrector_below = 0.3;
    /// A change of parameterisation leads along a narrow, curved valley of the objective. A corrector step with this
    /// damping of motion returns to the valley's floor without undoing the first step.
    double corrector_damping = 1e-3;
    /// The corrector damps the knots this strongly, so that it moves only the control points.
    double corrector_knot_damping = 1e3;
    /// A step may raise the objective by up to this factor. Allowing small rises gets through a curved valley in fewer
    /// steps.
    double max_uphill = 1.4;
    /// A step that rises more is shortened by this factor, which costs less than solving for a new one.
    double backtracking_factor = 0.55;
    /// It is shortened at most this often, because the next step is damped more in any case.
    int max_backtracks = 2;
    /// A foot moves by at most this share of its span at a time. That is more than in refinement, because knots and
    /// control points move far in one step.
    double max_foot_step = 0.5;
    /// One step takes at most this share of a span's width, so that the knots stay in order.
    double max_span_shrink = 0.82;
    /// A span narrower than this share of the mean width loses at most `max_narrow_span_shrink` of it in one step, so
    /// that simple knots do not merge.
    double narrow_span = 1e-3;
    double max_narrow_span_shrink = 0.05;
    /// This weighs the squared excess of curvature against all the residuals together. Values from 0.1 to 1 give counts
    /// within 1% of each other.
    double initial_barrier = 0.5;
    /// A removal meets that barrier only once its error is below this multiple of the goal. Many never get so far, and
    /// the early steps of the others gain more without it.
    double barrier_below = 1.2;
    /// The weight grows by this factor whenever a window is within the tolerance but has the wrong shape.
    double barrier_increase = 4;
    /// The window is given up once the weight has grown by more than this, which allows three more tries. With only
    /// two, long waves keep a third more knots.
    double max_barrier_increase = 64;
    /// The optimiser exits early when its lower bound on the error exceeds the goal by this factor. The margin is
    /// needed because the bound holds only for the present knots, which still move.
    double early_exit_margin = 1.05;
    /// Under a mean norm, all of a window's error counts against the budget, so the optimiser goes on past the goal,
    /// for at most this many steps.
    int max_steps_for_mean = 10;
    /// Once past the goal, it stops when a step gains less than this share of the error.
    double min_gain_for_mean = 0.03;
    /// Short of the goal, it exits early if this multiple of the last step's gain would not reach it.
    double gain_extrapolation_for_mean = 4;
  } optimiser;

  /// The second start, which covers smooth data with the longest single polynomials (fewest.hpp, pacing.hpp).
  struct {
    /// This start is tried if the legs of the refined control polygon are at least this many tolerances long. On
    /// shorter legs it doubles the time, and saves under 1% of the control points.
    double min_leg = 400;
    /// Bézier segments gain from it on much shorter legs, since it produces such segments directly.
    double min_leg_for_segments = 30;
    /// Above this degree the error falls fast enough without it.
    std::size_t max_degree = 5;
    /// With fewer points than this for each control point, the points are too sparse to determine the polynomials.
    double min_points_per_control_point = 1.5;
    /// A curve with at most this many control points is tried however sparse its points are. That takes little time,
    /// and a few points sampled from one polynomial then give that polynomial.
    std::size_t always_try_size = 128;
    /// If this start ends with at most this share of the refined curve's control points, the refined curve is not
    /// pruned at all. Pruning it would take a quarter more time, and save 0.03% of the control points.
    double skip_first_start_below = 0.8;
    /// Bézier segments gain from the first start more often. But pruning seldom removes half of its control points.
    double skip_first_start_below_for_segments = 0.5;
    /// The result is dropped if it exceeds the refined curve's limits of curvature by this factor. Some excess is
    /// right, because this start follows the peaks of the data more closely.
    double max_curvature_ratio = 1.3;
    /// Bézier segments may exceed them by more, since their curvature jumps at every joint in any case.
    double max_curvature_ratio_for_segments = 3;
    /// The start is given up if refining it takes this many times the control points of the first start. Three or four
    /// times is normal, because least squares smooths the joints slowly, and pruning removes those knots again.
    std::size_t max_growth = 5;
    /// Each polynomial must be within this share of the tolerance. Both half and twice this value give a few per cent
    /// more control points.
    double segment_tolerance = 0.5;
    /// A start that is given up or dropped is made again with this share, which gives other joints. That happens to one
    /// cubic in a hundred, and more often at degree 4. Without it, the curve might keep three times the control points.
    double second_segment_tolerance = 0.3;
    /// The start is given up if the logarithm of the speed drifts by more than this, a factor of about 150. The
    /// parameters would then be too uneven to be of use.
    double max_log_speed = 5;
    /// Each polynomial is also fitted from this skew and its negative. The error has local minima at about these
    /// values, on either side of an even speed.
    double trial_skew = 0.3;
    /// The trials end at this share of `segment_tolerance`, because so good a polynomial will be made longer anyway.
    double early_exit_error = 0.1;
    /// This weighs the squared drift of the log speed against the log error, so that polynomials which bring the speed
    /// back are preferred.
    double speed_drift_penalty = 1.5;
    /// The search for the longest polynomial tries at most this many lengths, each of which costs up to four fits.
    int max_length_trials = 14;
    /// It ends when the length is known to this share, since a longer search would seldom save a polynomial.
    double length_resolution = 0.01;
    /// It aims at this share of `segment_tolerance`, so that the next length is likely to fit.
    double target_error = 0.8;
    /// It accepts any error above this share. The error grows so fast with the length that little could be gained.
    double accepted_error = 0.6;
    /// Each new length stays this share of the bracket away from its ends, because the predicted length is wrong beside
    /// a corner.
    double bracket_margin = 0.3;
    /// The secant method gets this many rounds to make the speed around a loop return to its first value. Each round
    /// refits every polynomial.
    int max_closing_rounds = 8;
    /// It changes the skew by at most this much. Beyond that, the feet of a polynomial are no longer in order.
    double max_closing_skew = 0.5;
    /// Each point's foot takes this many Newton steps. It starts from the foot before it, so a few are enough.
    int foot_steps = 4;
  } pacing;

  /// The Levenberg-Marquardt fit of one such polynomial (segment.hpp).
  struct {
    /// Only this many points are fitted for each coefficient, so that the cost does not depend on the length.
    std::size_t samples_per_coefficient = 4;
    /// A foot moves by at most this share of the polynomial at a time, so that it cannot jump across a bend.
    double max_foot_step = 0.2;
    /// This bounds the cost of a fit that neither converges nor stalls.
    int max_steps = 30;
    /// The motion of the foot points is damped this lightly at first, because the feet must slide far.
    double initial_damping = 1e-5;
    /// The damping is multiplied by the first factor after a good step and by the second after a bad one. They are
    /// large because the right damping varies over many orders of magnitude.
    double damping_decrease = 0.1;
    double damping_increase = 20;
    /// The fit has stalled, and ends, if a step multiplies the cost by a factor between these two.
    double stall_above = 0.9;
    double stall_below = 1.01;
    /// That holds only if the damping would allow this squared motion in the unit frame. Otherwise the damping may be
    /// the reason for the small step.
    double stall_squared_motion = 1e-3;
  } segment;

  /// When the search for a tolerance turns to another kind of curve (strategy/free_knots/tolerance.hpp).
  struct {
    /// A curve with a corner at each point is tried if the refined one has this many times its control points. Pruning
    /// seldom removes more than two knots in three.
    std::size_t max_pruning_ratio = 3;
    /// The refined curve may have this many control points more, since so few are no reason to add corners.
    std::size_t spare_control_points = 8;
    /// A motion is replaced by the Hermite spline if its peak acceleration is this many times as high. On smooth data
    /// the two differ by well under a factor of two.
    double max_acceleration_ratio = 3;
    /// A curve that is to be faired is pruned again, with limits on its tightest bends too, if pruning has raised its
    /// peak curvature by this factor. The limit on any other bend is lower than this.
    double max_curvature_ratio = 2;
  } fallback;

  /// The search for the least error with a fixed count (strategy/free_knots/count_start.hpp and count.hpp, remove.hpp).
  struct {
    /// The search starts from a curve with at least this many times the count, so that pruning has knots to choose
    /// from.
    std::size_t min_start_ratio = 2;
    /// The start has at most this many times the count, plus `max_start_extra`. A larger one follows noise or detail
    /// that the count cannot keep, so pruning it is slow and leaves a worse curve.
    std::size_t max_start_ratio = 6;
    std::size_t max_start_extra = 16;
    /// At most this many tolerances are tried for the start. The limit only bounds the loop.
    int max_search_rounds = 60;
    /// A start that is too small has its tolerance multiplied by a factor between these two. A larger change
    /// overshoots, and a smaller one takes more rounds.
    double min_tolerance_factor = 0.01;
    double max_tolerance_factor = 0.5;
    /// Until some start is small enough, the tolerance grows by this factor. Later rounds correct any overshoot.
    double tolerance_increase = 4;
    /// Two tolerances within this factor count as close. If the size jumps between them, the finer one is taken to be
    /// below the noise.
    double tolerance_resolution = 1.3;
    /// A start follows noise if its size falls faster than the tolerance to minus this power. The exponent is 1/4 for a
    /// smooth curve, and about 1 for a coastline.
    double noise_exponent = 1.5;
    /// The tolerance is widened at most this often to get above the noise, since each step costs up to four
    /// refinements.
    int max_noise_steps = 8;
    /// While the detected corners need more control points than the count has, the corner angle rises by this many
    /// degrees. A smaller step would drop fewer corners, but detect them more often.
    double corner_angle_step = 15;
    /// The allowed error starts at no less than this many tolerances, so that it can grow from an exact fit.
    double min_initial_price = 1e-3;
    /// It grows by this factor in each round of pruning. Smaller steps choose the knots better, but take more rounds.
    double price_increase = 1.12;
    /// Under a mean norm it grows faster, because the price is then a sum of squares.
    double price_increase_for_mean = 1.6;
    /// The recorded cost of a failed removal is only an estimate, so it is capped at this multiple of the price. The
    /// knot is then tried again within a few rounds.
    double max_recorded_cost = 2;
    /// The cap is higher under a mean norm, to match the faster growth. The first price is also divided by it.
    double max_recorded_cost_for_mean = 16;
    /// This bounds the rounds of pruning where constraints make the count unreachable.
    int max_pruning_rounds = 400;
    /// The data's direction is estimated anew each time the error has grown by this factor, because the curve cannot
    /// follow detail smaller than its error.
    double course_update_ratio = 1.5;
    /// After this many rounds in which only the shape prevented a removal, the limits of curvature start to rise. The
    /// error has about doubled by then.
    int strict_shape_rounds = 6;
    /// They rise by this factor in each round, so that the curve bends little more than the count requires.
    double curvature_limit_increase = 1.25;
    /// After this many such rounds any shape is allowed. The error has grown about tenfold by then.
    int max_shape_rounds = 20;
    /// A faired curve is replaced by the one with the fewest control points if its peak curvature is this many times as
    /// high. That curve can flatten a true peak by about this much.
    double max_faired_curvature_ratio = 1.25;
  } count;

  /// Lowering the error without changing the count (polish.hpp).
  struct {
    /// A window is skipped if its error is below this share of the curve's, since it cannot become the worst in one
    /// sweep.
    double min_window_error = 0.8;
    /// Each window aims at this share of its present error. So small a gain is nearly always possible.
    double target_ratio = 0.98;
    /// A sweep is idle if it leaves more than this share of the error. Two idle sweeps in a row have covered every
    /// knot, and end the polishing.
    double idle_ratio = 0.998;
    /// This bounds the time on a curve whose error keeps falling slowly.
    std::size_t max_sweeps = 40;
    /// The limits of curvature are renewed once the error has fallen to this share, because a closer curve shows the
    /// data's curvature better.
    double limit_update_ratio = 0.75;
  } polish;

  /// Lowering the variation of curvature (fair.hpp, fairing/).
  struct {
    /// The first sweeps use windows with this many spans on either side. They smooth long waves, but converge only as
    /// fast as their hardest place.
    std::size_t wide_window_size = 24;
    /// The last sweep uses this many spans plus the degree, and finishes the rest, such as a gentle curve beside a
    /// tight bend. The time for each span hardly depends on either size.
    std::size_t narrow_window_size = 4;
    /// One round of sweeps moves the curve only so far, so there are up to this many.
    int max_rounds = 4;
    /// Another round follows only if the peak curvature has fallen below this share of what it was.
    double min_progress_ratio = 0.95;
    /// Fairing lowers a peak by spreading it, so the limits of curvature are raised by this factor. With 2, planned
    /// paths keep tighter bends, and a higher value changes nothing.
    double limit_increase = 3;
    /// No limit exceeds this multiple of the present peak, so that no bend can become a cusp. Least squares flattens
    /// the tight end of a spiral by about this much.
    double max_peak_increase = 1.25;
    /// A window takes at most this many Newton steps. On spirals, roads, airfoils and noisy rings, ten times as many
    /// lower the variation by only about 1% more.
    int max_steps = 40;
    /// The weight of the barrier falls by this factor after a good step. If it falls faster, samples jam against the
    /// barrier.
    double barrier_decrease = 0.7;
    /// The window is finished when that weight is down to this share of the variation. Going lower gains little, and
    /// leaves the next window no room.
    double final_barrier = 0.03;
    /// A change of speed is penalised with this multiple of the variation. With much less, a tight bend drags the
    /// nearby knots along the curve, and the curvature there forms steps.
    double speed_penalty = 5;
    /// As in the Levenberg-Marquardt method, these multiply the damping after a full step, a shortened step and a
    /// failed step.
    double damping_decrease = 0.4;
    double damping_increase = 2;
    double damping_increase_on_failure = 10;
    /// The damping reaches this after four failures in a row, which means that the window is stuck.
    double max_damping = 1e4;
    /// The line search halves a step at most this often. After that, more damping is the better remedy.
    int max_backtracks = 8;
    /// The feet take this many Newton steps after each move, because feet that lag would make a good step look bad.
    int foot_steps = 3;
    /// The energy is the integral of the slope of curvature to this power. At 2 the curvature overshoots where an arc
    /// meets a straight, and towards 1 it forms steps.
    double energy_power = 1.5;
    /// This share of a spiral's mean slope of curvature costs no energy. At 0 the curvature goes flat at the spiral's
    /// ends, where any ripple is an extremum. At 1 a gentle end is made as steep as the whole.
    double trend_share = 0.75;
    /// The energy is sampled so finely that the tangent turns by at most about 15 degrees between two samples.
    /// Otherwise a peak of curvature could grow unseen between them.
    double min_link_cosine = 0.965;
    /// A span has between these numbers of links. The first is for gentle spans, and the second bounds the work at a
    /// cusp.
    int min_links = 8;
    int max_links = 512;
    /// A cusp begins with a loss of speed, so the speed may nowhere fall below this share of its first value. Fairing
    /// itself changes speeds by about a tenth.
    double min_speed_ratio = 0.5;
  } fairing;
};

#if defined(BATTEN_TUNABLE)
/// For experiments. Every source file of the program must define the macro, and no fit may run while a value is set.
inline constinit Tuning tuning{};
#else
inline constexpr Tuning tuning{};
#endif

}  // namespace batten::detail
