// The Universal File Format: numbered datasets of fixed-width records, each between two lines of -1.
#include <fmt/ostream.h>

#include <algorithm>

#include "exporter/formats/formats.hpp"
#include "exporter/text_output.hpp"

namespace chladni {
namespace {

void write_dataset(std::ostream& out, int number, const std::string& records) {
  fmt::print(out, "{0:6}\n{1:6}\n{2}{0:6}\n", -1, number, records);
}

// Fortran's D25.16, three times.
std::string doubles(double a, double b, double c) {
  std::string line = fmt::format("{:25.16E}{:25.16E}{:25.16E}\n", a, b, c);
  std::ranges::replace(line, 'E', 'D');
  return line;
}

std::vector<SurfaceMesh::Vector> normal_motion(const SurfaceMesh& mesh, std::size_t mode) {
  std::vector<SurfaceMesh::Vector> values = mesh.normals;
  const std::vector<float> sizes = mesh.shape(mode);
  for (std::size_t i = 0; i < 3 * values.size(); ++i) values[i / 3].at(i % 3) *= sizes[i / 3];
  return values;
}

std::string mode_records(const ModeSet& modes, std::size_t mode, const SurfaceMesh& mesh) {
  std::string records =
      fmt::format("Mode {} {:.60}\n{}\nNONE\nNONE\nNONE\n", mode + 1, plain_text(modes.label[mode]),
                  mesh.displacement ? "NONE" : "Only the motion along the surface's normal");
  // A structural model, a normal mode, three translations, displacement, real, three values at a node.
  records += fmt::format("{:10}{:10}{:10}{:10}{:10}{:10}\n{:10}{:10}{:10}{:10}\n", 1, 2, 2, 8, 2, 3, 2, 4, 1,
                         mode + 1);
  records += fmt::format("{:13.5E}{:13.5E}{:13.5E}{:13.5E}\n", modes.frequency_hz[mode], 1.0,
                         modes.loss_factor[mode] / 2, 0.0);
  const std::vector<SurfaceMesh::Vector> motion =
      mesh.displacement ? mesh.displacement(mode) : normal_motion(mesh, mode);
  for (std::size_t node = 0; node < motion.size(); ++node) {
    const auto [x, y, z] = motion[node];
    fmt::format_to(std::back_inserter(records), "{:10}\n{:13.5E}{:13.5E}{:13.5E}\n", node + 1, x, y, z);
  }
  return records;
}

}  // namespace

std::vector<std::string> write_uff(const ModalBody& body, std::ostream& out) {
  constexpr int kThinShellTriangle = 91;
  constexpr int kThinShellQuad = 94;
  const SurfaceMesh mesh = body.mesh();
  write_dataset(out, 164,
                fmt::format("{:10}{:20}{:10}\n{}{}\n", 1, "SI", 2, doubles(1, 1, 1),
                            doubles(273.15, 0, 0).substr(0, 25)));
  std::string records;
  for (std::size_t node = 0; node < mesh.points.size(); ++node) {
    const auto [x, y, z] = mesh.points[node];
    records += fmt::format("{:10}{:10}{:10}{:10}\n{}", node + 1, 1, 1, 11, doubles(x, y, z));
  }
  write_dataset(out, 2411, records);
  records.clear();
  for (std::size_t quad = 0; quad < mesh.quads.size(); ++quad) {
    const auto [a, b, c, d] = mesh.quads[quad];
    std::vector<int> corners{a + 1, b + 1, c + 1};
    if (d != c) corners.push_back(d + 1);
    records += fmt::format("{:10}{:10}{:10}{:10}{:10}{:10}\n{:10}\n", quad + 1,
                           d == c ? kThinShellTriangle : kThinShellQuad, 1, 1, 7, corners.size(),
                           fmt::join(corners, ""));
  }
  write_dataset(out, 2412, records);
  for (std::size_t mode = 0; mode < body.modes(); ++mode)
    write_dataset(out, 55, mode_records(body.playback.elastic, mode, mesh));
  if (mesh.displacement) return {};
  return {body.file +
          ": lacks the motion along the surface, so only that along its normal is written; solve the model "
          "again to get all three components"};
}

}  // namespace chladni
