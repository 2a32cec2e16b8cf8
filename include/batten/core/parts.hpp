#pragma once

#include <batten/core/error.hpp>
#include <batten/core/report.hpp>

// What several fits say, as one report.

namespace batten::detail {

/// One of several fits that make up a result, such as an outline that is fitted alone.
struct Part {
  std::string name;   // What messages call it, if anything.
  std::size_t first;  // The number of its first point, through all the parts.
};

/// How a text counts the points that it names.
enum class Counting { within_part, through_all };

/// What a part said, as one who sees all the parts must hear it.
BATTEN_COLD inline Remark said_by(const Part& part, const Remark& said, Counting counting = Counting::through_all) {
  const auto shifted = [&](std::size_t point) { return part.first + point; };
  Remark out = counting == Counting::through_all ? renumbered(said, shifted) : said;
  if (counting == Counting::within_part) {
    for (std::size_t& point : out.points) point = shifted(point);
    for (Remark::Mention& mention : out.mentions) {
      if (mention.point != Remark::Mention::no_point) mention.point = shifted(mention.point);
    }
  }
  return remark(said.code, part.name, part.name.empty() ? "" : ": ", out);
}

/// The status is that of the first part that fell short.
BATTEN_COLD inline void add_report(Report& total, const Report& own, const Part& part,
                                   Counting counting = Counting::through_all) {
  if (total.status == Status::ok && own.status != Status::ok) {
    total.status = own.status;
    set_cause(total, said_by(part, own.cause, counting));
  }
  total.promise_kept = total.promise_kept && own.promise_kept;
  total.max_bulge = std::max(total.max_bulge, own.max_bulge);
  add_errors(total, own, part.first);
  for (const Remark& note : own.remarks) {
    total.remarks.push_back(said_by(part, note, counting));
    total.notes.push_back(total.remarks.back().text);
  }
  for (const std::size_t point : own.noted_points) total.noted_points.push_back(part.first + point);
  for (const std::size_t point : own.outliers) total.outliers.push_back(part.first + point);
}

/// Does the work, and passes any complaint through `change`.
template <std::invocable Work, std::invocable<const Remark&> Change>
auto complaining_as([[maybe_unused]] const Change& change, const Work& work) {
#if BATTEN_HAS_EXCEPTIONS
  try {
    return work();
  } catch (const InvalidInput& error) {
    throw InvalidInput(change(error.remark()));
  }
#else
  return work();
#endif
}

/// The same for the work of one part.
template <std::invocable Work>
auto as_part(const Part& part, const Work& work, Counting counting = Counting::through_all) {
  return complaining_as([&](const Remark& said) { return said_by(part, said, counting); }, work);
}

}  // namespace batten::detail
