// What the program chladni-cad writes, and the reader takes from it. Both come from one build.
#pragma once

#include <string>
#include <string_view>

#include "readers/solids/solid_file.hpp"

namespace chladni {

struct CadAnswer {
  SolidFile solid;
  std::string complaint{};  ///< Empty if the file was read. Its "{}" stands for the first mark.
  std::vector<Vec3> marks{};
};

std::string encode_answer(CadAnswer answer);
/// Empty if the bytes end early.
std::optional<CadAnswer> decode_answer(std::string_view bytes);

}  // namespace chladni
