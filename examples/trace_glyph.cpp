// Traces the outline of a letter: straight stems and sharp serifs in one spline, as a path for an editor.
//
//     example-trace_glyph [OUTLINE.csv]

#include <batten/fit.hpp>
#include <batten/io/read_points.hpp>
#include <batten/io/save.hpp>
#include <iostream>

int main(int argc, char** argv) try {
  const batten::PointTable outline = batten::read_points(argc > 1 ? argv[1] : BATTEN_DATA_DIR "/serif-S.csv");

  // The font has 1000 units to the em, so one unit is too little to see.
  const batten::Options options{.tolerance = 1, .closed = true, .constraints = {.corner_angle = 30}};
  const auto result = batten::fit(outline.points.leftCols<2>(), options);

  batten::save("glyph.svg", {.curves = {result.curve}}, {.plain = true});
  std::cout << "glyph.svg: " << result.report.points << " points as " << result.curve.size()
            << " control points, within " << result.report.max_error << " units\n";
  return result.ok() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
