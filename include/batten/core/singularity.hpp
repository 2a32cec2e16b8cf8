#pragma once

#include <string_view>

namespace batten {

/// How a zero set behaves at a point where the gradient vanishes.
enum class Singularity {
  crunode,  ///< Two branches cross.
  acnode,   ///< An isolated point.
  cusp,     ///< Two half branches end with one tangent.
  tacnode,  ///< Two branches touch.
  higher,   ///< Any other kind, such as a triple point.
};

/// The enumerator's name, as files and the program spell it.
constexpr std::string_view to_string(Singularity kind) {
  switch (kind) {
    case Singularity::crunode: return "crunode";
    case Singularity::acnode: return "acnode";
    case Singularity::cusp: return "cusp";
    case Singularity::tacnode: return "tacnode";
    case Singularity::higher: return "higher";
  }
  return "unknown";
}

}  // namespace batten
