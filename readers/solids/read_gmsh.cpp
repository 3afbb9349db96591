// Gmsh's own reader would run a file that is really a script, so it never sees a user's file.
#include <cstring>

#include "model/reject.hpp"
#include "readers/solids/element_mesh.hpp"
#include "readers/solids/word_reader.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

struct GmshType {
  int dimension;
  std::size_t corners;
  std::size_t nodes;
  std::string_view edges{};
};

constexpr std::string_view kGmshBrickEdges = "01 03 04 12 15 23 26 37 45 47 56 67";
constexpr std::string_view kGmshWedgeEdges = "01 02 03 12 14 25 34 35 45";
constexpr std::string_view kGmshPyramidEdges = "01 03 04 12 14 23 24 34";
// From type 1.
constexpr std::array<GmshType, 19> kGmshTypes{{{1, 2, 2},
                                               {2, 3, 3},
                                               {2, 4, 4},
                                               {3, 4, 4},
                                               {3, 8, 8},
                                               {3, 6, 6},
                                               {3, 5, 5},
                                               {1, 2, 3},
                                               {2, 3, 6},
                                               {2, 4, 9},
                                               {3, 4, 10, "01 12 20 30 32 31"},
                                               {3, 8, 27, kGmshBrickEdges},
                                               {3, 6, 18, kGmshWedgeEdges},
                                               {3, 5, 14, kGmshPyramidEdges},
                                               {0, 1, 1},
                                               {2, 4, 8},
                                               {3, 8, 20, kGmshBrickEdges},
                                               {3, 6, 15, kGmshWedgeEdges},
                                               {3, 5, 13, kGmshPyramidEdges}}};

class GmshReader {
 public:
  GmshReader(std::string_view text, const std::filesystem::path& file) : words_(text, file) {}

  ElementMesh read() && {
    for (std::string_view word = words_.word(); !word.empty(); word = words_.word()) {
      if (version_ == 0 && word != "$MeshFormat" && word != "$Comments")
        words_.fail("is not a mesh of Gmsh's version 2 or 4.1, which starts with $MeshFormat");
      if (!word.starts_with('$')) words_.fail_on(word, "the start of a section");
      words_.line();
      const bool is_known = read_section(word);
      const std::string end = "$End" + std::string(word.substr(1));
      if (!is_known) words_.bytes(std::min(words_.rest().find(end), words_.rest().size()));
      if (const std::string_view next = words_.word(); next != end) words_.fail_on(next, printable(end));
    }
    return std::move(mesh_);
  }

 private:
  using Key = std::pair<long, long>;  // A dimension and a tag.

  template <typename Stored>
  Stored binary() {
    Stored value{};
    std::memcpy(&value, words_.bytes(sizeof value).data(), sizeof value);
    return value;
  }
  long tag() { return is_binary_ ? binary<std::int32_t>() : words_.whole_number(); }
  long size() { return is_binary_ && version_ == 4 ? binary<std::int64_t>() : tag(); }
  double real() { return is_binary_ ? binary<double>() : words_.number(); }
  // Version 2 has its counts as text.
  long text_count() {
    const long count = words_.whole_number();
    words_.line();
    return count;
  }
  std::vector<long> tags(long count) {
    std::vector<long> found;
    while (std::ssize(found) < count) found.push_back(tag());
    return found;
  }

  bool read_section(std::string_view name) {
    if (name == "$MeshFormat") {
      read_format();
    } else if (name == "$PhysicalNames") {
      read_names();
    } else if (name == "$Entities" && version_ == 4) {
      read_entities();
    } else if (name == "$Nodes") {
      version_ == 4 ? read_node_blocks() : read_node_list();
    } else if (name == "$Elements") {
      version_ == 4 ? read_element_blocks() : read_element_list();
    } else if (name == "$PartitionedEntities" || name == "$ParametricNodes") {
      words_.fail("is partitioned or parametric; save it as a plain mesh");
    } else {
      return false;
    }
    return true;
  }

  void read_format() {
    const double version = words_.number();
    if (version != 4.1 && !(version >= 2 && version < 3))
      words_.fail(fmt::format("is in version {} of Gmsh's format; save it in version 2.2 or 4.1", version));
    version_ = static_cast<int>(version);
    is_binary_ = words_.whole_number() != 0;
    const long bytes = text_count();
    if (is_binary_ && (bytes != 8 || tag() != 1))
      words_.fail("is from another kind of computer; save it as ASCII");
  }

  void read_names() {
    for (long count = words_.whole_number(); count > 0; --count) {
      const Key key{words_.whole_number(), words_.whole_number()};
      std::string name(words_.line());
      std::erase(name, '"');
      if (name = as_utf8(name); !name.empty()) names_[key] = name;
    }
  }

  void read_entities() {
    const std::array counts{size(), size(), size(), size()};
    for (int dimension = 0; dimension < 4; ++dimension) {
      for (long entity = 0; entity < counts.at(dimension); ++entity) {
        const Key key{dimension, tag()};
        for (int bound = 0; bound < (dimension == 0 ? 3 : 6); ++bound)
          is_binary_ ? words_.bytes(sizeof(double)) : words_.word();
        groups_[key] = tags(size());
        if (dimension > 0) tags(size());
      }
    }
  }

  void read_node(long number) {
    numbers_[number] = static_cast<int>(mesh_.nodes.size());
    mesh_.nodes.push_back({real(), real(), real()});
    if (!std::ranges::all_of(mesh_.nodes.back(), is_coordinate))
      words_.fail(fmt::format("node {} is at no finite place", number));
  }

  void read_node_list() {
    for (long count = text_count(); count > 0; --count) read_node(tag());
  }

  // The totals that follow the number of blocks are not needed.
  long block_count() { return std::array{size(), size(), size(), size()}.front(); }

  void read_node_blocks() {
    for (long blocks = block_count(); blocks > 0; --blocks) {
      const std::vector<long> head = tags(3);  // The dimension, the entity, and whether it is parametric.
      std::vector<long> numbers;
      for (long count = size(); count > 0; --count) numbers.push_back(size());
      for (const long number : numbers) {
        read_node(number);
        for (long extra = head[2] == 0 ? 0 : head[0]; extra > 0; --extra) real();
      }
    }
  }

  const GmshType& type_of(long type) const {
    if (type < 1 || type > std::ssize(kGmshTypes))
      words_.fail(fmt::format("has elements of type {}; save a mesh of order 1 or 2", type));
    return kGmshTypes.at(type - 1);
  }

  [[nodiscard]] std::string name_of(int dimension, long group) const {
    constexpr std::array kWords{"point", "curve", "surface", "volume"};
    const auto name = names_.find({dimension, std::abs(group)});
    return name != names_.end() ? name->second : fmt::format("{} {}", kWords.at(dimension), std::abs(group));
  }

  void read_element(long number, const GmshType& type, long entity, const std::vector<long>& groups) {
    std::vector<int> nodes;
    while (nodes.size() < type.nodes) {
      const long node = size();
      if (!numbers_.contains(node))
        words_.fail(fmt::format("element {} has node {}, which is not there", number, node));
      nodes.push_back(numbers_.at(node));
    }
    mesh_.add_middles(nodes, type.corners, type.edges);
    nodes.resize(type.corners);
    if (type.dimension == 3) mesh_.elements.push_back({nodes, number, entity});
    for (const long group : groups) {
      if (group == 0) continue;
      const std::string name = name_of(type.dimension, group);
      if (type.dimension == 3) {
        mesh_.elements.back().names.insert(name);
      } else {
        mesh_.groups[name].members.insert(nodes);
      }
    }
  }

  void read_element_list() {
    for (long left = text_count(); left > 0;) {
      // Its type, and its numbers of elements and of tags. Text has the element's number first instead.
      const std::vector<long> head = tags(3);
      const GmshType& type = type_of(head[is_binary_ ? 0 : 1]);
      for (long count = is_binary_ ? head[1] : 1; count > 0; --count, --left) {
        const long number = is_binary_ ? tag() : head[0];
        std::vector<long> own = tags(head[2]);
        own.resize(2);
        read_element(number, type, own[1], {own[0]});
      }
    }
  }

  void read_element_blocks() {
    for (long blocks = block_count(); blocks > 0; --blocks) {
      const std::vector<long> head = tags(3);  // The dimension, the entity and the type.
      const GmshType& type = type_of(head[2]);
      for (long count = size(); count > 0; --count)
        read_element(size(), type, head[1], groups_[{head[0], head[1]}]);
    }
  }

  WordReader words_;
  int version_ = 0;
  bool is_binary_ = false;
  std::map<Key, std::string> names_;
  std::map<Key, std::vector<long>> groups_;  // Of each entity.
  std::unordered_map<long, int> numbers_;
  ElementMesh mesh_;
};

}  // namespace

ElementMesh read_gmsh(const std::filesystem::path& file) {
  std::string bytes = read_bytes(file);
  WordReader start(bytes, file);
  const bool is_binary = start.word() == "$MeshFormat" && !start.word().empty() && start.word() == "1";
  if (!is_binary) bytes = read_text(file);
  return GmshReader(bytes, file).read();
}

}  // namespace chladni
