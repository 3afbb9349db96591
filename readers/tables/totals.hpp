// Rows that only sum up the others.
#pragma once

#include <string>
#include <vector>

#include "readers/tables/records.hpp"

namespace chladni {

/// Takes out totals, averages and the like, which it knows by their labels or by their numbers. Adds a
/// warning for each, and for a last row that may be a total but is kept.
void remove_totals(std::vector<TableRecord>& rows, const std::string& file,
                   std::vector<std::string>& warnings);

}  // namespace chladni
