#pragma once

#include <cstddef>
#include <string>

#include "body/modal_body.hpp"

namespace chladni {

/// A body in space with its modes and its points, as the JSON that report/scene/scene.js describes. The modes
/// take about so many bytes before they are encoded. Empty for a body of which no geometry is known.
std::string scene_data(const ModalBody& body, std::size_t bytes);

}  // namespace chladni
