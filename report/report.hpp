// The page of one body, and the sections and drawings that other pages share with it.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "report/page.hpp"

namespace chladni {

std::string sketch_svg(const Sketch& sketch);

/// The mesh that a body was solved on; empty if it has no surface.
std::string sketch_mesh(const ModalBody& body);

/// Mobility, modal density, radiation efficiency, directivity and decay.
void add_curves(Page& page, const std::vector<const ModalBody*>& databases);

/// A few notes of each database's instrument, or a tap on the bare body. The notes share one scale, as do the
/// taps.
void add_sounds(Page& page, const std::vector<const ModalBody*>& databases);

/// The whole HTML page, for a database with at least one mode.
std::string report_page(const ModalBody& body);

/// "A plate of 5.2 kg, with 200 modes from 41 to 2100 Hz."
std::string one_line_summary(const ModalBody& body);

}  // namespace chladni
