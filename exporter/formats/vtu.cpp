#include <fmt/ostream.h>

#include <cstdint>
#include <cstring>

#include "exporter/formats/formats.hpp"
#include "exporter/text_output.hpp"

namespace chladni {
namespace {

// The count of bytes and then the bytes, encoded as one.
template <typename Value>
void write_array(std::ostream& out, std::string_view type, std::string_view name, std::string_view more,
                 const std::vector<Value>& values) {
  const std::uint64_t size = values.size() * sizeof(Value);
  std::vector<std::byte> bytes(sizeof size + size);
  std::memcpy(bytes.data(), &size, sizeof size);
  if (size > 0) std::memcpy(&bytes[sizeof size], values.data(), size);
  fmt::print(out, "<DataArray type=\"{}\" Name=\"{}\" {} format=\"binary\">{}</DataArray>\n", type, name,
             more, base64(bytes));
}

}  // namespace

void write_vtu(const ModalBody& body, std::ostream& out) {
  constexpr std::uint8_t kTriangleType = 5;
  constexpr std::uint8_t kQuadType = 9;
  constexpr std::string_view kVector = R"(NumberOfComponents="3")";
  const SurfaceMesh mesh = body.mesh();
  const ModeSet& modes = body.playback.elastic;
  out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
         "byte_order=\"LittleEndian\" "
         "header_type=\"UInt64\">\n<UnstructuredGrid>\n<FieldData>\n";
  const std::string tuples = fmt::format("NumberOfTuples=\"{}\"", modes.size());
  write_array(out, "Float64", "frequency_hz", tuples, modes.frequency_hz);
  write_array(out, "Float64", "loss_factor", tuples, modes.loss_factor);
  fmt::print(out, "</FieldData>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n",
             mesh.points.size(), mesh.quads.size());
  write_array(out, "Float32", "points", kVector, mesh.points);
  out << "</Points>\n<Cells>\n";
  std::vector<int> corners;
  std::vector<int> offsets;
  std::vector<std::uint8_t> types;
  for (const std::array<int, 4>& face : mesh.quads) {
    const bool is_triangle = face[2] == face[3];
    corners.insert(corners.end(), face.begin(), face.end() - (is_triangle ? 1 : 0));
    offsets.push_back(static_cast<int>(corners.size()));
    types.push_back(is_triangle ? kTriangleType : kQuadType);
  }
  write_array(out, "Int32", "connectivity", "", corners);
  write_array(out, "Int32", "offsets", "", offsets);
  write_array(out, "UInt8", "types", "", types);
  out << "</Cells>\n<PointData Normals=\"normal\" Scalars=\"mode_0001\">\n";
  write_array(out, "Float32", "normal", kVector, mesh.normals);
  for (std::size_t mode = 0; mode < modes.size(); ++mode)
    write_array(out, "Float32", fmt::format("mode_{:04}", mode + 1), "", mesh.shape(mode));
  // A solid also moves along its surface, as in torsion, so only the vectors can show it bent.
  for (std::size_t mode = 0; mode < modes.size() && body.playback.kind == "solid" && mesh.displacement;
       ++mode)
    write_array(out, "Float32", fmt::format("displacement_{:04}", mode + 1), kVector,
                mesh.displacement(mode));
  out << "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

}  // namespace chladni
