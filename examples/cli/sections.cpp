#include "sections.hpp"

#include <filesystem>
#include <map>

#include "text.hpp"

namespace cli {
namespace {

void append(Input& all, const Input& input) {
  batten::PointTable& table = all.table;
  const batten::PointTable& own = input.table;
  require(own.points.cols() == table.points.cols(), input.name, " has ", own.points.cols(),
          " coordinates, and the first file has ", table.points.cols());
  require(input.unit == all.unit && input.from_svg == all.from_svg, input.name,
          ": sections must come from files of one kind, with one unit");
  const std::size_t rows = table.outlines.size();
  const std::size_t first = rows == 0 ? 0 : std::ranges::max(table.outlines) + 1;
  table.points.conservativeResize(table.points.rows() + own.points.rows(), Eigen::NoChange);
  table.points.bottomRows(own.points.rows()) = own.points;
  table.lines.insert(table.lines.end(), own.lines.begin(), own.lines.end());
  table.outlines.resize(table.lines.size(), first);
  for (std::size_t i = 0; i < own.outlines.size(); ++i) table.outlines[rows + i] += own.outlines[i];
  table.extra.resize(own.extra.size());
  for (std::size_t k = 0; k < own.extra.size(); ++k)
    table.extra[k].insert(table.extra[k].end(), own.extra[k].begin(), own.extra[k].end());
  for (const std::size_t row : input.corners) all.corners.push_back(rows + row);
  if (input.loops && !all.loops) all.loops.emplace();
  for (const std::size_t loop : input.loops.value_or(std::vector<std::size_t>())) {
    if (all.loops) all.loops->push_back(first + loop);
  }
  all.name += (rows == 0 ? "" : ", ") + std::filesystem::path(input.name).filename().string();
}

}  // namespace

Input as_sections(const std::vector<Input>& inputs) {
  if (inputs.size() == 1) return inputs.front();
  Input all{.from_svg = inputs.front().from_svg, .unit = inputs.front().unit};
  all.table.points.resize(0, inputs.front().table.points.cols());
  for (const Input& input : inputs) append(all, input);
  return all;
}

std::vector<std::size_t> landmarks_in(const Input& sections, const std::vector<std::vector<std::size_t>>& lists) {
  if (lists.empty()) return {};
  const batten::PointTable& table = sections.table;
  std::map<std::size_t, std::vector<std::size_t>> rows;
  for (std::size_t i = 0; i < table.lines.size(); ++i)
    rows[table.outlines.empty() ? 0 : table.outlines[i]].push_back(i);
  require(lists.size() == rows.size(), "give --landmarks once for each section: there are ",
          counted(rows.size(), "section"), ", and it is given ", counted(lists.size(), "time"));
  std::vector<std::size_t> found;
  for (const auto& [section, own] : rows) {
    for (const std::size_t point : lists.at(section)) {
      require(point < own.size(), "--landmarks names point ", point, " of section ", section,
              ", whose points are 0 to ", own.size() - 1);
      found.push_back(own[point]);
    }
  }
  return found;
}

}  // namespace cli
