#include <batten/fit.hpp>
#include <batten/io/answer.hpp>
#include <batten/request.hpp>
#include <batten/strategy/sdm.hpp>

#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "support/misshape.hpp"

using namespace support;
using batten::Answer;
using batten::CurveRequest;
using Code = batten::Remark::Code;
using Indices = std::vector<std::size_t>;
using Numbers = std::vector<double>;

namespace {

Numbers flat(const Cloud& points) {
  const auto by_rows = points.reshaped<Eigen::RowMajor>();
  return {by_rows.begin(), by_rows.end()};
}

Numbers flat(const Points2& points) { return flat(to_cloud(points)); }

/// The joints of an arm that swings each at its own rate.
Cloud swing(int count, int joints) {
  Cloud angles(count, joints);
  for (int i = 0; i < count; ++i) {
    for (int d = 0; d < joints; ++d) angles(i, d) = std::sin(d + (2.0 + d) * i / count);
  }
  return angles;
}

double largest_distance(const Answer& answer, const Cloud& points) {
  return std::ranges::max(distances(batten::to_document(answer).curves.at(0), points));
}

template <class Request>
batten::Remark complaint_about(const Request& request) {
  try {
    (void)batten::fit(request);
  } catch (const batten::InvalidInput& error) {
    return error.remark();
  }
  return {};
}

}  // namespace

TEST_CASE("a request gets the curve that the headers give") {
  const Points2 points = flower();
  const Numbers numbers = flat(points);
  const batten::Options options{.tolerance = 1e-3, .closed = true};
  const auto curve = [](const CurveRequest& request) { return batten::to_document(batten::fit(request)).curves.at(0); };
  const batten::CurveData quartic = batten::fit<4>(points, options).curve;
  CHECK(curve({.points = numbers, .options = options, .degree = 4}).control_points == quartic.control_points);
  const batten::CurveData active = batten::fit(points, options, batten::Sdm{}).curve;
  CHECK(curve({.points = numbers, .options = options, .method = "sdm"}).control_points == active.control_points);
  const batten::CurveData read = batten::fit(points, options, batten::Sdm<>{.as_published = true}).curve;
  CHECK(curve({.points = numbers, .options = options, .method = "sdm", .as_published = true}).control_points ==
        read.control_points);
}

TEST_CASE("the curve of one answer can be the start of the next request") {
  const int joints = GENERATE(2, 5);
  const Cloud points = swing(200, joints);
  const Numbers numbers = flat(points);
  CurveRequest request{.points = numbers, .dimension = joints, .options = {.tolerance = 1e-3}};
  const Answer::Curve first = batten::fit(request).curves.at(0);
  request.start = first;
  CHECK_THAT(complaint_about(request).text, mentions("start is for method sdm or lu-milios"));
  request.method = "lu-milios";
  request.as_published = true;
  request.options.tolerance = 2e-3;
  const Answer answer = batten::fit(request);
  CHECK(largest_distance(answer, points) <= 2e-3);
  REQUIRE(answer.curves[0].size() == first.size());
  for (std::size_t i = 0; i < first.knots.size(); ++i)
    CHECK_THAT(answer.curves[0].knots[i], WithinAbs(first.knots[i], 1e-9));
  request.start->control_points.pop_back();
  CHECK_THAT(complaint_about(request).text, mentions("not a multiple of its dimension"));
}

TEST_CASE("each method keeps the tolerance with 2 to 8 coordinates") {
  const int dimension = GENERATE(range(2, 9));
  const std::string method = GENERATE("free-knots", "dominant-points", "sdm", "lu-milios");
  CAPTURE(dimension, method);
  const Cloud points = swing(60, dimension);
  const Numbers numbers = flat(points);
  const Answer answer = batten::fit(CurveRequest{numbers, dimension, {.tolerance = 0.01}, 2 + dimension % 4, method});
  REQUIRE(answer.ok());
  CHECK(answer.curves.at(0).dimension == dimension);
  CHECK(answer.curves[0].degree == 2 + dimension % 4);
  CHECK(answer.curves[0].size() < 30);
  CHECK(largest_distance(answer, points) <= 0.01);
}

TEST_CASE("padded points keep their tangents, their noise and their order") {
  const int dimension = GENERATE(4, 6);
  const Cloud clean = swing(1000, dimension);
  const Numbers exact = flat(clean);
  Numbers along(static_cast<std::size_t>(dimension));
  along.back() = 1;
  CurveRequest request{exact, dimension, {.tolerance = 0.01, .constraints = {.start_tangent = along}}};
  const Numbers velocity = batten::fit(request).curves.at(0)(0, 1);
  CHECK(std::abs(velocity.front()) < 1e-9 * velocity.back());
  request.options.constraints.start_tangent = {1, 0};
  CHECK_THAT(complaint_about(request).text, mentions("the points have " + std::to_string(dimension)));

  Numbers noisy = exact;
  Noise noise(0.003);
  for (std::size_t k = 0; k < noisy.size(); k += 2) {
    const Eigen::Vector2d moved = noise.on(Points2{{noisy[k], noisy[k + 1]}})[0];
    std::ranges::copy(moved, &noisy[k]);
  }
  CHECK_THAT(batten::fit(CurveRequest{.points = noisy, .dimension = dimension, .auto_tolerance = true}).report.noise,
             WithinRel(0.003, 0.06));

  Cloud mixed = clean;
  for (int i = 0; i < 1000; ++i) mixed.row(i) = clean.row(i * 377 % 1000);
  const Numbers cloud = flat(mixed);
  const Answer sorted = batten::fit(
      CurveRequest{.points = cloud, .dimension = dimension, .options = {.tolerance = 0.01}, .unordered = true});
  CHECK(sorted.ok());
  CHECK(sorted.curves.at(0).size() < 15);
}

TEST_CASE("an answer's curve evaluates as de Boor's algorithm does") {
  const bool closed = GENERATE(false, true);
  const Numbers numbers = flat(flower());
  const Answer answer =
      batten::fit(CurveRequest{numbers, 2, {.tolerance = 0.01, .closed = closed, .constraints = {.corners = {70}}}});
  const Answer::Curve& curve = answer.curves.at(0);
  const batten::CurveData data = batten::to_document(answer).curves[0];
  CHECK(curve.size() == data.size());
  for (const double t : {0.0, 0.123, curve.parameters[70], 0.9, 1.0, closed ? 2.25 : 1.0, closed ? -0.4 : 0.0}) {
    CHECK((Eigen::Vector2d(curve(t).data()) - evaluate(data, t)).norm() < 1e-12);
  }
  const Eigen::VectorXd slope = (evaluate(data, 0.6 + 1e-6) - evaluate(data, 0.6 - 1e-6)) / 2e-6;
  CHECK((Eigen::Vector2d(curve(0.6, 1).data()) - slope).norm() < 1e-6);
  CHECK_THROWS_WITH(curve(std::nan("")), mentions("finite"));
}

TEST_CASE("outlines are fitted together, or else alone with a note") {
  // A line and a loop, whose points take turns.
  const Numbers numbers{0, 0, 10, 0, 1, 1, 12, 0, 2, 0, 12, 2, 3, 1, 10, 2, 10, 0};
  const Indices outlines{0, 1, 0, 1, 0, 1, 0, 1, 1};
  CurveRequest request{.points = numbers, .options = {.tolerance = 0.01}, .outlines = outlines};
  const Answer together = batten::fit(request);
  REQUIRE(together.curves.size() == 2);
  CHECK(together.report.notes.empty());
  CHECK(together.curves[1].points == Indices{1, 3, 5, 7, 8});
  CHECK((!together.curves[0].closed && together.curves[1].closed));

  request.loops = Indices{0};
  request.options.constraints.through = {5};
  const Answer alone = batten::fit(request);
  CHECK((alone.curves.at(0).closed && !alone.curves.at(1).closed));
  CHECK(alone.report.remarks.back().code == Code::fitted_alone);
  CHECK_THAT(alone.report.notes.back(), mentions("with through each"));
  CHECK_THAT(alone.curves[1](alone.curves[1].parameters[2])[1], WithinAbs(2, 1e-12));

  request.options.constraints.weights = {1, 1, 1, -1, 1, 1, 1, 1, 1};
  CHECK_THAT(complaint_about(request).text, mentions("outline 1: weights[3] is -1"));
  CHECK(complaint_about(request).points == Indices{3});
}

TEST_CASE("a request splits at gaps, and advises it") {
  const Numbers numbers = flat(shuffled(joined(circle(60, 1), circle(60, 1, {5, 0}))));
  CurveRequest request{.points = numbers, .options = {.tolerance = 0.01, .closed = true}};
  const batten::Remark advice = batten::fit(request).report.remarks.back();
  CHECK(advice.code == Code::looks_unordered);
  CHECK(advice.text.ends_with("with unordered"));
  request.unordered = true;
  const batten::Report one = batten::fit(request).report;
  CHECK(one.cause.code == Code::several_curves);
  CHECK_THAT(one.notes.back(), mentions("split_at_gaps"));
  request.split_at_gaps = true;
  const Answer two = batten::fit(request);
  CHECK(two.ok());
  CHECK(two.curves.size() == 2);
}

TEST_CASE("a point that gaps cut off is left out, with a note") {
  Points2 points = trace(41, false, [](double s) { return Eigen::Vector2d(s, 0); });
  points[20].y() = 5;
  const Numbers numbers = flat(points);
  CurveRequest request{.points = numbers, .options = {.tolerance = 0.01}, .split_at_gaps = true};
  const Answer answer = batten::fit(request);
  REQUIRE(answer.curves.size() == 2);
  CHECK((answer.ok() && answer.curves[1].points.front() == 21));
  CHECK_THAT(answer.report.notes.back(),
             mentions("alone between gaps are left out: 1 in all, of which the first is point 20"));
  request.options.constraints.corners = {20};
  CHECK_THAT(complaint_about(request).text, mentions("point 20, which lies alone"));
}

TEST_CASE("under rms a request takes the points for noisy") {
  const Points2 points = Noise(0.03).on(circle(2000, 1));
  const Numbers numbers = flat(points);
  const batten::Options options{.tolerance = 0.033, .closed = true, .norm = batten::Norm::rms};
  const Answer answer = batten::fit(CurveRequest{numbers, 2, options});
  CHECK(answer.ok());
  CHECK(answer.curves.at(0).size() < 12);
}

TEST_CASE("several requests get one report") {
  const Numbers first = flat(wave(50));
  const Numbers second = flat(flower(80));
  const std::vector<CurveRequest> requests{
      {.points = first, .options = {.tolerance = 0.01, .threads = 2}},
      {.points = second, .options = {.tolerance = 1e-4, .constraints = {.max_control_points = 6}}, .name = "rose"}};
  const Answer answer = batten::fit_many(requests);
  const batten::Report own = batten::fit(requests[1]).report;
  CHECK(answer.parts.at(0).report.status == batten::Status::ok);
  CHECK(answer.report.status == batten::Status::not_reached);
  CHECK(answer.report.message == "rose: " + own.message);
  CHECK(answer.report.cause.code == Code::tolerance_missed);
  CHECK(answer.report.cause.points == Indices{50 + own.cause.points.at(0)});
  CHECK(answer.report.worst_point == 50 + own.worst_point);
  double squares = 0;
  for (std::size_t k = 0; k < 2; ++k) {
    const Answer::Curve& curve = answer.curves.at(k);
    for (const std::size_t i : curve.points) {
      const Eigen::Vector2d point(&requests[k].points[2 * i]);
      squares += (Eigen::Vector2d(curve(curve.parameters[i]).data()) - point).squaredNorm();
    }
  }
  CHECK_THAT(answer.report.rms_error, WithinRel(std::sqrt(squares / 130), 1e-9));
}

TEST_CASE("the observer runs on the caller's thread, stops all parts, and may throw") {
  const Numbers numbers = flat(wave(2000));
  std::atomic<int> elsewhere = 0;
  CurveRequest request{.points = numbers, .options = {.tolerance = 1e-6, .threads = 3}};
  request.options.observer = [&, caller = std::this_thread::get_id()](const batten::Iteration& now) {
    elsewhere += std::this_thread::get_id() != caller || now.stage.empty() ? 1 : 0;
    return false;
  };
  const Answer answer = batten::fit_many(std::vector(12, request));
  CHECK(elsewhere == 0);
  CHECK(answer.parts.back().report.cause.code == Code::cancelled);
  request.options.observer = [](const batten::Iteration&) -> bool { throw std::range_error("enough"); };
  CHECK_THROWS_AS(batten::fit(request), std::range_error);
  request.options = {.tolerance = 1e-6, .time_limit = 0};
  CHECK(batten::fit(request).report.cause.code == Code::time_limit);
}

TEST_CASE("graphs and zero sets can be requested") {
  const Numbers x{3, 0, 1, 2, 4};
  const Numbers y{9, 0, 1, 4, 16};
  const Answer graph = batten::fit(batten::GraphRequest{x, y, {.tolerance = 1e-6}, 2, batten::Monotone::increasing});
  CHECK_THAT(graph.curves.at(0)(2.5).at(0), WithinAbs(6.25, 1e-5));

  const Answer node = batten::fit(batten::ImplicitRequest{"y^2 = x^3 + x^2", {}, {-2, -2, 2, 2}, {.tolerance = 1e-3}});
  CHECK((node.ok() && node.proved));
  CHECK(node.singular_points.at(0).kind == batten::Singularity::crunode);
  const auto ring = [](double u, double v) { return u * u + v * v - 0.25; };
  const Answer traced =
      batten::fit(batten::ImplicitRequest{"", ring, {-1, -1, 1, 1}, {.tolerance = 1e-3}, 4, "tracing"});
  CHECK_FALSE(traced.proved);
  CHECK_THAT(Eigen::Vector2d(traced.curves.at(0)(0.3).data()).norm(), WithinAbs(0.5, 1e-3));

  const auto oval = [](double s) {
    return Eigen::Vector2d(3 * std::cos(tau * s), std::sin(tau * s) + std::cos(tau * s));
  };
  const Numbers outline = flat(trace(200, true, oval));
  const Answer shape = batten::fit(batten::AlgebraicRequest{.points = outline, .coefficients = 9});
  CHECK(largest_distance(shape, to_cloud(trace(50, true, oval))) < 0.05);
  const batten::FieldData field = batten::to_document(shape).field.value();
  const auto value_at = [&](double u, double v) {
    const Eigen::MatrixXd along_y = evaluate({2, false, field.knots_x, field.coefficients}, u);
    return evaluate({2, false, field.knots_y, along_y}, v)[0];
  };
  CHECK(value_at(2.7, 0.9) < 0);
  CHECK(value_at(0.9, 1.4) > 0);
}

TEST_CASE("a request can ask for sections, a convex curve, and a function with a form") {
  const auto oval = [](double width, int count) {
    return flat(
        trace(count, true, [=](double s) { return Eigen::Vector2d(width * std::cos(tau * s), std::sin(tau * s)); }));
  };
  const batten::Options options{.tolerance = 1e-3, .closed = true};
  Numbers both = oval(1, 100);
  std::ranges::copy(oval(3, 150), std::back_inserter(both));
  Indices outlines(100);
  outlines.resize(250, 1);
  const Answer sections = batten::fit(CurveRequest{
      .points = both, .options = options, .outlines = outlines, .compatible = true, .landmarks = {25, 130}});
  CHECK(sections.curves.at(0).knots == sections.curves.at(1).knots);
  CHECK_THAT(sections.curves[1](0)[0], WithinAbs(both[260], 1e-12));

  Numbers dented = oval(2, 100);
  dented[2 * 25 + 1] -= 0.1;
  const Answer cam = batten::fit(CurveRequest{.points = dented, .options = options, .convex = true});
  CHECK(cam.report.cause.code == Code::form_missed);
  CHECK(cam.report.cause.points.at(0) == 25);

  const Numbers x{0, 1, 2, 3, 4, 5};
  const Numbers y{0, 0, 0, 4, 0, 0};
  const Answer peak =
      batten::fit(batten::GraphRequest{.x = x, .y = y, .options = {.tolerance = 0.01}, .at_least = 0, .period = 6});
  CHECK((peak.ok() && peak.curves.at(0).closed));
  CHECK(std::ranges::min(peak.curves[0].control_points) >= 0);
}

TEST_CASE("a bad request is refused with its cause") {
  const Numbers four = flat(swing(9, 4));
  const auto refusal = [&](CurveRequest request) {
    if (request.points.empty()) request.points = four;
    const batten::Remark complaint = complaint_about(request);
    CHECK(complaint.code == Code::invalid_input);
    return complaint.text;
  };
  CHECK_THAT(refusal({.dimension = 9}), mentions("2 to 8"));
  CHECK_THAT(refusal({.dimension = 0}), mentions("2 to 8"));
  CHECK_THAT(refusal({.dimension = 5}), mentions("no multiple of the 5"));
  CHECK_THAT(refusal({.degree = 1, .method = "sdm"}), mentions("degree is 1: method sdm takes 2 to 5"));
  CHECK_THAT(refusal({.method = "magic"}),
             mentions("convex, dominant-points, drivable, even-speed, font-outline, free-knots, lu-milios or sdm"));
  CHECK_THAT(refusal({.foot = "laguerre"}), mentions("takes only newton"));
  CHECK_THAT(refusal({.dimension = 4, .method = "sdm", .foot = "fast-marching"}), mentions("have 4 coordinates"));
  CHECK_THAT(refusal({.options = {.constraints = {.fair = true}}, .method = "sdm"}), mentions("method sdm does not"));
  CHECK_THAT(refusal({.options = {.tolerance = 1}, .auto_tolerance = true}), mentions("no use for tolerance:"));
  const Indices outlines{0, 0, 0, 0, 2, 2, 2, 2, 2};
  CHECK_THAT(refusal({.outlines = outlines}), mentions("9 values: there are 18 points"));
  CHECK_THAT(refusal({.dimension = 4, .outlines = outlines}), mentions("outline 1 has no points"));
  const Numbers broken{0, 0, 1, 1, 2, std::nan("")};
  CHECK_THAT(refusal({.points = broken, .name = "pen"}), mentions("pen: point 2 has the coordinate nan"));
  CHECK_THROWS_WITH(batten::fit_many(std::vector<CurveRequest>()), mentions("no requests"));
  const std::vector<CurveRequest> pair{{.points = four}, {.points = four, .method = "none"}};
  CHECK_THROWS_WITH(batten::fit_many(pair), mentions("request 1: method"));
  CHECK_THAT(complaint_about(batten::GraphRequest{four, broken}).text, mentions("36 values of x and 6 of y"));
  CHECK_THAT(complaint_about(batten::ImplicitRequest{.formula = "x", .degree = 6}).text, mentions("degree is 6"));
  CHECK_THAT(complaint_about(batten::AlgebraicRequest{}).text, mentions("no points"));
}

TEST_CASE("a request can ask for a drivable curve, an even speed, and states in any dimension") {
  const Numbers lane{0, 0, 5, 0, 10, 0};
  const Numbers posts{5, 1, 5, -0.2};
  CurveRequest request{.points = lane, .options = {.tolerance = 0.5}, .obstacles = posts, .clearance = 0.5};
  const Answer between = batten::fit(request);
  CHECK(between.ok());
  CHECK(between.curves[0](between.curves[0].parameters[1])[1] >= 0.3);
  const Indices one_line{7, 7};
  request.obstacle_lines = one_line;
  CHECK(batten::fit(request).report.cause.code == Code::clearance_missed);
  request.obstacles = std::span(posts).first(3);
  CHECK_THAT(complaint_about(request).text, mentions("obstacles has 3 coordinates"));

  const Numbers angles = flat(swing(60, 5));
  const Answer even =
      batten::fit(CurveRequest{.points = angles, .dimension = 5, .options = {.tolerance = 0.01}, .even_speed = true});
  CHECK(even.ok());
  CHECK(speed_ratio(batten::to_document(even).curves[0]) <= 1.1);
  CHECK_THAT(complaint_about(CurveRequest{.points = angles, .dimension = 5, .min_radius = 1}).text,
             mentions("takes 2 or 3"));
  const batten::Constraints from_rest{.parameters = trace(60, false, [](double s) { return s; }),
                                      .start_velocity = {0, 0, 0, 0, 0}};
  const Answer arm = batten::fit(
      CurveRequest{.points = angles, .dimension = 5, .options = {.tolerance = 0.01, .constraints = from_rest}});
  CHECK(arm.ok());
  for (const double rate : arm.curves[0](0, 1)) CHECK_THAT(rate, WithinAbs(0, 1e-9));
}

TEST_CASE("A request for lines and arcs gets moves, and a spline that stands in for them") {
  const Numbers points = flat(to_cloud(wave()));
  CurveRequest request{.points = points, .options = {.tolerance = 0.01}, .lines_and_arcs = batten::LinesAndArcs{}};
  const Answer answer = batten::fit(request);
  REQUIRE(answer.ok());
  const batten::ArcPath path = batten::to_document(answer).paths.at(0);
  const Answer::Curve& curve = answer.curves.at(0);
  for (std::size_t i = 0; i < curve.points.size(); ++i) {
    const auto [x, y] = path(curve.parameters[i]);
    const Numbers stand_in = curve(curve.parameters[i]);
    CHECK(std::hypot(x - points[2 * i], y - points[2 * i + 1]) <= 0.01);
    CHECK(std::hypot(x - stand_in[0], y - stand_in[1]) <= 1e-5);
  }
  request.unordered = true;
  CHECK_THROWS_WITH(batten::fit(request), mentions("unordered is for a spline"));
}
