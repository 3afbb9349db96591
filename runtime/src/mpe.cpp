#include "chladni/mpe.hpp"

#include <algorithm>

namespace chladni {
namespace {

constexpr int kBendRangeParameter = 0;
constexpr int kZoneParameter = 6;
constexpr int kMostMembers = 15;
constexpr int kMemberSemitones = 48;
constexpr int kUsualSemitones = 2;

bool is_channel(int channel) { return channel >= 0 && channel <= MpeZones::kUpperMaster; }

}  // namespace

MpeZones::Channels MpeZones::control(int channel, int controller, int value) noexcept {
  if (!is_channel(channel) || value < 0 || value > 127) return {};
  Channel& own = channels_[channel];
  switch (controller) {
    case 6:  // Data entry, and then its fine part.
      if (awaits_configuration(channel) && value <= kMostMembers) return configure(channel, value);
      if (own.parameter == kBendRangeParameter) set_range(channel, value, 0);
      break;
    case 38:
      if (own.parameter == kBendRangeParameter) set_range(channel, own.semitones, std::min(value, 99));
      break;
    case 98:  // Data entry is now for a parameter that is not registered.
    case 99:
    case 121:  // Reset all controllers.
      own.parameter = kNoParameter;
      break;
    case 100:
      own.parameter = (own.parameter & ~127) | value;
      break;
    case 101:
      own.parameter = value << 7 | (own.parameter & 127);
      break;
    default:
      break;
  }
  return {};
}

// The newer zone takes what it asks for. The other keeps the rest, and is off if that leaves it no member.
MpeZones::Channels MpeZones::configure(int master, int count) noexcept {
  const MpeZones before = *this;
  (master == kLowerMaster ? lower_members_ : upper_members_) = count;
  int& other = master == kLowerMaster ? upper_members_ : lower_members_;
  if (count > 0) other = std::min(other, std::max(0, kMostMembers - 1 - count));
  Channels moved;
  for (int channel = kLowerMaster; channel <= kUpperMaster; ++channel) {
    moved[channel] = master_of(channel) != before.master_of(channel);
    if (!moved[channel] && master_of(channel) != master) continue;
    channels_[channel].semitones = is_member(channel) ? kMemberSemitones : kUsualSemitones;
    channels_[channel].cents = 0;
  }
  return moved;
}

// All members of a zone share one range.
void MpeZones::set_range(int channel, int semitones, int cents) noexcept {
  for (int other = 0; other <= kUpperMaster; ++other) {
    const bool shares = is_member(channel) && is_member(other) && master_of(other) == master_of(channel);
    if (other != channel && !shares) continue;
    channels_[other].semitones = semitones;
    channels_[other].cents = cents;
  }
}

bool MpeZones::awaits_configuration(int channel) const noexcept {
  return (channel == kLowerMaster || channel == kUpperMaster) &&
         channels_[channel].parameter == kZoneParameter;
}

int MpeZones::members(int master) const noexcept {
  if (master == kLowerMaster) return lower_members_;
  return master == kUpperMaster ? upper_members_ : 0;
}

int MpeZones::master_of(int channel) const noexcept {
  if (channel < kLowerMaster || channel > kUpperMaster) return 0;
  if (lower_members_ > 0 && channel <= kLowerMaster + lower_members_) return kLowerMaster;
  return upper_members_ > 0 && channel >= kUpperMaster - upper_members_ ? kUpperMaster : 0;
}

double MpeZones::bend_semitones(int channel) const noexcept {
  return is_channel(channel) ? channels_[channel].semitones + channels_[channel].cents / 100.0 : 0;
}

}  // namespace chladni
