#include "pipeline/render.hpp"

#include <fmt/format.h>

#include "model/notes.hpp"
#include "model/reject.hpp"
#include "model/text.hpp"

namespace chladni {

std::size_t require_port(const ModalDatabase& database, const std::string& file, const std::string& name,
                         bool or_listener) {
  if (const std::optional<std::size_t> port = database.find_port(name)) return *port;
  std::vector<std::string> names;
  std::string keys;
  for (const Port& port : database.ports) {
    if (port.key == kNoKey) {
      names.push_back(port.name);
    } else if (keys.empty()) {
      keys = fmt::format(" (the keys' places on the bridge are named like {})", port.name);
    }
  }
  for (std::size_t i = 0; or_listener && i < database.listeners.size(); ++i)
    names.push_back(database.listeners[i].name);
  reject("{}: has no point{} \"{}\"; {}{}", file, or_listener ? " or listener" : "", name,
         names.empty() ? "add a [[point]] to the model and solve it again" : suggest(name, names), keys);
}

int require_note(const std::string& option, const std::string& name) {
  const std::optional<int> key = parse_note(name);
  if (!key) reject("{}: \"{}\" is no note; write it as A3, C#4 or a MIDI number", option, name);
  return *key;
}

}  // namespace chladni
