#pragma once

// Setters that store a flag's value in a variable, which must outlive them.

#include <algorithm>
#include <batten/core/options.hpp>
#include <batten/io/parse_number.hpp>
#include <charconv>
#include <utility>

#include "text.hpp"
#include "usage.hpp"

namespace cli {

using batten::parse_number;

template <std::integral T>
std::from_chars_result parse_number(const char* first, const char* last, T& value) {
  return std::from_chars(first, last, value);
}

template <Printable T>
T value_of(const std::string& word) {
  if constexpr (std::same_as<T, std::string>) {
    return word;
  } else {
    T value{};
    const char* const last = word.data() + word.size();
    const auto [end, error] = parse_number(word.data() + (word.starts_with('+') ? 1 : 0), last, value);
    require(error != std::errc::result_out_of_range, '"', word, "\" is out of range");
    require(error == std::errc() && end == last, '"', word, "\" is not a ",
            std::is_floating_point_v<T> ? "number, such as 0.5 or 1e-3" : "whole number",
            std::is_unsigned_v<T> ? " of 0 or more" : "");
    return value;
  }
}

inline Setter into(bool& target) {
  return [&target](const std::string&) { target = true; };
}

template <Printable T>
Setter into(T& target) {
  return [&target](const std::string& word) { target = value_of<T>(word); };
}

template <Printable T>
Setter into(std::optional<T>& target) {
  return [&target](const std::string& word) { target = value_of<T>(word); };
}

/// For a list with commas between its values.
template <Printable T>
Setter into(std::vector<T>& target) {
  return [&target](const std::string& list) {
    for (std::size_t from = 0; from <= list.size();) {
      const std::size_t to = std::min(list.find(',', from), list.size());
      target.push_back(value_of<T>(list.substr(from, to - from)));
      from = to + 1;
    }
  };
}

/// For a flag that repeats: each word whole, commas and all.
inline Setter onto(std::vector<std::string>& target) {
  return [&target](const std::string& word) { target.push_back(word); };
}

/// For one of a few named values.
template <std::copyable T>
Setter one_of(T& target, std::vector<std::pair<std::string, T>> choices) {
  return [&target, choices = std::move(choices)](const std::string& word) {
    std::string names;
    for (const auto& [name, value] : choices) {
      if (name == word) {
        target = value;
        return;
      }
      names += (names.empty() ? "" : ", ") + name;
    }
    throw batten::InvalidInput(text('"', word, "\" is not one of ", names));
  };
}

inline Flag effort_flag(batten::Effort& effort) {
  using batten::Effort;
  return {"--effort", "fast|normal|best",
          one_of(effort, {{"fast", Effort::fast}, {"normal", Effort::normal}, {"best", Effort::best}}),
          "Less time, or fewer control points (default normal)"};
}

inline Flag fewest_flag(batten::Fewest& fewest) {
  using batten::Fewest;
  return {"--fewest", "WHAT",
          one_of(fewest, {{"control-points", Fewest::control_points}, {"segments", Fewest::segments}}),
          "control-points (default), or segments: Bezier segments that share only their tangents"};
}

inline Flag norm_flag(batten::Norm& norm) {
  using batten::Norm;
  return {"--norm", "max|rms|mean", one_of(norm, {{"max", Norm::max}, {"rms", Norm::rms}, {"mean", Norm::mean}}),
          "Which measure of the distances T bounds (default max)"};
}

}  // namespace cli
