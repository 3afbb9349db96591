#include "readers/toml/read_instrument.hpp"

#include <algorithm>

#include "model/text.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

std::string kind_of(const Entry& table) { return lower_case(trim(table.at("kind").text())); }

// The key holds one name or a list of them, or is absent.
void require_ports(const Entry& table, const char* key, const MountingSite& site) {
  const Entry* given = table.find(key);
  if (given == nullptr) return;
  for (const Entry& name : given->is_list() ? std::span(given->items()) : std::span(given, 1)) {
    if (std::ranges::count(site.ports, name.text()) > 0) continue;
    name.fail("\"{}\" is unknown; {}", name.text(),
              site.ports.empty() ? "add a [[point]] to the model" : suggest(name.text(), site.ports));
  }
}

Mounting piano_mounting(const Entry& table, const MountingSite& site, std::vector<std::string>& warnings) {
  const Piano piano = read_piano(table, warnings);
  const Entry* point = table.find("point");
  if (site.has_bridge) {
    if (point != nullptr)
      warnings.push_back(point->origin() + " is ignored: the strings stay where the database has them");
    return {[piano](ModalDatabase& database) { database.piano = piano; }};
  }
  if (point == nullptr)
    table.fail(
        "has nowhere to put its strings, as a piano does not suit a body without a bridge; name a [[point]] "
        "with "
        "point = \"...\", or give a plate a [[bridge]]");
  require_ports(table, "point", site);
  return {[piano, name = point->text()](ModalDatabase& database) {
    for (int key = kLowestPianoKey; key <= kHighestPianoKey; ++key)
      add_key_port(database, key, database.find_port(name).value());
    database.piano = piano;
  }};
}

Mounting lute_mounting(const Entry& table, const MountingSite& site, std::vector<std::string>& /*warnings*/) {
  for (const char* key : {"points", "across"}) require_ports(table, key, site);
  const Lute lute = read_lute(table);
  if (std::ranges::count(site.ports, lute.strings.back().port) == 0)
    table.fail("needs points, where each string ends: the body has no saddle for {} strings",
               lute.strings.size());
  return {[lute](ModalDatabase& database) { database.lute = lute; }};
}

Mounting strike(const Playing& playing, const MountingSite& site) {
  check_drums(playing, site.bodies);
  return {[playing](ModalDatabase& database) { mount_percussion(playing, database); },
          playing.kind == "mallet" ? playing.origin : ""};
}

Mounting struck_mounting(const Entry& table, const MountingSite& site,
                         std::vector<std::string>& /*warnings*/) {
  const Playing playing = read_playing(table, kind_of(table));
  require_ports(table, "point", site);
  return strike(playing, site);
}

struct InstrumentKind {
  std::string_view name;
  Mounting (*read)(const Entry& table, const MountingSite& site, std::vector<std::string>& warnings);
  std::string_view
      body{};  // The only kind that it suits, if there is one. The first for a body is its default.
};

constexpr std::array kInstrumentKinds{
    InstrumentKind{"piano", piano_mounting},
    InstrumentKind{"guitar", lute_mounting},
    InstrumentKind{"bass", lute_mounting},
    InstrumentKind{"violin", lute_mounting},
    InstrumentKind{"mallet", struck_mounting},
    InstrumentKind{"bell", struck_mounting, "revolved"},
    InstrumentKind{"carillon", struck_mounting, "revolved"},
    InstrumentKind{"peal", struck_mounting, "revolved"},
    InstrumentKind{"drum", struck_mounting, "drum"},
    InstrumentKind{"kit", struck_mounting, "kit"},
};

bool is_made_for(const InstrumentKind& kind, const MountingSite& site) {
  return !kind.body.empty() && kind.body == site.kind && !site.bodies.empty();
}

}  // namespace

Mounting read_instrument(const Entry& table, const MountingSite& site, std::vector<std::string>& warnings) {
  std::vector<std::string> suitable;
  for (const InstrumentKind& kind : kInstrumentKinds) {
    if (!kind.body.empty() && !is_made_for(kind, site)) continue;
    if (kind.name == kind_of(table)) return kind.read(table, site, warnings);
    suitable.emplace_back(kind.name);
  }
  table.at("kind").fail(R"("{}" does not suit a body of kind "{}"; {})", table.at("kind").text(), site.kind,
                        suggest(kind_of(table), suitable));
}

Mounting read_instrument_file(const std::filesystem::path& file, const MountingSite& site,
                              std::vector<std::string>& warnings) {
  const Entry document = Entry::parse(read_text(file), file);
  return read_instrument(document.find("kind") != nullptr ? document : document.at("instrument"), site,
                         warnings);
}

Mounting default_instrument(const MountingSite& site, const std::string& origin) {
  for (const InstrumentKind& kind : kInstrumentKinds) {
    if (is_made_for(kind, site)) return strike(default_playing(std::string(kind.name), origin), site);
  }
  return {};
}

bool leaves_the_bridge(const Entry* table) {
  return table == nullptr ||
         !(is_lute(*table) || (kind_of(*table) == "piano" && table->find("point") != nullptr));
}

}  // namespace chladni
