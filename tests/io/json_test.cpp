#include <batten/io/json.hpp>

#include "support/catch.hpp"
#include "support/documents.hpp"

using namespace support;
using batten::Document;
using Eigen::Vector2d;

namespace {

const std::filesystem::path version1 = std::filesystem::path(BATTEN_DATA_DIR) / "../../tests/io/version1.json";

Document parsed(const std::string& json) {
  std::istringstream in(json);
  return batten::read_json(in);
}

std::string replaced(std::string whole, const std::string& part, const std::string& by) {
  return whole.replace(whole.find(part), part.size(), by);
}

}  // namespace

TEST_CASE("JSON reads back to the last bit") {
  Document document{.title = "\"a\\b\"\n\x01 \xC3\xA9 [[[",
                    .curves = {ring(3, true, 2, 8, 1e-300), ring(5, false, 4, 8, 1e300)},
                    .singular_points = {{batten::Singularity::tacnode, {0.1, -0.0}}},
                    .doubtful = {{{5e-324, 1.0 / 3}, {123456789012345678901.0, 2.0}}},
                    .field = batten::read_json(version1).field,
                    .report = {batten::Status::stopped, "why", false, 7, 0.3, 0.2, 0.1, 4, 1e-3},
                    .tolerance = 0.25};
  document.report.max_bulge = 0.7;
  const std::string json = written(batten::write_json, document);
  const Document read = parsed(json);
  CHECK(written(batten::write_json, read) == json);
  CHECK(read.title == document.title);
  for (std::size_t i = 0; i < 2; ++i) {
    CHECK(read.curves.at(i).knots == document.curves[i].knots);
    CHECK(read.curves.at(i).control_points == document.curves[i].control_points);
  }
  CHECK(std::signbit(read.singular_points.at(0).at.y()));
  CHECK(read.doubtful.at(0).min.x() == 5e-324);
  CHECK(read.report.worst_point == 4);
  CHECK(read.report.max_bulge == 0.7);
  document.title = "caf\xE9";
  CHECK(parsed(written(batten::write_json, document)).title == "caf\xC3\xA9");
}

TEST_CASE("JSON holds the count of traced curves only where there is one") {
  CHECK(parsed(written(batten::write_json, {.report = {.traced = 0}})).report.traced == 0U);
  CHECK(parsed(written(batten::write_json, {.report = {.traced = 3}})).report.traced == 3U);
  CHECK_FALSE(parsed(written(batten::write_json, {})).report.traced);
}

TEST_CASE("JSON holds the notes and their points") {
  const batten::Report report{.notes = {"a \"fold\" near point 12", "a crossing"}, .noted_points = {12, 80, 3}};
  const std::string json = written(batten::write_json, {.report = report});
  const nlohmann::json tree = nlohmann::json::parse(json);
  CHECK(tree.at("version").get<int>() == 1);
  CHECK(tree.at("report").at("notes").get<std::vector<std::string>>() == report.notes);
  CHECK(tree.at("report").at("noted_points").get<std::vector<std::size_t>>() == report.noted_points);
  CHECK(parsed(json).report.notes == report.notes);
  CHECK(parsed(json).report.noted_points == report.noted_points);
  CHECK_THROWS_WITH(parsed(replaced(json, "80", "-80")), mentions("report.noted_points[1]"));
  CHECK_THROWS_WITH(parsed(replaced(json, "\"a crossing\"", "7")), mentions("report.notes[1] must be a string"));
}

TEST_CASE("JSON holds the code and the points of each text") {
  using Code = batten::Remark::Code;
  batten::Report report{.status = batten::Status::not_reached, .message = "too far", .notes = {"a fold", "my own"}};
  report.cause = {Code::tolerance_missed, "too far", {7}};
  report.remarks = {{Code::turns_back, "a fold", {12, 80}}};
  const std::string json = written(batten::write_json, {.report = report});
  const nlohmann::json tree = nlohmann::json::parse(json).at("report");
  CHECK(tree.at("cause").dump() == R"({"code":"tolerance_missed","points":[7]})");
  CHECK(tree.at("remarks").dump() == R"([{"code":"turns_back","points":[12,80]},{"code":"other","points":[]}])");
  CHECK(written(batten::write_json, parsed(json)) == json);
  CHECK(parsed(json).report.remarks.at(0).text == "a fold");
  CHECK(parsed(replaced(json, "turns_back", "from_the_future")).report.remarks.at(0).code == Code::other);
}

TEST_CASE("JSON holds the origin") {
  const std::string json = written(batten::write_json, {.origin = batten::LocalPlane{10.5, -60}});
  CHECK(nlohmann::json::parse(json).at("origin").at("latitude").get<double>() == -60);
  CHECK(parsed(json).origin.value().longitude == 10.5);
  CHECK_THROWS_WITH(parsed(replaced(json, "-60", "-600")), mentions("origin"));
}

TEST_CASE("JSON holds the noise and the outliers") {
  Document document{.curves = {ring(3, true)}, .report = {.points = 2, .noise = 0.25, .outliers = {1}}};
  document.sources.push_back({Eigen::MatrixXd{{90, 0}, {1e9, 0}, {0, 90}}, {0, 0.1, 0.25}});
  const batten::Report report = parsed(written(batten::write_json, document)).report;
  CHECK(report.noise == 0.25);
  CHECK(report.outliers == std::vector<std::size_t>{1});
}

TEST_CASE("a function keeps one coordinate in JSON") {
  CHECK(parsed(written(batten::write_json, {.curves = {parabola()}})).curves[0].control_points ==
        parabola().control_points);
}

TEST_CASE("a file of version 1 stays readable") {
  const Document document = batten::read_json(version1);
  CHECK(batten::BSpline<double, 2>(document.curves.at(0))(0.5) == Vector2d(2, 1.5));
  CHECK(document.singular_points.at(0).kind == batten::Singularity::crunode);
  CHECK(document.field.value().coefficients(1, 0) == 4);
  CHECK(document.report.points == 540);
  CHECK(document.report.notes.empty());
  CHECK(document.report.noted_points.empty());
}

TEST_CASE("bad JSON is refused by name") {
  const auto changed = [](const std::string& part, const std::string& by) {
    return parsed(replaced(contents(version1), part, by));
  };
  CHECK_THROWS_WITH(changed("\"version\": 1", "\"version\": 2"), mentions("version 2"));
  CHECK_THROWS_WITH(changed("batten", "other"), mentions("not a batten file"));
  CHECK_THROWS_WITH(changed("[3, 2]", "[3]"), mentions("curves[0].control_points[2]"));
  CHECK_THROWS_WITH(changed("[3, 2]", "[3, null]"), mentions("not finite"));
  CHECK_THROWS_WITH(changed("\"degree\": 3", "\"degree\": 4294967299"), mentions("curves[0].degree"));
  CHECK_THROWS_WITH(changed("\"degree\": 3", "\"degree\": 2"), mentions("curve 0"));
  CHECK_THROWS_WITH(changed("\"knots\"", "\"nots\""), mentions("curves[0].knots is missing"));
  CHECK_THROWS_WITH(changed("crunode", "knot"), mentions("singular_points[0].kind"));
  CHECK_THROWS_WITH(changed("1, 2, 2]", "1, 2]"), mentions("knots_y"));
  CHECK_THROWS_WITH(changed("540", "540,"), mentions("line 6"));
  CHECK_THROWS_WITH(parsed(std::string(100'000, '[')), mentions("limit"));
  CHECK(changed("\"report\"", "\"new\": [{}], \"report\"").curves.size() == 1);
}
