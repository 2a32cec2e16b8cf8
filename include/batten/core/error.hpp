#pragma once

#include <batten/core/floating.hpp>
#include <batten/core/phrase.hpp>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>

namespace batten {

/// Thrown for input that breaks a rule. The message names the field or point, its value and the
/// rule. A fit that only falls short does not throw: see `Status`. In a build without exceptions the message goes to
/// standard error and the program aborts, so call `check()` first.
class InvalidInput : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
  explicit InvalidInput(Remark remark) : std::invalid_argument(remark.text), remark_(std::move(remark)) {}

  /// The message, with the points and settings that it names.
  [[nodiscard]] Remark remark() const {
    return remark_.empty() ? Remark{Remark::Code::invalid_input, what()} : remark_;
  }

 private:
  Remark remark_;
};

namespace detail {

/// What stands for a `throw` in a build without exceptions.
[[noreturn]] BATTEN_COLD inline void abort_with(const char* message) {
  std::fprintf(stderr, "batten: %s\n", message);
  std::abort();
}

[[noreturn]] BATTEN_COLD inline void refuse(std::initializer_list<Phrase> phrases) {
#if BATTEN_HAS_EXCEPTIONS
  throw InvalidInput(compose(Code::invalid_input, phrases));
#else
  abort_with(join(phrases).c_str());
#endif
}

/// Does the work, and puts its subject, such as a file's name, before any complaint that is thrown.
template <std::invocable Work>
auto about([[maybe_unused]] std::string_view subject, const Work& work) {
#if BATTEN_HAS_EXCEPTIONS
  try {
    return work();
  } catch (const InvalidInput& error) {
    refuse({subject, ": ", error.remark()});
  }
#else
  return work();
#endif
}

/// Under -ffast-math a comparison with NaN may come out either way. A rule's message cites the values that it
/// compares, so there a NaN among its parts breaks it.
template <Printable Part>
BATTEN_INLINE bool hides_nan([[maybe_unused]] const Part& part) {
  if constexpr (assumes_finite && std::floating_point<Part>) return is_nan(static_cast<double>(part));
  return false;
}

/// Throws `InvalidInput` with the joined parts unless the rule holds.
template <Printable... Parts>
BATTEN_INLINE void require(bool holds, const Parts&... parts) {
  if constexpr (assumes_finite) holds = holds && !(hides_nan(parts) || ...);
  if (!holds) refuse({parts...});
}

/// Throws unless a setting lies in its range.
BATTEN_COLD inline void require_within(std::string_view field, double value, double least, double most) {
  require(value >= least && value <= most, Setting{field}, " is ", value, ": it must be from ", least, " to ", most);
}

}  // namespace detail
}  // namespace batten
