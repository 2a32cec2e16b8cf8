#pragma once

// What the formats that can be simplified have in common.

#include <batten/core/monitor.hpp>
#include <batten/io/local_plane.hpp>

namespace batten::detail::simplify {

/// New text for a part of the file.
struct Edit {
  std::string_view old;
  std::string text;
};

/// What is asked for one file, and what is done to it.
struct Job {
  double tolerance;
  bool in_metres;
  int threads;
  Monitor& monitor;
  std::vector<Edit> edits{};
  std::size_t nodes_before = 0;
  std::size_t nodes_after = 0;
  std::vector<Remark> notes{};

  /// The source with the edits, which must view it and not overlap.
  std::string applied_to(std::string_view source) {
    std::sort(edits.begin(), edits.end(), [](const Edit& a, const Edit& b) { return a.old.data() < b.old.data(); });
    std::string out;
    const char* done = source.data();
    for (const Edit& edit : edits) {
      out.append(done, edit.old.data()).append(edit.text);
      done = edit.old.data() + edit.old.size();
    }
    return out.append(done, source.data() + source.size());
  }
};

/// At most so many metres are in a degree of longitude, and in one of latitude, anywhere in a box of degrees.
inline Vec<2> metres_in_degree(const Bounds<2>& box) {
  using namespace earth;
  const auto stretch = [](double latitude) {
    return 1 / std::sqrt(1 - (1 - squash) * std::pow(std::sin(latitude * degree), 2));
  };
  const double lowest = box.clamp({0, 0}).y();
  const double highest = std::max(std::abs(box.min.y()), std::abs(box.max.y()));
  return radius * degree * Vec<2>{std::cos(lowest * degree) * stretch(lowest), squash * std::pow(stretch(highest), 3)};
}

}  // namespace batten::detail::simplify
