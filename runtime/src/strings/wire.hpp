// One string of a lute in the modal form of course.hpp, with a length and a tension that change as it sounds.
//
// Its partials always end at one frequency. The bridge then meets the same impedance within a block wherever
// the string is stopped, so one solution of the coupling serves all notes.
#pragma once

#include "chladni/lute.hpp"
#include "dsp/kernels.hpp"
#include "strings/bridge_receptance.hpp"
#include "strings/course.hpp"

namespace chladni {

inline constexpr std::size_t kMostPartials = 128;
/// A weight on each partial.
struct alignas(Tile) Partials : std::array<float, kMostPartials> {};

enum PlaneIndex : std::size_t { kNormal, kParallel, kPlanes };

/// What the left hand does.
struct Grip {
  double stop = 0;         ///< Semitones by shortening.
  double bend = 0;         ///< Semitones by tightening.
  double muting = 0;       ///< From 0 to 1.
  double softness = 0;     ///< Of the stopping point: 1 under a bare finger.
  bool under_bow = false;  ///< Its hair damps the plane that it does not drive.

  bool operator==(const Grip&) const = default;
};

class Wire {
 public:
  Wire(const LuteString& string, double rate_hz);

  /// The share of its port's motion that each plane has.
  [[nodiscard]] float share(std::size_t plane) const { return plane == kNormal ? 1 : side_share_; }
  /// One plane as the coupling sees it.
  [[nodiscard]] Course course(std::size_t plane) const;
  /// From now on, the first partials are put on their pitch in spite of the bridge.
  void tune_on(const BodyModes& body, std::size_t first_key);

  void hold(const Grip& grip);
  [[nodiscard]] const Grip& grip() const { return grip_; }
  [[nodiscard]] double length_m() const { return length_m_; }
  [[nodiscard]] double open_length_m() const { return string_.length_m; }
  [[nodiscard]] double pitch_hz() const { return pitch_hz_; }
  [[nodiscard]] double rate_hz() const { return rate_hz_; }
  [[nodiscard]] double impedance_kg_s() const { return std::sqrt(tension_n_ * string_.linear_density_kg_m); }

  /// The mean displacement over a width, for a unit d of each partial. Nothing beyond the sounding length.
  void shape_at(double from_bridge_m, double width_m, Partials& shape) const;
  /// The input for a unit force that is spread as a shape is. Under any shape, it is also the compliance
  /// within one sample.
  [[nodiscard]] Partials input_weights(const Partials& shape) const;
  [[nodiscard]] float under(const float* shape, const float* values) const {
    return kernels_.dot(shape, values, sounding_);
  }
  /// Under a shape, now or a sample ago.
  [[nodiscard]] float displacement_m(std::size_t plane, const float* shape, bool before = false) const {
    return under(shape, planes_[plane].d.data()) - (before ? under(shape, planes_[plane].v.data()) : 0);
  }

  /// The force on the bridge is the sum of these times d, less `stiffness` times the bridge's displacement.
  [[nodiscard]] const float* bridge_weights() const { return bridge_weights_.data(); }
  [[nodiscard]] float stiffness() const { return stiffness_; }

  // One plane in the kernels of the same names.
  void step_string(std::size_t plane, const Samples& bridge, Weights weights, Samples* readouts) {
    kernels_.step_string(planes_[plane], bridge, weights, readouts);
    bridge_m_[plane] = bridge.back();
  }
  void superpose(std::size_t plane, const Samples& bridge, Samples& readout) {
    kernels_.superpose(planes_[plane], bridge, bridge_weights(), readout);
    bridge_m_[plane] += bridge.back();
  }
  void step_free(std::size_t plane, float bridge, Weights weights, float* readouts) {
    kernels_.step_free(planes_[plane], bridge_m_[plane] = bridge, weights, readouts);
  }
  void add_force(std::size_t plane, const Partials& input_weights, float force_n) {
    kernels_.add_forces(planes_[plane], std::array{input_weights.data()}, &force_n, {}, 0);
  }
  /// The string has been moving towards the neck at its far end, which now stops.
  void land(double speed_m_s);

  void silence();
  /// Given its port's displacement now and a sample ago.
  [[nodiscard]] double energy_j(std::size_t plane, double now_m, double before_m) const;

 private:
  [[nodiscard]] std::size_t partials_below_top(double stiffness) const;
  void set_partials(double stiffness);
  void retune();
  void keep_energy(const Partials& former_weights, const Partials& former_gains, std::size_t count);

  Kernels kernels_ = best_kernels();
  LuteString string_;
  double rate_hz_;
  double top_hz_;
  float side_share_;
  std::array<BridgeReceptance, kPlanes> receptances_;
  Grip grip_;
  double length_m_ = 0;
  double pitch_hz_ = 0;
  double tension_n_ = 0;
  std::size_t sounding_ = 0;
  float stiffness_ = 0;
  std::array<Resonators, kPlanes> planes_{Resonators(kMostPartials), Resonators(kMostPartials)};
  std::array<float, kPlanes> bridge_m_{};  // Where a partial that comes into the band is at rest.
  Partials bridge_weights_{};
  Partials input_gains_{};  // spring / bridge weight
};

}  // namespace chladni
