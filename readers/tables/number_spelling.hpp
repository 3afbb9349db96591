// Other ways in which the numbers of a table are typed.
#pragma once

#include <string>

namespace chladni {

/// The full-width digits and signs of East Asian keyboards, as ASCII.
std::string with_narrow_digits(std::string text);

/// "1'400" as "1400". Only an apostrophe, or a blank that does not break, is sure to lie within one number.
std::string without_grouping(std::string cell);

/// 0.125" as 0.125 in.
std::string with_inch_spelled(std::string text);

}  // namespace chladni
