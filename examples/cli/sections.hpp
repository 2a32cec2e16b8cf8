#pragma once

#include "input.hpp"

namespace cli {

/// The outlines of all the files, as the sections of one input.
Input as_sections(const std::vector<Input>& inputs);

/// The rows of that input, from a list of points for each section.
std::vector<std::size_t> landmarks_in(const Input& sections, const std::vector<std::vector<std::size_t>>& lists);

}  // namespace cli
