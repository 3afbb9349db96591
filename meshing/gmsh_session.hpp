#pragma once

#include <gmsh.h>

#include <mutex>

namespace chladni {

/// Gmsh is one global state.
class GmshSession {
 public:
  GmshSession() : lock_(mutex()) {
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    // Gmsh meshes inside an OpenMP region, from which an exception would end the process.
    gmsh::option::setNumber("General.AbortOnError", 0);
  }
  ~GmshSession() { gmsh::finalize(); }
  GmshSession(const GmshSession&) = delete;
  GmshSession& operator=(const GmshSession&) = delete;

 private:
  static std::mutex& mutex() {
    static std::mutex shared;
    return shared;
  }
  std::lock_guard<std::mutex> lock_;
};

}  // namespace chladni
