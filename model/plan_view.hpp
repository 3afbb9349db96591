#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

/// The half that is drawn lies on its left.
struct MirrorLine {
  Vec2 from;
  Vec2 to;
};

/// How a drawing was understood, or where a shape is at fault, for a picture. All is in the drawing's own
/// units.
struct PlanView {
  enum class Role { kBody, kCandidate, kFrame, kHole, kInner, kOutside };

  struct Figure {
    std::size_t number = 0;
    Role role = Role::kOutside;
    Polyline outline;
    std::vector<std::string> layers;
    std::string verdict;  ///< Such as "the body" or "no hole: purfling".
  };

  std::string origin;  ///< The place in the model that it belongs to.
  std::filesystem::path file{};
  std::vector<Polyline> lines{};
  std::vector<Figure> figures{};
  Polyline marks{};  ///< Gaps and faults.
  std::optional<double> unit_m{};
  std::optional<MirrorLine> mirror{};
  std::string direction{};  ///< That from which a solid is seen.
  bool is_plain =
      false;  ///< Whether all of it was taken as it is drawn, so that a picture would tell nothing.
};

}  // namespace chladni
