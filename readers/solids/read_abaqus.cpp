// The mesh and the sets of an input file of Abaqus or CalculiX.
#include <fmt/format.h>

#include "model/text.hpp"
#include "model/units.hpp"
#include "readers/solids/abaqus_cards.hpp"
#include "readers/solids/element_mesh.hpp"
#include "readers/solids/word_reader.hpp"

namespace chladni {
namespace {

struct AbaqusType {
  std::size_t nodes = 0;
  std::size_t corners = 0;
  std::string_view edges{};
  bool is_solid = true;
};

// The faces and lines are those that Gmsh writes for its groups.
std::optional<AbaqusType> abaqus_type(std::string_view name) {
  static const std::map<std::string_view, AbaqusType> types{
      {"c3d4", {4, 4}},
      {"c3d5", {5, 5}},
      {"c3d6", {6, 6}},
      {"c3d8", {8, 8}},
      {"sc6", {6, 6}},
      {"sc8", {8, 8}},
      {"css8", {8, 8}},
      {"c3d10", {10, 4, "01 12 20 03 13 23"}},
      {"c3d15", {15, 6, "01 12 20 34 45 53 03 14 25"}},
      {"c3d20", {20, 8, "01 12 23 30 45 56 67 74 04 15 26 37"}},
      {"c3d27", {27, 8, "01 12 23 30 45 56 67 74 04 15 26 37"}},
      {"cps3", {3, 3, "", false}},
      {"cps4", {4, 4, "", false}},
      {"cps6", {6, 3, "", false}},
      {"cps8", {8, 4, "", false}},
      {"m3d9", {9, 4, "", false}},
      {"t3d2", {2, 2, "", false}},
      {"t3d3", {3, 2, "", false}}};
  if (name.starts_with("dc3d")) name.remove_prefix(1);
  const auto found = types.find(name.substr(0, name.find_last_of("0123456789") + 1));
  return found == types.end() ? std::nullopt : std::optional(found->second);
}

bool is_one_of(std::string_view word, std::string_view words) {
  return std::ranges::count(split(words, ' '), word) > 0;
}

// The data of an *INSTANCE: a shift, and then a turn about the axis through two points.
Vec3 placed(Vec3 point, const std::vector<AbaqusLine>& data) {
  for (const AbaqusLine& line : data) {
    const Vec3 first{line.number(0), line.number(1), line.number(2)};
    if (line.fields.size() <= 3) {
      point = point + first;
      continue;
    }
    const Vec3 along = Vec3{line.number(3), line.number(4), line.number(5)} - first;
    if (!(norm3(along) > 1e-15)) line.fail("turns about an axis of no length");
    const Vec3 axis = unit3(along);
    const Vec3 foot = first + dot(point - first, axis) * axis;
    const double angle_rad = to_radians(line.number(6));
    point = foot + std::cos(angle_rad) * (point - foot) + std::sin(angle_rad) * cross3(axis, point - foot);
  }
  return point;
}

class AbaqusReader {
 public:
  explicit AbaqusReader(const std::filesystem::path& file)
      : cards_(read_abaqus_cards(file, mesh_.included)) {}

  ElementMesh read() && {
    std::map<std::string, std::vector<const AbaqusCard*>> parts;
    std::vector<const AbaqusCard*> top;
    std::vector<const AbaqusCard*>* current = &top;
    std::vector<std::pair<const AbaqusCard*, std::vector<const AbaqusCard*>>> instances;
    for (const AbaqusCard& card : cards_) {
      if (card.keyword == "part") {
        current = &parts[lower_case(card.value("name"))];
      } else if (card.keyword == "instance") {
        const auto part = parts.find(lower_case(card.value("part")));
        if (part == parts.end())
          card.head.fail(fmt::format("names the part \"{}\", which is not there", card.value("part")));
        current = &instances.emplace_back(&card, part->second).second;
      } else if (card.keyword == "endpart" || card.keyword == "endinstance") {
        current = &top;
      } else {
        current->push_back(&card);
      }
    }
    for (const auto& [instance, cards] : instances) read_scope(cards, instance);
    for (const auto& [name, cards] : parts) {
      if (instances.empty()) top.insert(top.begin(), cards.begin(), cards.end());
    }
    read_scope(top, nullptr);
    if (!left_out_.empty())
      mesh_.remarks.push_back(fmt::format("gives only its solid elements and its sets, and not its {}",
                                          fmt::join(left_out_, ", ")));
    return std::move(mesh_);
  }

 private:
  // An element of any kind. A solid has its place in the mesh.
  struct Member {
    std::vector<int> corners;
    std::optional<std::size_t> solid{};
  };
  // The numbers and the sets of one kind of thing, in one instance or outside all.
  struct Numbering {
    std::map<long, int> places;
    std::map<std::string, std::set<int>> sets;  // By their names in lower case.
  };
  enum Kind { kNodes, kElements };
  using Scope = std::array<Numbering, 2>;

  // Sets may come before what is in them.
  void read_scope(const std::vector<const AbaqusCard*>& cards, const AbaqusCard* instance) {
    constexpr std::size_t kMostNodes = 5'000'000;
    instance_ = instance == nullptr ? "" : instance->value("name");
    const std::size_t first_node = mesh_.nodes.size();
    const std::size_t first_element = mesh_.elements.size();
    for (const AbaqusCard* card : cards) {
      if (card->keyword == "node") read_nodes(*card);
    }
    for (const AbaqusCard* card : cards) {
      if (card->keyword == "element") read_elements(*card);
    }
    for (const AbaqusCard* card : cards) read_other(*card);
    if (instance == nullptr) return;
    if (mesh_.nodes.size() > kMostNodes)
      instance->head.fail(fmt::format("passes the limit of {} nodes", kMostNodes));
    for (std::size_t node = first_node; node < mesh_.nodes.size(); ++node)
      mesh_.nodes[node] = placed(mesh_.nodes[node], instance->data);
    for (std::size_t element = first_element; element < mesh_.elements.size(); ++element)
      mesh_.elements[element].names.insert(instance_);
  }

  Numbering& own(Kind kind) { return scopes_[lower_case(instance_)].at(kind); }

  // A set of a part has its own name, for all instances, and that name after each instance's.
  [[nodiscard]] std::vector<std::string> spellings(const std::string& name) {
    const std::string& first = spelt_.emplace(lower_case(name), name).first->second;
    return instance_.empty() ? std::vector{first} : std::vector{first, instance_ + "." + first};
  }

  void add_to_set(Kind kind, const std::string& name, const std::set<int>& places, bool is_shown = true) {
    if (name.empty()) return;
    own(kind).sets[lower_case(name)].insert(places.begin(), places.end());
    for (const std::string& spelling : is_shown ? spellings(name) : std::vector<std::string>()) {
      for (const int place : places) {
        if (kind == kNodes) {
          mesh_.groups[spelling].nodes.insert(place);
        } else if (const Member& member = members_[place]; member.solid) {
          mesh_.elements[*member.solid].names.insert(spelling);
        } else {
          mesh_.groups[spelling].members.insert(member.corners);
        }
      }
    }
  }

  void read_nodes(const AbaqusCard& card) {
    if (!is_one_of(lower_case(card.value("system")), " r"))
      card.head.fail("has nodes in curved coordinates; write them as x, y and z");
    std::set<int> added;
    for (const AbaqusLine& line : card.data) {
      added.insert(own(kNodes).places[line.whole_number(0)] = static_cast<int>(mesh_.nodes.size()));
      mesh_.nodes.push_back({line.number(1), line.number(2), line.number(3)});
    }
    add_to_set(kNodes, card.value("nset"), added);
  }

  void read_elements(const AbaqusCard& card) {
    const std::optional<AbaqusType> type = abaqus_type(lower_case(card.value("type")));
    if (!type) return static_cast<void>(left_out_.insert(printable(card.value("type")) + " elements"));
    const std::map<long, int>& known = own(kNodes).places;
    std::set<int> added;
    for (std::size_t next = 0; next < card.data.size();) {
      const AbaqusLine& first = card.data[next];
      std::vector<long> numbers;
      for (; numbers.size() <= type->nodes && next < card.data.size(); ++next) {
        for (std::size_t i = 0; i < card.data[next].fields.size(); ++i)
          numbers.push_back(card.data[next].whole_number(i));
      }
      if (numbers.size() != type->nodes + 1)
        first.fail(fmt::format("element {} does not have the {} nodes of its type", numbers[0], type->nodes));
      std::vector<int> nodes;
      for (const long node : std::span(numbers).subspan(1)) {
        // A middle node may be left out as 0.
        if (!known.contains(node) && (node != 0 || nodes.size() < type->corners))
          first.fail(fmt::format("element {} has node {}, which is not there", numbers[0], node));
        nodes.push_back(known.contains(node) ? known.at(node) : -1);
      }
      mesh_.add_middles(nodes, type->corners, type->edges);
      // A line has its middle node between its ends.
      if (type->corners == 2 && nodes.back() >= 0) nodes[1] = nodes.back();
      nodes.resize(type->corners);
      added.insert(own(kElements).places[numbers[0]] = static_cast<int>(members_.size()));
      members_.push_back({nodes, type->is_solid ? std::optional(mesh_.elements.size()) : std::nullopt});
      if (type->is_solid) mesh_.elements.push_back({nodes, numbers[0]});
    }
    add_to_set(kElements, card.value("elset"), added);
  }

  // A number or a set, perhaps after the name of an instance. What is not there may be of a kind left out.
  std::set<int> named_by(Kind kind, const std::string& field, std::string instance) {
    std::string name = lower_case(field);
    if (const std::size_t dot = name.find('.');
        dot != std::string::npos && scopes_.contains(name.substr(0, dot))) {
      instance = name.substr(0, dot);
      name.erase(0, dot + 1);
    }
    const Numbering& numbering = scopes_[lower_case(instance)].at(kind);
    if (numbering.sets.contains(name)) return numbering.sets.at(name);
    const std::optional<double> number = mesh_number(name);
    const auto found = number && is_coordinate(*number) ? numbering.places.find(std::lround(*number))
                                                        : numbering.places.end();
    return found == numbering.places.end() ? std::set<int>() : std::set{found->second};
  }

  void read_set(const AbaqusCard& card, Kind kind) {
    const std::string instance = card.parameters.contains("instance") ? card.value("instance") : instance_;
    std::set<int> places;
    for (const AbaqusLine& line : card.data) {
      if (!card.parameters.contains("generate")) {
        for (const std::string& field : line.fields) places.merge(named_by(kind, field, instance));
        continue;
      }
      const std::map<long, int>& known = scopes_[lower_case(instance)].at(kind).places;
      const std::array range{line.whole_number(0), line.whole_number(1), std::max(1L, line.whole_number(2))};
      for (auto each = known.lower_bound(range[0]); each != known.end() && each->first <= range[1]; ++each) {
        if ((each->first - range[0]) % range[2] == 0) places.insert(each->second);
      }
    }
    add_to_set(kind, card.value(card.keyword), places, !card.parameters.contains("internal"));
  }

  void read_surface(const AbaqusCard& card) {
    const bool is_of_nodes = lower_case(card.value("type")) == "node";
    for (const std::string& spelling : spellings(card.value("name"))) {
      ElementMesh::Group& group = mesh_.groups[spelling];
      for (const AbaqusLine& line : card.data) {
        const std::string side = line.fields.size() > 1 ? lower_case(line.fields[1]) : "";
        if (is_of_nodes) group.nodes.merge(named_by(kNodes, line.fields[0], instance_));
        for (const int place :
             is_of_nodes ? std::set<int>() : named_by(kElements, line.fields[0], instance_)) {
          if (!members_[place].solid) continue;
          const std::vector<std::vector<int>> faces = element_faces(members_[place].corners);
          for (std::size_t face = 0; face < faces.size(); ++face) {
            if (side.empty() || side == fmt::format("s{}", face + 1)) group.members.insert(faces[face]);
          }
        }
      }
    }
  }

  void read_other(const AbaqusCard& card) {
    if (card.keyword == "nset") read_set(card, kNodes);
    if (card.keyword == "elset") read_set(card, kElements);
    if (card.keyword == "surface") read_surface(card);
    if (card.keyword == "solidsection") {
      for (const int place : named_by(kElements, card.value("elset"), instance_)) {
        const std::optional<std::size_t> solid = members_[place].solid;
        if (solid && !card.value("material").empty())
          mesh_.elements[*solid].names.insert(card.value("material"));
      }
    }
    if (is_one_of(card.keyword, "ngen nfill ncopy nmap elgen elcopy") ||
        (card.keyword == "system" && !card.data.empty()))
      card.head.fail(
          fmt::format("has {}, which is not read; write out all nodes and elements", card.head.fields[0]));
    if (is_one_of(card.keyword,
                  "boundary material orientation tie equation mpc contactpair rigidbody coupling"))
      left_out_.insert("*" + card.keyword);
  }

  ElementMesh mesh_;
  std::vector<AbaqusCard> cards_;
  std::vector<Member> members_;
  std::map<std::string, Scope> scopes_;  // By the instance's name in lower case.
  std::map<std::string, std::string> spelt_;
  std::string instance_;
  std::set<std::string> left_out_;
};

}  // namespace

ElementMesh read_abaqus(const std::filesystem::path& file) { return AbaqusReader(file).read(); }

}  // namespace chladni
