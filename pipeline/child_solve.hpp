// Solving in another process: the one program that links the solver, which a failure does not take us down
// with.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace chladni {

/// Replaces this process by chladni-solve, whose two hundred libraries the other commands should not wait
/// for.
[[noreturn]] void become_solver(std::vector<std::string> arguments);

/// Solves a model into a database, and returns the exit code, or 128 and a signal's number. With a `log`, the
/// solver's messages go there. It never joins an MPI job.
int solve_in_child(const std::filesystem::path& model, const std::filesystem::path& database, int threads,
                   const std::optional<std::filesystem::path>& log);

}  // namespace chladni
