// Any bytes give finite points or InvalidInput. The first byte chooses the options.

#include <batten/io/read_points.hpp>
#include <sstream>

#include "fuzz/fuzz.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  batten::ReadOptions options;
  if (data[0] % 4 == 1) options.columns = {"3", "x"};
  if (data[0] % 4 == 2) options.extra_columns = {"1"};
  if (data[0] % 4 == 3) options.decimal_mark = ',';
  std::istringstream in(std::string(data + 1, data + size));
  return fuzz::unless_refused([&] {
    const batten::PointTable table = batten::read_points(in, options);
    fuzz::expect(table.points.cols() >= 2 && table.points.allFinite(), "finite points");
    fuzz::expect(table.points.rows() == std::ssize(table.lines), "a line for each point");
  });
}
