// Everything of a piano but its board: the action, and every string, always coupled.
#include <cstring>

#include "instruments/action.hpp"
#include "instruments/instrument.hpp"
#include "instruments/piano/tuner.hpp"
#include "require.hpp"
#include "strings/coupling.hpp"
#include "strings/string_panel.hpp"

namespace chladni {
namespace {

class PianoStrings final : public Instrument {
 public:
  // The courses are the rows of `body.keys`.
  PianoStrings(std::vector<Course> courses, const BodyModes& body, bool longitudinal)
      : courses_(std::move(courses)),
        coupling_(body, courses_),
        action_(body.rate_hz),
        stride_(round_up(courses_.size(), kLanes)),
        key_forces_(kBlock * stride_),
        key_displacement_(kBlock * stride_),
        blocked_forces_(kBlock * round_up(body.ports(), kLanes)) {
    for (std::size_t i = 0; i < courses_.size(); ++i) course_of_key_.at(courses_[i].key.key) = i;
    for (std::size_t first = 0; first < courses_.size(); first += kLanes) {
      panels_.emplace_back(std::span(courses_).subspan(first, std::min(kLanes, courses_.size() - first)),
                           body.rate_hz, longitudinal);
    }
  }

  void apply(const Event& event, std::size_t sample) override {
    action_.apply(event);
    if (event.type != Event::Type::kKeyDown || !has_key(event.key)) return;
    const std::size_t course = *course_of_key_[event.key];
    StringPanel& panel = panels_[course / kLanes];
    panel.set_damper(course % kLanes, 0);
    if (event.value > 0)
      panel.strike(course % kLanes, sample,
                   hammer_speed_m_s(event.value, courses_[course].key.hammer_mass_kg), action_.soft_pedal());
  }

  void add_forces(const float* free_displacement, float* forces) override {
    const bool dampers_moved = action_.step();
    for (std::size_t i = 0; i < courses_.size() && dampers_moved; ++i)
      panels_[i / kLanes].set_damper(i % kLanes, action_.damper(courses_[i].key.key));
    for (std::size_t i = 0; i < panels_.size(); ++i) set_forces(i, panels_[i].blocked_force());
    std::copy_n(forces, blocked_forces_.size(), blocked_forces_.begin());
    coupling_.add_to_ports(key_forces_.data(), blocked_forces_.data());
    coupling_.solve(free_displacement, blocked_forces_.data(), key_displacement_.data());
    TileBlock bridge{};
    TileBlock force{};
    for (std::size_t i = 0; i < panels_.size(); ++i) {
      for (std::size_t n = 0; n < kBlock; ++n)
        std::memcpy(bridge[n].data(), &key_displacement_[n * stride_ + i * kLanes], sizeof(Tile));
      panels_[i].step(bridge, force);
      set_forces(i, force);
    }
    coupling_.add_to_ports(key_forces_.data(), forces);
  }

  void silence() override {
    for (StringPanel& panel : panels_) panel.reset();
  }

  void reset() override {
    silence();
    action_.reset();
  }

  [[nodiscard]] bool has_key(int key) const override { return course_of_key_[key].has_value(); }

  [[nodiscard]] double energy_j(BridgeMotion bridge) const override {
    double energy = 0;
    for (std::size_t i = 0; i < courses_.size(); ++i)
      energy += panels_[i / kLanes].energy_j(i % kLanes, bridge[i][0], bridge[i][1]);
    return energy;
  }

 private:
  void set_forces(std::size_t panel, const TileBlock& force) {
    for (std::size_t n = 0; n < kBlock; ++n)
      std::memcpy(&key_forces_[n * stride_ + panel * kLanes], force[n].data(), sizeof(Tile));
  }

  std::vector<Course> courses_;
  std::array<std::optional<std::size_t>, kKeysInChannel> course_of_key_{};
  std::vector<StringPanel> panels_;
  Coupling coupling_;
  Action action_;
  std::size_t stride_;
  Floats key_forces_;  // [sample][key], as is the next.
  Floats key_displacement_;
  Floats blocked_forces_;  // [sample][port]
};

std::unique_ptr<Instrument> mount_piano(const ModalDatabase& database, const PlayerSettings& settings,
                                        PreparedBody& prepared) {
  const CourseOptions options{settings.rate_hz, settings.both_polarisations};
  std::vector<Course> courses;
  std::vector<std::size_t> ports;
  for (const PianoKey& key : database.piano->keys) {
    const std::optional<std::size_t> port = database.find_key_port(key.key);
    if (!port || key.pitch_hz == 0 || key.pitch_hz > highest_mode_hz(settings.rate_hz)) continue;
    courses.push_back(make_course(key, 1, options));
    ports.push_back(*port);
  }
  prepared = prepare_body(database, settings, ports);
  if (courses.empty()) return std::make_unique<Instrument>();
  ensure_stability(prepared.body, courses, prepared.warnings);
  if (settings.corrected) tune_on_body(prepared.body, options, courses, prepared.warnings);
  for (const Course& course : courses) prepared.string_modes += course.partials.size();
  return std::make_unique<PianoStrings>(std::move(courses), prepared.body, settings.longitudinal_modes);
}

void validate_piano(const ModalDatabase& database) {
  int previous = -1;
  for (const PianoKey& key : database.piano->keys) {
    const std::string fault = key.key > previous ? find_fault(key) : "is out of order";
    require(fault.empty(), "the piano's key " + std::to_string(key.key) + " " + fault);
    previous = key.key;
  }
}

}  // namespace

extern const InstrumentKind kPianoKind{
    [](const ModalDatabase& database) { return database.piano.has_value(); }, validate_piano,
    [](const ModalDatabase& database) {
      return InstrumentSummary{"piano", "scale " + database.piano->scale};
    },
    mount_piano};

}  // namespace chladni
