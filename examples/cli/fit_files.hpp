#pragma once

#include <batten/io/document.hpp>
#include <batten/request.hpp>

#include "input.hpp"

namespace cli {

/// Fits the files' requests, and makes one document of them. What is said of a point gets its line.
batten::Document fit_files(const std::vector<Input>& inputs, const std::function<batten::Answer()>& fit);

}  // namespace cli
