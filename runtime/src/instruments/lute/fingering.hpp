#pragma once

#include <optional>
#include <vector>

#include "chladni/event.hpp"
#include "chladni/mpe.hpp"
#include "instruments/lute/controls.hpp"
#include "instruments/lute/right_hand.hpp"

namespace chladni {

/// What both hands do to one string in the coming block.
struct Gesture {
  Grip grip;
  Bowing bowing;
  std::optional<Attack> attack;
  double landing_m_s = 0;  ///< Of a finger that hammers on or, if negative, pulls off.
};

/// The player of a lute: chooses a string for each note, and turns notes and controllers into gestures.
class Fingering {
 public:
  /// No note may lie above `top_hz`.
  Fingering(Lute lute, double top_hz);

  /// Takes effect at sample `offset` of the coming block. The event's key and value must be in range.
  void apply(const Event& event, std::size_t offset);
  /// Lets time pass for one string, and hands over what has been waiting.
  Gesture advance(std::size_t string, double seconds);
  void reset();

  [[nodiscard]] bool is_idle() const { return std::ranges::none_of(fingers_, &Finger::held); }
  [[nodiscard]] bool has_key(int key) const;
  [[nodiscard]] int key_on(std::size_t string) const {
    return fingers_[string].held ? fingers_[string].key : -1;
  }

 private:
  struct Finger {
    int key = -1;  // The last that was played.
    int channel = 0;
    MpeZones::Channels sharers{};  // The other channels that hold its key.
    bool held = false;
    bool bowed = false;
    bool repeated = false;  // Its key went down again before it had come up.
    int beneath = -1;       // A key that is still down, and gets the string back.
    int beneath_channel = 0;
    double own_semitones = 0;    // What the wheel of its own channel asks for.
    double wheel_semitones = 0;  // How far it has followed that and the zone's.
    double velocity = 0;
    double age_s = 100;  // Since the key went down or up.
    double stop = 0;
    double target = 0;
    double semitones_per_s = 0;
    double muting = 0;
    double vibrato_turns = 0;
    double bow_m_s = 0;
    double bow_pace_m_s = 0;  // What it is speeding up to.
    double bow_weight = 0;
    std::optional<Attack> attack{};
    double landing_m_s = 0;
  };

  [[nodiscard]] Controls controls_of(int channel) const;
  [[nodiscard]] double wheel_semitones(int channel) const {
    return controls_[channel].wheel * zones_.bend_semitones(channel);
  }
  [[nodiscard]] bool is_same_note(const Finger& finger, int key, int channel) const;
  [[nodiscard]] bool reaches(std::size_t string, int key) const;
  [[nodiscard]] std::optional<std::size_t> choose_string(int key, int channel, bool only_free) const;
  [[nodiscard]] bool slurs(const Finger& finger, int channel) const;
  void press(int key, int channel, double velocity, std::size_t offset);
  void play(std::size_t string, int key, int channel, double velocity, std::size_t offset);
  [[nodiscard]] bool lets_ring() const { return std::ranges::any_of(controls_, &Controls::ringing); }
  void let_go(int key, int channel);
  void control(int controller, int channel, double value);
  void rezone(MpeZones::Channels moved, const MpeZones& before);
  static void lift(Finger& finger);
  /// `chosen` takes a channel.
  template <typename Choice>
  void release(Choice chosen);
  Grip move_finger(Finger& finger, double seconds) const;
  Bowing move_bow(Finger& finger, double seconds) const;

  Lute lute_;
  double top_hz_;
  std::vector<Finger> fingers_;
  std::array<Controls, 17> controls_{};  // For events without a channel, and then for each.
  MpeZones zones_;
  bool by_channel_ = false;
  double hand_ = 0;  // The fret that the left hand lies at.
};

}  // namespace chladni
