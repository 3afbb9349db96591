#pragma once

#include <string>

#include "body/modal_body.hpp"

namespace chladni {

/// The whole HTML page, for a database with at least one mode.
std::string report_page(const ModalBody& body);

/// "A plate of 5.2 kg, with 200 modes from 41 to 2100 Hz."
std::string one_line_summary(const ModalBody& body);

}  // namespace chladni
