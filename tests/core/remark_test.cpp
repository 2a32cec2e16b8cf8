#include <batten/fit_unordered.hpp>

#include "support/catch.hpp"
#include "support/clouds.hpp"

using namespace support;
using batten::Remark;
using Indices = std::vector<std::size_t>;

TEST_CASE("a front end can reword the settings and the points of a complaint, twice over") {
  Remark complaint;
  try {
    (void)batten::fit(wave(3), {.constraints = {.weights = {1, 1, -2}}});
  } catch (const batten::InvalidInput& error) {
    complaint = error.remark();
    CHECK(complaint.text == error.what());
  }
  CHECK(complaint.code == Remark::Code::invalid_input);
  CHECK(complaint.points == Indices{2});
  const Remark flagged = batten::reworded(complaint, [](Remark::Wording& wording) { wording.setting.insert(0, "--"); });
  const Remark lined = batten::reworded(flagged, [](Remark::Wording& wording) {
    wording.rest += " of " + wording.setting + " in row " + std::to_string(wording.point + 1);
  });
  CHECK(lined.text == "--weights[2] of --weights in row 3 is -2: it must be finite and positive");
  CHECK(batten::InvalidInput("plain").remark().text == "plain");
}

TEST_CASE("the point of a cause is the caller's, in the text too") {
  const Points2 cloud = shuffled(wave());
  const auto result =
      batten::fit(batten::Unordered{cloud}, {.tolerance = 1e-4, .constraints = {.max_control_points = 6}});
  const Remark& cause = result.report.cause;
  REQUIRE(cause.code == Remark::Code::tolerance_missed);
  CHECK(cause.text == result.report.message);
  CHECK(cause.text.starts_with("point " + std::to_string(cause.points.at(0)) + " is"));
  CHECK(distances(result.curve, to_cloud(cloud))[cause.points[0]] > result.report.max_error / 2);
  CHECK(batten::fit(wave(), {.tolerance = 0.01}).report.cause.code == Remark::Code::none);
}

TEST_CASE("each code has a name of its own") {
  CHECK(to_string(Remark::Code::polyline) == "polyline");
  CHECK(to_string(Remark::Code::not_closed) == "not_closed");
  CHECK(to_string(batten::detail::last_code) == "reversed");
}
