#include "wording.hpp"

#include <algorithm>
#include <map>

#include "text.hpp"

namespace cli {

void as_flag(batten::Remark::Wording& wording) {
  // Every other flag is its setting's name, with dashes.
  static const std::map<std::string, std::string> flags{{"", ""},
                                                        {"auto_tolerance", "--tolerance auto"},
                                                        {"obstacles", "--avoid"},
                                                        {"split_at_gaps", "--split gaps"},
                                                        {"keep_shape = false", "--any-shape"},
                                                        {"GraphRequest", "batten graph"},
                                                        {"ReadOptions::columns", "--columns"},
                                                        {"decimal_mark", "--decimal"},
                                                        {"decimal_mark = '.'", "--decimal point"},
                                                        {"decimal_mark = ','", "--decimal comma"},
                                                        {"split =", "--split"},
                                                        {"split = \"blank\"", "--split blank"},
                                                        {"DxfOptions::edges", "--edges"}};
  const auto found = flags.find(wording.setting);
  std::ranges::replace(wording.setting, '_', '-');
  wording.setting = found != flags.end() ? found->second : "--" + wording.setting;
}

void add_line(batten::Remark::Wording& wording, const std::vector<std::size_t>& lines) {
  if (wording.point < lines.size() && lines[wording.point] > 0)
    wording.rest += text(" (line ", lines[wording.point], ')');
}

}  // namespace cli
