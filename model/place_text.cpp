#include "model/place_text.hpp"

#include <fmt/format.h>

namespace chladni {

std::string place_text(const Vec3& place, double size) {
  const double step = size > 0 && std::isfinite(size) ? std::pow(10, std::floor(std::log10(size)) - 4) : 1e-9;
  const auto rounded = [step](double value) { return step * std::round(value / step) + 0.0; };
  return fmt::format("({:.7g}, {:.7g}, {:.7g})", rounded(place[0]), rounded(place[1]), rounded(place[2]));
}

}  // namespace chladni
