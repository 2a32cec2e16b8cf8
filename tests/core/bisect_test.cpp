#include <algorithm>
#include <batten/core/bisect.hpp>

#include "support/catch.hpp"

TEST_CASE("bisect finds the border in every short range, and looks at nothing outside it") {
  for (std::size_t begin = 0; begin < 4; ++begin) {
    for (std::size_t end = begin; end < 20; ++end) {
      for (std::size_t border = 0; border < 22; ++border) {
        bool is_inside = true;
        const std::size_t found = batten::detail::bisect(begin, end, [&](std::size_t i) {
          is_inside = is_inside && i >= begin && i < end;
          return i < border;
        });
        CHECK((is_inside && found == std::clamp(border, begin, end)));
      }
    }
  }
}
