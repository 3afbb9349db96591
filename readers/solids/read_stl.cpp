#include <cstring>

#include "model/reject.hpp"
#include "model/text.hpp"
#include "readers/solids/loose_facets.hpp"
#include "readers/solids/word_reader.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

constexpr std::size_t kStlHeaderBytes = 84;
constexpr std::size_t kStlFacetBytes = 50;

void close_facet(LooseFacets& loose) {
  const int count = static_cast<int>(loose.surface.vertices.size());
  loose.surface.facets.push_back(
      {.corners = {count - 3, count - 2, count - 1}, .face = static_cast<int>(loose.labels.size()) - 1});
}

// The normals are not read: many programs leave them zero.
LooseFacets read_binary_stl(std::string_view bytes, std::size_t count, const std::filesystem::path& file) {
  LooseFacets loose{{}, {{}}};
  for (std::size_t facet = 0; facet < count; ++facet) {
    std::array<std::array<float, 3>, 3> corners{};
    std::memcpy(&corners, &bytes[kStlHeaderBytes + facet * kStlFacetBytes + sizeof corners[0]],
                sizeof corners);
    for (const auto& [x, y, z] : corners) {
      loose.surface.vertices.push_back({x, y, z});
      if (!std::ranges::all_of(loose.surface.vertices.back(), is_coordinate))
        reject("{}: facet {} has a corner at no finite place", file.string(), facet + 1);
    }
    close_facet(loose);
  }
  return loose;
}

LooseFacets read_ascii_stl(const std::filesystem::path& file) {
  const std::string text = read_text(file);
  WordReader reader(text, file);
  LooseFacets loose{{}, {{}}};
  int corners = 0;
  for (std::string word = lower_case(reader.word()); !word.empty(); word = lower_case(reader.word())) {
    if (word == "vertex") {
      loose.surface.vertices.push_back(reader.position());
      ++corners;
    } else if (word == "endloop") {
      if (corners != 3) reader.fail(fmt::format("has a facet with {} corners", corners));
      close_facet(loose);
      corners = 0;
    } else if (word == "solid") {
      const std::string_view name = reader.rest().substr(0, reader.rest().find('\n'));
      // Some programs write all on one line.
      if (name.find(" vertex ") != std::string_view::npos) continue;
      loose.labels.push_back({static_cast<int>(loose.labels.size())});
      if (!reader.line().empty()) loose.labels.back().names.emplace_back(trim(name));
    } else if (word == "endsolid") {
      reader.line();
    }
  }
  if (corners != 0) reader.fail_on("", "the end of a facet");
  return loose;
}

}  // namespace

LooseFacets read_stl(const std::filesystem::path& file) {
  const std::string bytes = read_bytes(file);
  if (bytes.size() < kStlHeaderBytes) reject("{}: is too short for an STL file", file.string());
  std::uint32_t count = 0;
  std::memcpy(&count, &bytes[kStlHeaderBytes - sizeof count], sizeof count);
  const std::size_t room = (bytes.size() - kStlHeaderBytes) / kStlFacetBytes;
  // A binary file may start with "solid" too. Text in place of the count gives one far too large.
  std::string letters = lower_case(bytes.substr(0, 2000));
  std::erase(letters, '\0');
  if (count != room && letters.find("vertex") != std::string::npos) return read_ascii_stl(file);
  if (count > room && bytes.find('\0') == std::string::npos)
    reject("{}: is not an STL file, or has no facets", file.string());
  if (count > room)
    reject("{}: is cut short after {} of its {} facets, or is not an STL file", file.string(), room, count);
  return read_binary_stl(bytes, count == 0 ? room : count, file);
}

}  // namespace chladni
