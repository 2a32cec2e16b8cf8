#include <array>
#include <batten/core/constraints.hpp>
#include <batten/core/point_view.hpp>
#include <list>
#include <span>

#include "support/catch.hpp"

namespace {

using batten::Points;
using batten::detail::ScalarOf;

struct Pixel {
  int x;
  int y;
};

struct Vertex {
  float x;
  float y;
  float z;
};

static_assert(std::same_as<ScalarOf<std::vector<Pixel>>, double>);
static_assert(std::same_as<ScalarOf<std::vector<Vertex>>, float>);
static_assert(std::same_as<ScalarOf<Eigen::MatrixX2f>, float>);
static_assert(!Points<std::vector<double>> && !Points<Eigen::MatrixXd> && !Points<Eigen::Matrix2Xd>);
static_assert(!Points<std::vector<Eigen::VectorXd>> && !Points<std::vector<std::array<double, 1>>>);

auto gather(const auto& points) { return batten::detail::to_points(batten::detail::gather(points)); }

}  // namespace

TEST_CASE("every kind of container gives the same points") {
  const std::vector<Eigen::Vector2d> plane{{1, 2}, {3, 4}, {5, 6}};
  CHECK(gather(plane) == plane);
  CHECK(gather(std::span(plane)) == plane);
  CHECK(gather(std::vector<Eigen::RowVector2f>{{1, 2}, {3, 4}, {5, 6}}) == plane);
  CHECK(gather(std::vector<std::array<int, 2>>{{1, 2}, {3, 4}, {5, 6}}) == plane);
  CHECK(gather(std::list<Pixel>{{1, 2}, {3, 4}, {5, 6}}) == plane);
  const Eigen::MatrixXd wide{{1, 2, 9}, {3, 4, 9}, {5, 6, 9}};
  CHECK(gather(wide.leftCols<2>()) == plane);
  CHECK(gather(Eigen::Matrix<int, 3, 2, Eigen::RowMajor>{{1, 2}, {3, 4}, {5, 6}}) == plane);
  CHECK(gather(std::vector<Vertex>{{1, 2, 3}}) == std::vector<Eigen::Vector3d>{{1, 2, 3}});
  CHECK(gather(std::vector<std::array<double, 5>>{{1, 2, 3, 4, 5}})[0][4] == 5);
  CHECK(gather(std::vector<Pixel>{}).empty());
}

TEST_CASE("a coordinate that is not finite is refused with its point") {
  const std::vector<Vertex> points{{0, 0, 0}, {1, 1, std::numeric_limits<float>::infinity()}};
  CHECK_THROWS_WITH(gather(points), mentions("point 1 has the coordinate inf"));
}

TEST_CASE("a tangent is any vector, and still a std::vector") {
  const std::vector<double> down{0, -2};
  const Eigen::Matrix2d turn{{0, 1}, {-1, 0}};
  const Eigen::Matrix2d rows{{0, -2}, {5, 5}};
  for (const batten::Constraints& c : std::vector<batten::Constraints>{{.start_tangent = Eigen::Vector2f(0, -2)},
                                                                       {.start_tangent = turn * Eigen::Vector2d(2, 0)},
                                                                       {.start_tangent = rows.row(0)},
                                                                       {.start_tangent = std::array{0, -2}},
                                                                       {.start_tangent = {0, -2}},
                                                                       {.start_tangent = down}}) {
    const std::vector<double>& values = c.start_tangent;
    CHECK(values == down);
  }
}
