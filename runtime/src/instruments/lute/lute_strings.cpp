// Everything of a lute but its body.
//
// A bow or a fret must be solved sample by sample against the string as it really moves. So the strings play
// each block on a predicted bridge, which goes on as it was going. The coupling then solves for the
// prediction's residual, and the strings' linear response to that is added.
#include <utility>

#include "instruments/instrument.hpp"
#include "instruments/lute/coil.hpp"
#include "instruments/lute/played_string.hpp"
#include "require.hpp"
#include "strings/coupling.hpp"

namespace chladni {
namespace {

class LuteStrings final : public Instrument {
 public:
  // The rows of `body.keys` are the planes of each string in turn, as are the courses.
  LuteStrings(const Lute& lute, std::vector<PlayedString> strings, const BodyModes& body,
              const std::vector<Course>& courses)
      : rate_hz_(body.rate_hz),
        acoustic_(static_cast<float>(lute.acoustic)),
        strings_(std::move(strings)),
        coupling_(body, courses),
        fingering_(lute, highest_mode_hz(rate_hz_)),
        stride_(round_up(courses.size(), kLanes)),
        predicted_(kBlock * stride_),
        residual_(kBlock * stride_),
        key_forces_(kBlock * stride_),
        free_residual_(kBlock * round_up(body.ports(), kLanes)) {
    for (const Pickup& pickup : lute.pickups) coils_.emplace_back(pickup, rate_hz_);
  }

  void apply(const Event& event, std::size_t sample) override {
    fingering_.apply(event, sample);
    must_move_ = must_move_ || event.type == Event::Type::kKeyDown;
  }

  void add_forces(const float* free_displacement, float* forces) override {
    move_hands();
    predict_bridge();
    fluxes_ = {};
    add_string_forces(predicted_, forces, [this](PlayedString& string, const Planes& bridge, Planes& out) {
      string.play(bridge, out, fluxes_);
    });
    // The patterns of bridge motion are orthonormal, so displacements go to the ports as forces do.
    std::ranges::fill(free_residual_, 0);
    coupling_.add_to_ports(predicted_.data(), free_residual_.data());
    for (std::size_t i = 0; i < free_residual_.size(); ++i)
      free_residual_[i] = free_displacement[i] - free_residual_[i];
    coupling_.solve(free_residual_.data(), forces, residual_.data());
    add_string_forces(residual_, forces, [](PlayedString& string, const Planes& bridge, Planes& out) {
      for (std::size_t plane = 0; plane < kPlanes; ++plane)
        string.wire().superpose(plane, bridge[plane], out[plane]);
    });
  }

  void add_sound(std::span<float> pressures) override {
    Samples amplified{};
    for (std::size_t i = 0; i < coils_.size(); ++i) {
      for (std::size_t n = 0; n < kBlock; ++n) amplified[n] += coils_[i].step(fluxes_[i][n]);
    }
    for (std::size_t i = 0; i < pressures.size(); ++i)
      pressures[i] = acoustic_ * pressures[i] + amplified[i % kBlock];
  }

  void silence() override {
    for (PlayedString& string : strings_) string.reset();
    for (Coil& coil : coils_) coil.reset();
    for (Floats* values : {&predicted_, &residual_}) std::ranges::fill(*values, 0);
    must_move_ = true;
  }

  void reset() override {
    silence();
    fingering_.reset();
    blocks_since_move_ = 0;
  }

  [[nodiscard]] bool has_key(int key) const override { return fingering_.has_key(key); }
  [[nodiscard]] bool outlasts_silence() const override { return !fingering_.is_idle(); }
  [[nodiscard]] std::optional<StringStatus> string_status(std::size_t string) const override {
    if (string >= strings_.size()) return std::nullopt;
    return strings_[string].status(fingering_.key_on(string));
  }

  [[nodiscard]] double energy_j(BridgeMotion bridge) const override {
    double energy = 0;
    for (std::size_t key = 0; key < bridge.size(); ++key)
      energy += strings_[key / kPlanes].wire().energy_j(key % kPlanes, bridge[key][0], bridge[key][1]);
    return energy;
  }

 private:
  void move_hands() {
    constexpr std::size_t kBlocksBetweenMoves = 4;
    if (++blocks_since_move_ < kBlocksBetweenMoves && !must_move_) return;
    const double seconds = static_cast<double>(std::exchange(blocks_since_move_, 0) * kBlock) / rate_hz_;
    for (std::size_t i = 0; i < strings_.size(); ++i) strings_[i].follow(fingering_.advance(i, seconds));
    must_move_ = false;
  }

  void predict_bridge() {
    for (std::size_t key = 0; key < stride_; ++key) {
      const std::size_t last = (kBlock - 1) * stride_ + key;
      const float last_m = predicted_[last] + residual_[last];
      const float step_m = (last_m - (predicted_[key] + residual_[key])) / (kBlock - 1);
      for (std::size_t n = 0; n < kBlock; ++n)
        predicted_[n * stride_ + key] = last_m + static_cast<float>(n + 1) * step_m;
    }
  }

  // `pass` gives the sum of each plane's weighted partials for a motion of its end.
  template <typename Pass>
  void add_string_forces(const Floats& bridge, float* forces, Pass pass) {
    Planes own{};
    Planes sums{};
    for (std::size_t i = 0; i < strings_.size(); ++i) {
      const Wire& wire = strings_[i].wire();
      for (std::size_t plane = 0; plane < kPlanes; ++plane) {
        for (std::size_t n = 0; n < kBlock; ++n)
          own[plane][n] = wire.share(plane) * bridge[n * stride_ + kPlanes * i + plane];
      }
      pass(strings_[i], own, sums);
      for (std::size_t plane = 0; plane < kPlanes; ++plane) {
        for (std::size_t n = 0; n < kBlock; ++n)
          key_forces_[n * stride_ + kPlanes * i + plane] =
              wire.share(plane) * (sums[plane][n] - wire.stiffness() * own[plane][n]);
      }
    }
    coupling_.add_to_ports(key_forces_.data(), forces);
  }

  double rate_hz_;
  float acoustic_;
  std::vector<PlayedString> strings_;
  Coupling coupling_;
  Fingering fingering_;
  std::vector<Coil> coils_;
  Fluxes fluxes_{};
  std::size_t blocks_since_move_ = 0;
  bool must_move_ = true;
  std::size_t stride_;
  Floats predicted_;  // [sample][key], as are the next two.
  Floats residual_;
  Floats key_forces_;
  Floats free_residual_;  // [sample][port]
};

// The port of each plane of each string. Throws InputError if the body lacks one.
std::vector<std::size_t> string_ports(const ModalDatabase& database) {
  std::vector<std::size_t> ports;
  for (const LuteString& string : database.lute->strings) {
    for (const std::string& name : {string.port, string.side_port.empty() ? string.port : string.side_port}) {
      const std::optional<std::size_t> port = database.find_port(name);
      require(port.has_value(), "a string ends on the point \"" + name + "\", which the body lacks");
      ports.push_back(*port);
    }
  }
  return ports;
}

// A neck moves with its body, so moving as a whole bends no string. On a measured body that motion is in the
// residual modes far below the notes.
ModeSet bending_modes(const ModalDatabase& database) {
  ModeSet modes = database.elastic;
  const double lowest_hz = std::ranges::min(database.lute->strings, {}, &LuteString::pitch_hz).pitch_hz;
  const std::size_t ports = database.ports.size();
  for (std::size_t mode = 0; mode < modes.size() && modes.frequency_hz[mode] < lowest_hz / 2; ++mode) {
    if (modes.label[mode] == kResidualLabel) std::fill_n(&modes.port_shape[mode * ports], ports, 0);
  }
  return modes;
}

std::unique_ptr<Instrument> mount_lute(const ModalDatabase& database, const PlayerSettings& settings,
                                       PreparedBody& prepared) {
  const Lute& lute = *database.lute;
  const ModeSet bending = bending_modes(database);
  prepared = prepare_body(database, settings, string_ports(database), &bending);
  prepared.body_is_heard = lute.acoustic > 0;
  std::vector<PlayedString> strings;
  std::vector<Course> courses;
  for (const LuteString& string : lute.strings) {
    Wire& wire = strings.emplace_back(lute, string, settings.rate_hz, settings.corrected).wire();
    if (settings.corrected) wire.tune_on(prepared.body, courses.size());
    for (std::size_t plane = 0; plane < kPlanes; ++plane) courses.push_back(wire.course(plane));
  }
  for (const Course& course : courses) prepared.string_modes += course.partials.size();
  ensure_stability(prepared.body, courses, prepared.warnings);
  if (lute.technique == kBow && settings.rate_hz < 44100)
    prepared.warnings.emplace_back(
        "below 44100 Hz, high bowed notes lock to a whole number of samples and are out of tune");
  return std::make_unique<LuteStrings>(lute, std::move(strings), prepared.body, courses);
}

void validate_lute(const ModalDatabase& database) {
  const std::string fault = find_fault(*database.lute);
  require(fault.empty(), "the instrument " + fault);
  string_ports(database);
}

InstrumentSummary summarise_lute(const ModalDatabase& database) {
  const std::vector<LuteString>& strings = database.lute->strings;
  return {database.lute->kind, std::to_string(strings.size()) + " strings",
          strings.empty() ? kMiddleC : strings.front().key, MidiChannels::kByChannel};
}

}  // namespace

extern const InstrumentKind kLuteKind{[](const ModalDatabase& database) { return database.lute.has_value(); },
                                      validate_lute, summarise_lute, mount_lute};

}  // namespace chladni
