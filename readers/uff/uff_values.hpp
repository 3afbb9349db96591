// The numbers of dataset 58, and what its axes say of their units.
#pragma once

#include "readers/channel_units.hpp"
#include "readers/uff/uff.hpp"

namespace chladni {

/// The description of the abscissa, or of the ordinate's numerator or denominator.
struct UffAxis {
  SignalUnit signal;
  ChannelUnit unit;
  std::optional<SignalUnit> per{};  ///< Of a label that names the whole ratio.
  bool has_strange_name = false;
};

/// By the specific data type or, where that is unknown, by the unit's name. A unit that is named counts
/// before those of dataset 164.
UffAxis read_uff_axis(UffDataset& dataset, const UffUnits& units);

struct UffValues {
  std::vector<double> abscissae;
  std::vector<std::complex<double>> ordinates;
};

/// `form` is the record that gives their type, number and spacing.
UffValues read_uff_values(UffDataset& dataset, const std::vector<double>& form);

}  // namespace chladni
