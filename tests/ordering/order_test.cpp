#include <batten/ordering/loops.hpp>
#include <batten/ordering/outlook.hpp>
#include <batten/ordering/spine.hpp>

#include "support/catch.hpp"
#include "support/clouds.hpp"

using batten::detail::KdTree;
using batten::detail::to_vecs;
using Eigen::Vector2d;
using namespace batten::detail::order;
using namespace support;

namespace {

/// Whether `found` is `truth`, forwards or backwards, and from any start if closed.
bool same_order(Points2 found, const Points2& truth, bool closed) {
  for (int sense = 0; sense < 2; ++sense) {
    if (closed) std::rotate(found.begin(), std::ranges::find(found, truth[0]), found.end());
    if (found == truth) return true;
    std::ranges::reverse(found);
  }
  return false;
}

bool recovers(const Points2& truth, bool closed) {
  const Points2 cloud = shuffled(truth);
  return same_order(pick(cloud, find_tour(KdTree<2>(to_vecs(cloud)), closed, nullptr)), truth, closed);
}

batten::detail::Loops find_loops(const Points2& cloud) { return batten::detail::find_loops(to_vecs(cloud)); }

Points2 star() {
  const Points2 tips = circle(14, 1);
  const Points2 dips = circle(14, 0.2);
  Points2 outline;
  for (std::size_t k = 0; k < 14; k += 2) {
    outline = joined(joined(outline, segment(28, tips[k], dips[k + 1])), segment(29, dips[k + 1], tips[(k + 2) % 14]));
  }
  return outline;
}

}  // namespace

TEST_CASE("the tour follows spikes, thin wedges, close turns, uneven spacing and crossings") {
  CHECK(recovers(star(), true));
  CHECK(recovers(wing(60), true));
  const auto spiral = [](double s) -> Vector2d {
    return (1 + 0.3 * s) * Vector2d(std::cos(4 * tau * s), std::sin(4 * tau * s));
  };
  CHECK(recovers(trace(600, false, spiral), false));
  CHECK(recovers(trace(900, false, [&](double s) { return spiral(s * s); }), false));
  CHECK(recovers(figure_eight(202), true));
}

TEST_CASE("the tour of any points visits each once") {
  const bool closed = GENERATE(false, true);
  for (const std::size_t count : {3U, 4U, 5U, 6U, 7U, 9U, 20U, 500U}) {
    Indices tour = find_tour(KdTree<2>(to_vecs(blurred(Points2(count, Vector2d::Zero()), 1))), closed, nullptr);
    std::ranges::sort(tour);
    CHECK(tour == first_indices(count));
  }
}

TEST_CASE("no tour costs less than the outlook, and one along a row costs little more") {
  const bool closed = GENERATE(false, true);
  const auto cost = [](const batten::detail::order::Line<2>& line) { return line.length() + total_turning(line); };
  const auto few = to_vecs(blurred(circle(7, 1), GENERATE(0.0, 0.3, 3.0)));
  Indices order = first_indices(few.size());
  double least = cost({few, closed});
  while (std::ranges::next_permutation(order).found) least = std::min(least, cost({pick(few, order), closed}));
  CHECK(outlook_of(KdTree<2>(few), closed).cost() <= least + 1e-12);

  const auto row = to_vecs(circle(2000, 1));
  CHECK_THAT(outlook_of(KdTree<2>(row), closed).cost() / cost({row, closed}), WithinAbs(1, 0.02));
}

TEST_CASE("outlines and holes are told apart") {
  const std::vector<Points2> outlines{circle(300, 2), circle(280, 1.85), star(), circle(40, 0.3, {3, 0})};
  const Points2 cloud = shuffled(std::accumulate(outlines.begin(), outlines.end(), Points2{}, joined));
  const auto [loops, fault] = find_loops(cloud);
  CHECK(fault.empty());
  REQUIRE(loops.size() == outlines.size());
  for (const Points2& outline : outlines) {
    CHECK(
        std::ranges::any_of(loops, [&](const Indices& loop) { return same_order(pick(cloud, loop), outline, true); }));
  }
}

TEST_CASE("points that are no outline get the reason") {
  Points2 arc = circle(200, 1);
  arc.resize(150);
  CHECK_THAT(find_loops(arc).fault.text, mentions("not closed"));
  CHECK_THAT(find_loops(segment(100, {0, 0}, {1, 2})).fault.text, mentions("not closed"));
  CHECK_THAT(find_loops(blurred(Points2(300, Vector2d::Zero()), 1)).fault.text, mentions("fill an area"));
  CHECK_THAT(find_loops(Points2(5, Vector2d::Ones())).fault.text, mentions("3 distinct points"));
}
