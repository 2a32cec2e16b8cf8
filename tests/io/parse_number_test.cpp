#include <batten/core/error.hpp>
#include <batten/io/number/fallback.hpp>
#include <batten/io/parse_number.hpp>
#include <random>
#include <support/catch.hpp>

namespace {

using batten::detail::text;

struct Parsed {
  double value = 7;
  std::ptrdiff_t length = 0;
  std::errc error{};
};

/// One of the ways to read a number. Which of them `parse_number` takes depends on the platform.
struct Parser {
  std::from_chars_result (*read)(const char*, const char*, double&);

  Parsed operator()(const std::string& word) const {
    Parsed parsed;
    const auto [end, error] = read(word.data(), word.data() + word.size(), parsed.value);
    return {parsed.value, end - word.data(), error};
  }
};

Parser each_parser() {
  return GENERATE(Parser{batten::parse_number}, Parser{batten::detail::io::parse_without_charconv},
                  Parser{batten::detail::io::parse_by_strtod});
}

}  // namespace

TEST_CASE("a number is the double that the C library makes of it") {
  const Parser parse = each_parser();
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 100'000; ++trial) {
    std::string word = text(random() >> random() % 64, trial % 7 == 0 ? text(random()) : "");
    word.insert(random() % (word.size() + 1), ".");
    const int reach = trial % 3 == 0 ? 280 : 15;
    word += text('e', std::uniform_int_distribution(-reach, reach - 14)(random));
    if (parse(word).value != std::strtod(word.c_str(), nullptr)) FAIL(word);
  }
  for (int trial = 0; trial < 20'000; ++trial) {
    const auto value = std::bit_cast<double>(random());
    if (std::isfinite(value) && parse(text(value)).value != value) FAIL(text(value));
  }
}

TEST_CASE("a tie goes to the even double, and any later digit breaks it") {
  const Parser parse = each_parser();
  CHECK(parse("9007199254740993").value == 9007199254740992.0);
  CHECK(parse("9007199254740995").value == 9007199254740996.0);
  CHECK(parse("9007199254740993.001").value == 9007199254740994.0);
  CHECK(parse("4503599627370496.5").value == 4503599627370496.0);
  CHECK(parse("9007199254740993." + std::string(2000, '0') + '1').value == 9007199254740994.0);
  CHECK(parse("4.9e-324").value == std::numeric_limits<double>::denorm_min());
  CHECK(parse("1.7976931348623157e308").value == std::numeric_limits<double>::max());
  CHECK(std::signbit(parse("-0").value));
}

TEST_CASE("a number ends where from_chars ends it") {
  const Parser parse = each_parser();
  for (const auto& [word, length] :
       {std::pair{"1e", 1}, {"1e+", 1}, {"1.e2x", 4}, {".5.5", 2}, {"0x10", 1}, {"1,5", 1}, {"-INF", 4}, {"nan", 3}}) {
    CAPTURE(word);
    CHECK(parse(word).length == length);
  }
  for (const char* const word : {"", "-", ".", "+1", " 1", "e5", "-.e1", "in"}) {
    CAPTURE(word);
    CHECK((parse(word).error == std::errc::invalid_argument && parse(word).length == 0 && parse(word).value == 7));
  }
  for (const char* const word : {"1e309", "1e-400", "1e99999999999999999999999"}) {
    CAPTURE(word);
    CHECK((parse(word).error == std::errc::result_out_of_range && parse(word).value == 7));
  }
  CHECK(parse("0e99999999999999999999999").value == 0);
}

#if BATTEN_HAS_FROM_CHARS
TEST_CASE("any jumble of the characters of numbers is read as from_chars reads it") {
  const Parser parse = each_parser();
  const Parser standard{
      [](const char* first, const char* last, double& value) { return std::from_chars(first, last, value); }};
  const std::array parts{"0", "1", "25", "400", ".",     ",",   "-", "+", "e",
                         "E", "x", " ",  "inf", "inity", "NaN", "(", ")"};
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 100'000; ++trial) {
    std::string word;
    for (int k = 0; k <= trial % 7; ++k) word += parts[random() % parts.size()];
    const Parsed own = parse(word);
    const Parsed theirs = standard(word);
    const bool same_value = own.value == theirs.value || (std::isnan(own.value) && std::isnan(theirs.value));
    if (!same_value || own.length != theirs.length || own.error != theirs.error) FAIL(word);
  }
}
#endif
