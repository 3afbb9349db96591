#pragma once

#include "body/modal_body.hpp"

namespace chladni {

/// The size, the mass and the table of modes, for people to read.
void print_summary(const ModalBody& body);

}  // namespace chladni
