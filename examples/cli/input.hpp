#pragma once

#include <batten/io/point_table.hpp>

#include "usage.hpp"

namespace cli {

/// The flag --columns.
Flag columns_flag(batten::ReadOptions& options);

/// The flag --decimal.
Flag decimal_flag(batten::ReadOptions& options);

/// What messages call a file: "-" is standard input.
std::string name_of(const std::string& file);

/// The points of a file, or of standard input for "-". Passes the reader's notes on to the user.
batten::PointTable read_input(const std::string& file, const batten::ReadOptions& options);

}  // namespace cli
