#include <algorithm>
#include <batten/core/bisect.hpp>
#include <functional>
#include <vector>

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

TEST_CASE("bisect_each agrees with the standard searches, also on repeated values") {
  const std::vector<double> values{0, 1, 1, 2, 4, 4, 4, 5, 7, 8, 8, 9, 9, 9, 9, 11, 12, 13};
  const std::vector<double> keys{4, -1, 9, 3, 13, 14, 0, 8.5};
  const double* const first = values.data();
  for (std::size_t begin = 0; begin < 4; ++begin) {
    for (std::size_t end = begin; end <= values.size(); ++end) {
      const std::size_t count = 1 + end % keys.size();
      std::vector<std::size_t> lower(count);
      std::vector<std::size_t> upper(count);
      batten::detail::bisect_each(first, begin, end, std::less<>{}, {keys.data(), count}, lower.data());
      batten::detail::bisect_each(first, begin, end, std::less_equal<>{}, {keys.data(), count}, upper.data());
      for (std::size_t k = 0; k < count; ++k) {
        CHECK(first + lower[k] == std::lower_bound(first + begin, first + end, keys[k]));
        CHECK(first + upper[k] == std::upper_bound(first + begin, first + end, keys[k]));
      }
    }
  }
}
