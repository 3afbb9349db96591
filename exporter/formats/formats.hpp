// A database's modes, for other programs. See docs/workbench.md.
#pragma once

#include <ostream>

#include "body/modal_body.hpp"

namespace chladni {

void write_csv(const ModalBody& body, std::ostream& out);
/// `whole` adds the ports, the listeners and each mode's shape and level at them to what `info` prints.
void write_json(const ModalDatabase& database, const std::optional<SolveRecord>& record, bool whole,
                std::ostream& out);
/// These two throw InputError for a database without shapes.
void write_vtu(const ModalBody& body, std::ostream& out);
void write_uff(const ModalBody& body, std::ostream& out);
void write_faust(const ModalBody& body, std::ostream& out);

}  // namespace chladni
