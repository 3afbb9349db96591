// The lines of a DXF file as it stores them: in space, and in blocks that others insert.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "readers/drawings/drawing.hpp"
#include "readers/drawings/plane.hpp"

namespace chladni {

/// Names of blocks and layers are looked up in lower case, as DXF ignores it.
struct DxfBlocks {
  struct Style {
    std::string layer;
    std::string linetype;
  };
  struct Line {
    SpaceLine points;
    Style style;
  };
  struct Insert {
    std::string block;
    Style style;
    Eigen::Affine3d place;
  };
  struct Block {
    Eigen::Vector3d base = Eigen::Vector3d::Zero();
    std::vector<Line> lines;
    std::vector<Insert> inserts;
  };
  struct Layer {
    bool off = false;
    bool frozen = false;
    std::string linetype;
  };

  std::string file;
  std::map<std::string, Block> blocks;  ///< The drawing itself has the empty name.
  std::map<std::string, Layer> layers;
  std::size_t points = 0;

  /// Throws InputError once they pass the limit.
  void count(std::size_t more_points);
  /// Every line in its place, seen square on to the drawing's plane.
  Drawing assemble();
};

}  // namespace chladni
