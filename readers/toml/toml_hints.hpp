#pragma once

#include <string>
#include <string_view>

namespace chladni {

/// The likely fix for a line that is not valid TOML, starting with a semicolon; empty if none is known.
std::string toml_hint(std::string_view line);

/// The number of the first line with a key of very many dotted parts, which would overflow the parser's
/// stack; or 0.
std::size_t line_of_deep_key(std::string_view text);

}  // namespace chladni
