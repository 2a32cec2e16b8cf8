#include <batten/together/piece_index.hpp>
#include <random>
#include <set>

#include "support/catch.hpp"

using namespace batten::detail;

TEST_CASE("An index of pieces finds what a loop over them finds, while a few curves change in each round") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> place(0, 1);
  const auto new_curve = [&] {
    together::PlaneCurve curve;
    for (std::size_t i = 0, count = 2 + random() % 6; i < count; ++i) {
      curve.points.push_back({place(random), place(random)});
      curve.breaks.push_back(static_cast<double>(i));
    }
    return curve;
  };
  std::vector<together::PlaneCurve> curves(30);
  together::PieceIndex index;
  for (int round = 0; round < 40; ++round) {
    std::vector<char> changed(curves.size());
    for (std::size_t k = 0; k < curves.size(); ++k) {
      changed[k] = round == 0 || random() % 15 == 0 ? 1 : 0;
      if (changed[k] != 0) curves[k] = new_curve();
    }
    index.update(curves, changed);
    const Vec<2> centre{place(random), place(random)};
    const Bounds<2> box = Bounds<2>{centre, centre}.widened(0.1);
    std::multiset<std::pair<std::size_t, std::size_t>> found;
    std::multiset<std::pair<std::size_t, std::size_t>> expected;
    index.overlaps(box, [&](const together::PieceOf& piece) { found.emplace(piece.border, piece.index); });
    for (std::size_t k = 0; k < curves.size(); ++k) {
      for (std::size_t i = 0; i < curves[k].size(); ++i) {
        if (BoxIndex::box_of(curves[k].points_of(i)).overlaps(box)) expected.emplace(k, i);
      }
    }
    CHECK(found == expected);
  }
}
