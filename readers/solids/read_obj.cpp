#include <fmt/format.h>

#include "model/text.hpp"
#include "readers/solids/loose_facets.hpp"
#include "readers/solids/word_reader.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

// By clipping ears, since a polygon may be concave.
void add_polygon(std::vector<int> corners, int face, Facets& surface) {
  const auto triangle_at = [&](std::size_t i) {
    return std::array{corners[(i + corners.size() - 1) % corners.size()], corners[i],
                      corners[(i + 1) % corners.size()]};
  };
  const auto turn = [&](int a, int b, int c) {
    return cross3(surface.vertices[b] - surface.vertices[a], surface.vertices[c] - surface.vertices[a]);
  };
  Vec3 normal{};
  for (std::size_t i = 2; i < corners.size(); ++i)
    normal = normal + turn(corners[0], corners[i - 1], corners[i]);
  const double slack = 1e-10 * dot(normal, normal);
  const auto is_ear = [&](const std::array<int, 3>& ear) {
    const auto is_within = [&](int other) {
      return std::ranges::count(ear, other) == 0 && dot(turn(ear[0], ear[1], other), normal) > -slack &&
             dot(turn(ear[1], ear[2], other), normal) > -slack &&
             dot(turn(ear[2], ear[0], other), normal) > -slack;
    };
    return dot(turn(ear[0], ear[1], ear[2]), normal) > slack && std::ranges::none_of(corners, is_within);
  };
  for (std::size_t i = 1; corners.size() >= 3; i %= corners.size()) {
    for (std::size_t tried = 0; tried < corners.size() && !is_ear(triangle_at(i)); ++tried)
      i = (i + 1) % corners.size();
    surface.facets.push_back({.corners = triangle_at(i), .face = face});
    corners.erase(corners.begin() + static_cast<std::ptrdiff_t>(i));
  }
}

std::vector<int> read_face_corners(WordReader& line, std::size_t vertices) {
  constexpr std::size_t kMostCorners = 2000;
  const double count = static_cast<double>(vertices);
  std::vector<int> corners;
  for (std::string_view word = line.word(); !word.empty(); word = line.word()) {
    const std::optional<double> number = mesh_number(word.substr(0, word.find('/')));
    if (!number || *number == 0 || *number != std::round(*number) || std::abs(*number) > count)
      line.fail_on(word, fmt::format("one of the {} vertices so far", vertices));
    corners.push_back(static_cast<int>(*number > 0 ? *number - 1 : count + *number));
  }
  if (corners.size() < 3 || corners.size() > kMostCorners)
    line.fail(fmt::format("has a face with {} corners, and not 3 to {}", corners.size(), kMostCorners));
  return corners;
}

}  // namespace

LooseFacets read_obj(const std::filesystem::path& file) {
  const std::string text = read_text(file);
  const std::vector<std::string_view> lines = split(text, '\n');
  LooseFacets loose{{}, {{}}};
  LooseFacets::Label object;
  for (std::size_t next = 0; next < lines.size();) {
    const std::size_t first_line = next + 1;
    std::string statement(trim(lines[next++]));
    while (statement.ends_with('\\') && next < lines.size()) {
      statement.back() = ' ';
      statement += trim(lines[next++]);
    }
    WordReader line(std::string_view(statement).substr(0, statement.find('#')), file, first_line);
    const std::string_view keyword = line.word();
    if (keyword == "v") {
      loose.surface.vertices.push_back(line.position());
    } else if (keyword == "f") {
      add_polygon(read_face_corners(line, loose.surface.vertices.size()),
                  static_cast<int>(loose.labels.size()) - 1, loose.surface);
    } else if (keyword == "o") {
      object = {static_cast<int>(loose.labels.size()), {std::string(line.line())}};
      loose.labels.push_back(object);
    } else if (keyword == "g") {
      // Without objects, the groups stand for them.
      LooseFacets::Label group =
          object.names.empty() ? LooseFacets::Label{static_cast<int>(loose.labels.size())} : object;
      for (std::string_view name = line.word(); !name.empty(); name = line.word())
        group.names.emplace_back(name);
      loose.labels.push_back(group);
    } else if (keyword == "surf") {
      line.fail("has a free-form surface; export it with polygons, or as STEP");
    }
  }
  return loose;
}

}  // namespace chladni
