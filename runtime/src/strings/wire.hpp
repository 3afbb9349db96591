// One string of a lute in the modal form of course.hpp, with a length and a tension that change as it sounds.
//
// Its partials always end at one frequency. The bridge then meets the same impedance within a block wherever
// the string is stopped, so one solution of the coupling serves all notes.
#pragma once

#include "chladni/lute.hpp"
#include "dsp/wire_kernels.hpp"
#include "strings/bridge_receptance.hpp"
#include "strings/course.hpp"

namespace chladni {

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
  [[nodiscard]] double top_hz() const { return top_hz_; }
  [[nodiscard]] double rate_hz() const { return rate_hz_; }
  [[nodiscard]] double impedance_kg_s() const { return std::sqrt(tension_n_ * string_.linear_density_kg_m); }
  [[nodiscard]] std::size_t partials() const { return sounding_; }

  /// The mean displacement over a width, for a unit d of each partial. Nothing beyond the sounding length.
  void shape_at(double from_bridge_m, double width_m, Partials& shape) const;
  /// The displacement under one shape a sample after a unit force on another.
  [[nodiscard]] float compliance(const Partials& a, const Partials& b) const;
  /// The displacement under a shape, now and a sample ago.
  [[nodiscard]] float feel(std::size_t plane, const Partials& shape) const {
    return kernels_.dot(shape, planes_[plane].d, planes_[plane].count);
  }
  [[nodiscard]] float stride(std::size_t plane, const Partials& shape) const {
    return kernels_.dot(shape, planes_[plane].v, planes_[plane].count);
  }

  /// The force on the bridge is this reading, less `stiffness` times the bridge's displacement.
  [[nodiscard]] const Partials& pull() const { return pull_; }
  [[nodiscard]] float stiffness() const { return stiffness_; }

  void swing(std::size_t plane, const Samples& bridge, Shapes readings, Samples* out) {
    kernels_.swing(planes_[plane], bridge, readings, out);
    bridge_m_[plane] = bridge.back();
  }
  void amend(std::size_t plane, const Samples& bridge, Samples& out) {
    kernels_.amend(planes_[plane], bridge, pull_, out);
    bridge_m_[plane] += bridge.back();
  }
  void step(std::size_t plane, float bridge) { kernels_.step(planes_[plane], bridge_m_[plane] = bridge); }
  void push(std::size_t plane, const Partials& shape, float force_n) {
    kernels_.push(planes_[plane], shape, mobility_, force_n);
  }
  /// The string has been moving towards the neck at its far end, which now stops.
  void land(double speed_m_s);

  void silence();
  /// Given the bridge's displacement now and a sample ago.
  [[nodiscard]] double energy_j(std::size_t plane, double now_m, double before_m) const;

 private:
  [[nodiscard]] std::size_t partials_below_top(double stiffness) const;
  void set_partials(double stiffness);
  void intone();
  void keep_energy(const Partials& former_pull, const Partials& former_mobility, std::size_t count);

  WireKernels kernels_;
  LuteString string_;
  double rate_hz_;
  double top_hz_;
  float side_share_;
  std::array<Yielding, kPlanes> yielding_;
  Grip grip_;
  double length_m_ = 0;
  double pitch_hz_ = 0;
  double tension_n_ = 0;
  std::size_t sounding_ = 0;
  float stiffness_ = 0;
  std::array<Swinging, kPlanes> planes_{};
  std::array<float, kPlanes> bridge_m_{};  // Where a partial that comes into the band is at rest.
  Partials pull_{};
  Partials mobility_{};
};

}  // namespace chladni
