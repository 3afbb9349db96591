#pragma once

namespace chladni {

/// The least of the machine's memory, the control group's limit and the limit on the address space.
double usable_memory_bytes();

}  // namespace chladni
