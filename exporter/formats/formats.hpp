// Modes for other programs, and the results of an analysis.
#pragma once

#include <ostream>

#include "analysis/bodies.hpp"
#include "body/modal_body.hpp"

namespace chladni {

void write_csv(const ModalBody& body, std::ostream& out);
/// `whole` adds the ports, the listeners and each mode's shape and level at them to what `info` prints.
void write_json(const ModalBody& body, bool whole, std::ostream& out);
/// These two throw InputError for a database without shapes.
void write_vtu(const ModalBody& body, std::ostream& out);
/// Returns its warnings.
std::vector<std::string> write_uff(const ModalBody& body, std::ostream& out);
void write_faust(const ModalBody& body, std::ostream& out);

/// What `info` gives of the database, and what else the analysis found.
void write_analysis_json(const ModalBody& body, const std::optional<Tone>& tone,
                         const ResponseFindings& findings, std::ostream& out);

/// A row for each mode, which `fit` and `calibrate` read. With `aligned`, it is padded for people, under
/// comments.
void write_analysis_table(const ModalBody& body, const std::optional<Tone>& tone,
                          const ResponseFindings& findings, bool aligned, std::ostream& out);

}  // namespace chladni
