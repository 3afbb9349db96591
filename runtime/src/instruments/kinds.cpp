// The one place that names every kind of instrument.
#include "chladni/instrument_kind.hpp"
#include "instruments/instrument.hpp"

namespace chladni {

extern const InstrumentKind kLuteKind, kPercussionKind, kReplayKind, kPianoKind;

namespace {

// In order of precedence. The piano is last, so that giving a database the default one hides nothing.
constexpr std::array kKinds{&kLuteKind, &kPercussionKind, &kReplayKind, &kPianoKind};

InstrumentSummary summary_of(const ModalDatabase& database) {
  const std::vector<const InstrumentKind*> kinds = kinds_in(database);
  return kinds.empty() ? InstrumentSummary{} : kinds.front()->summarise(database);
}

}  // namespace

std::vector<const InstrumentKind*> kinds_in(const ModalDatabase& database) {
  std::vector<const InstrumentKind*> kinds(kKinds.begin(), kKinds.end());
  std::erase_if(kinds, [&](const InstrumentKind* kind) { return !kind->is_in(database); });
  return kinds;
}

std::string describe_instrument(const ModalDatabase& database) {
  const InstrumentSummary summary = summary_of(database);
  return summary.detail.empty() ? "" : summary.kind + ", " + summary.detail;
}

std::string instrument_kind(const ModalDatabase& database) { return summary_of(database).kind; }
int home_key(const ModalDatabase& database) { return summary_of(database).home_key; }
MidiChannels midi_channels(const ModalDatabase& database) { return summary_of(database).channels; }

std::string mount_default_instrument(ModalDatabase& database) {
  if (!kinds_in(database).empty() || !database.has_bridge()) return "";
  database.piano = default_piano();
  return "has no instrument, so it is strung as a concert grand";
}

}  // namespace chladni
