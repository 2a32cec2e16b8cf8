// Any bytes give a document or InvalidInput. A document reads back the same, and every writer takes it.

#include <batten/io/json.hpp>
#include <batten/io/save.hpp>
#include <cstdint>
#include <cstdlib>
#include <sstream>

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::istringstream in(std::string(data, data + size));
  try {
    const batten::Document document = batten::read_json(in);
    std::stringstream first;
    std::stringstream second;
    batten::write_json(first, document);
    batten::write_json(second, batten::read_json(first));
    if (first.str() != second.str()) std::abort();
    batten::write_picture(second, document);
    batten::write_svg(second, document);
    batten::write_dxf(second, document);
    batten::write_csv(second, document);
  } catch (const batten::InvalidInput&) {
  }
  return 0;
}
