// Drawings as SVG.
#pragma once

#include <string>

#include "body/modal_body.hpp"

namespace chladni {

std::string sketch_svg(const Sketch& sketch);

/// The mesh that a body was solved on; empty if it has no surface.
std::string sketch_mesh(const ModalBody& body);

}  // namespace chladni
