#include "instruments/piano/piano_strings.hpp"

#include <algorithm>
#include <cstring>

namespace chladni {
namespace {

constexpr int kNoCourse = -1;
// Moving a damper rewrites its panel, and half a millisecond is soon enough.
constexpr std::size_t kBlocksBetweenDamperMoves = 4;

// Between a panel's block and its columns of a [sample][key] array.
void scatter(const TileBlock& block, std::size_t panel, Floats& keys) {
  for (std::size_t n = 0; n < kBlock; ++n)
    std::memcpy(&keys[n * (keys.size() / kBlock) + panel * kLanes], block[n].data(), sizeof(Tile));
}

void gather(const Floats& keys, std::size_t panel, TileBlock& block) {
  for (std::size_t n = 0; n < kBlock; ++n)
    std::memcpy(block[n].data(), &keys[n * (keys.size() / kBlock) + panel * kLanes], sizeof(Tile));
}

}  // namespace

PianoStrings::PianoStrings(std::vector<Course> courses, const BodyModes& body, bool longitudinal,
                           const Kernels& kernels)
    : kernels_(kernels),
      rate_hz_(body.rate_hz),
      courses_(std::move(courses)),
      coupling_(body, courses_, kernels),
      key_forces_(kBlock * round_up(courses_.size(), kLanes)),
      key_displacement_(key_forces_.size()),
      force_alone_(kBlock * round_up(body.ports(), kLanes)) {
  course_of_key_.fill(kNoCourse);
  for (std::size_t i = 0; i < courses_.size(); ++i)
    course_of_key_.at(courses_[i].key.key) = static_cast<int>(i);
  for (std::size_t first = 0; first < courses_.size(); first += kLanes) {
    panels_.emplace_back(std::span(courses_).subspan(first, std::min(kLanes, courses_.size() - first)),
                         rate_hz_, longitudinal);
  }
}

void PianoStrings::apply(const Event& event, std::size_t offset) {
  action_.apply(event);
  if (event.type != Event::Type::kKeyDown || !has_key(event.key)) return;
  const std::size_t course = course_of_key_[event.key];
  StringPanel& panel = panels_[course / kLanes];
  panel.set_damper(course % kLanes, 0);
  if (event.value > 0)
    panel.strike(course % kLanes, offset, hammer_speed_m_s(event.value, courses_[course].key.hammer_mass_kg),
                 action_.soft_pedal());
}

void PianoStrings::move_dampers() {
  action_.advance(kBlocksBetweenDamperMoves * kBlock / rate_hz_);
  for (std::size_t i = 0; i < courses_.size(); ++i)
    panels_[i / kLanes].set_damper(i % kLanes, action_.damper(courses_[i].key.key));
}

void PianoStrings::step(const float* displacement_alone, float* forces) {
  if (blocks_++ % kBlocksBetweenDamperMoves == 0) move_dampers();
  for (std::size_t i = 0; i < panels_.size(); ++i) scatter(panels_[i].force_alone(kernels_), i, key_forces_);
  std::copy_n(forces, force_alone_.size(), force_alone_.begin());
  coupling_.add_to_ports(key_forces_.data(), force_alone_.data());
  coupling_.solve(displacement_alone, force_alone_.data(), key_displacement_.data());
  TileBlock bridge{};
  TileBlock force{};
  for (std::size_t i = 0; i < panels_.size(); ++i) {
    gather(key_displacement_, i, bridge);
    panels_[i].step(kernels_, bridge, force);
    scatter(force, i, key_forces_);
  }
  coupling_.add_to_ports(key_forces_.data(), forces);
}

void PianoStrings::silence() {
  for (StringPanel& panel : panels_) panel.reset();
}

void PianoStrings::reset() {
  silence();
  action_ = {};
  blocks_ = 0;
}

bool PianoStrings::has_key(int key) const {
  return key >= 0 && key < std::ssize(course_of_key_) && course_of_key_[key] != kNoCourse;
}

std::size_t PianoStrings::modes() const {
  std::size_t count = 0;
  for (const Course& course : courses_) count += course.partials.size();
  return count;
}

double PianoStrings::energy_j(const BodyModes& body, const std::vector<double>& now,
                              const std::vector<double>& before) const {
  double energy = 0;
  for (std::size_t i = 0; i < courses_.size(); ++i) {
    energy += panels_[i / kLanes].energy_j(i % kLanes, body.under_key(i, now), body.under_key(i, before));
  }
  return energy;
}

}  // namespace chladni
