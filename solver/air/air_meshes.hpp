// The boundary elements of a body and its lid: a few meshes, from a coarse one for long waves to the finest
// that is worth its cost, each with the modes' motion on it.
#pragma once

#include <string>

#include "model/model.hpp"
#include "solver/air/radiating_surface.hpp"
#include "solver/boundary/static_operators.hpp"

namespace chladni {

/// The band in which boundary elements give way to Rayleigh's integral.
struct Crossover {
  double from_hz = 0;
  double to_hz = 0;

  /// Of the boundary elements, from 1 down to 0.
  [[nodiscard]] double share(double frequency_hz) const;
};

struct AirMesh {
  BoundarySpace space;
  StaticOperators operators;
  double side_m = 0;
  Crossover crossover;  ///< Were this the finest mesh.
  BoundaryMotion motion{};
  /// [mode]: the integral of the square of what the mesh misses of its shape, on all wetted faces.
  std::vector<double> missed_square{};
};

class AirMeshes {
 public:
  AirMeshes(const RadiatingSurface& surface, const Air& air, const Workers& workers);

  /// From coarse to fine. There are none if the shape is too intricate.
  [[nodiscard]] const std::vector<AirMesh>& all() const { return meshes_; }
  [[nodiscard]] Crossover crossover() const {
    return meshes_.empty() ? Crossover{} : meshes_.back().crossover;
  }
  /// A sweep over the band takes many factorisations, so it does without the finest meshes.
  [[nodiscard]] const AirMesh& finest_swept() const { return meshes_[finest_swept_]; }
  /// The coarsest mesh for a mode's sound and for its shape, or else the finest.
  [[nodiscard]] std::size_t for_mode(std::size_t mode) const { return for_mode_[mode]; }
  /// Whether the body encloses air, which can resonate.
  [[nodiscard]] bool is_hollow() const { return is_hollow_; }
  /// The greatest width of the body and its lid, and the same with their image in the floor.
  [[nodiscard]] double span_m() const { return span_m_; }
  [[nodiscard]] double span_with_image_m() const { return span_with_image_m_; }
  /// The integral of the square of a mode's shape, on all wetted faces.
  [[nodiscard]] double square(std::size_t mode) const { return squares_[mode]; }
  [[nodiscard]] const std::vector<std::string>& caveats() const { return caveats_; }

 private:
  std::vector<AirMesh> meshes_;
  std::vector<std::size_t> for_mode_;
  std::size_t finest_swept_ = 0;
  bool is_hollow_ = false;
  double span_m_ = 0;
  double span_with_image_m_ = 0;
  std::vector<double> squares_;
  std::vector<std::string> caveats_;
};

/// With no more threads than the memory holds factorisations for.
Workers workers_for(const AirMesh& mesh, Workers workers);

}  // namespace chladni
