#pragma once

#include <batten/arcs/optimiser.hpp>

namespace batten::detail::arcs {

/// Tries a change at one joint of an optimiser's window, which it is given the number of. Returns whether to keep the
/// window as it then is.
using Change = FunctionRef<bool(std::size_t)>;

/// Offers each `stride`th joint in turn for a change, in a window of about `width` pieces. The path keeps the promise
/// throughout, since a window is either kept whole or dropped.
inline void sweep(const Polyline& line, Optimiser& optimiser, Chain& chain, std::size_t width, std::size_t stride,
                  Change change, bool may_stop = true) {
  const std::size_t before = (width + 1) / 2;
  const std::size_t after = width - before;
  if (line.closed() && chain.size() <= width + 2) {
    for (std::size_t turns = chain.size() - 1; turns > 0 && chain.size() > 2; --turns) {
      start_at(chain, 1, line.chords());
      optimiser.open(chain, true);
      if (turns % stride == 0 && change((chain.size() - 1) / 2)) chain = optimiser.window;
    }
    return;
  }
  // The joints that are done, then those of the window that are still to come. A loop goes on over its seam.
  Chain done{chain.front()};
  const std::size_t first_size = chain.size();
  std::size_t next = 1;
  std::size_t extra = line.closed() ? std::min(2 * before, chain.size() - width - 1) : 0;
  for (std::size_t centre = 1; !(may_stop && line.problem().should_stop());) {
    for (; done.size() <= centre + after && next < chain.size(); ++next) done.push_back(chain[next]);
    if (done.size() <= centre + after && extra > 0 && done.size() > extra + width) {
      chain = std::move(done);
      start_at(chain, extra, line.chords());
      centre -= extra;
      done = std::exchange(chain, {});
      extra = 0;
    }
    if (centre + 1 >= done.size()) break;
    const std::size_t first = centre - std::min(centre, before);
    const std::size_t end = std::min(centre + after + 1, done.size());
    optimiser.open(std::span(done).subspan(first, end - first), false);
    const std::size_t size = done.size();
    if (change(centre - first)) {
      done.erase(done.begin() + static_cast<std::ptrdiff_t>(first), done.begin() + static_cast<std::ptrdiff_t>(end));
      done.insert(done.begin() + static_cast<std::ptrdiff_t>(first), optimiser.window.begin(), optimiser.window.end());
    }
    centre += done.size() < size ? stride - 1 : stride;
  }
  for (; next < chain.size(); ++next) done.push_back(chain[next]);
  if (line.closed()) {
    // The first joint's piece may have changed since its copy at the end was made.
    const double site = done.back().site;
    done.back() = done.front();
    done.back().site = site;
  }
  chain = std::move(done);
  // The loop has become too short for its windows to pass the seam.
  if (extra > 0 && chain.size() < first_size) sweep(line, optimiser, chain, width, stride, change, may_stop);
}

}  // namespace batten::detail::arcs
