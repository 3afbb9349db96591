#include <fmt/format.h>

#include <utility>

#include "readers/solids/loose_facets.hpp"
#include "readers/solids/soundness.hpp"
#include "readers/solids/welding.hpp"

namespace chladni {
namespace {

void turn_over(Facet& facet) { std::swap(facet.corners[1], facet.corners[2]); }

bool face_alike(const Facet& a, const Facet& b) {
  const std::size_t first = std::ranges::find(b.corners, a.corners[0]) - b.corners.begin();
  return b.corners.at((first + 1) % 3) == a.corners[1];
}

// Calls `meet` with each two facets that have the same corners, and then drops those whose inside it cleared.
template <typename Meet>
void merge_twins(std::vector<Facet>& facets, const Meet& meet) {
  std::vector<std::pair<std::array<int, 3>, std::size_t>> sorted;
  for (std::size_t i = 0; i < facets.size(); ++i) sorted.emplace_back(ascending(facets[i].corners), i);
  std::ranges::sort(sorted);
  for (std::size_t i = 1, first = 0; i < sorted.size(); ++i) {
    if (sorted[i].first == sorted[first].first && facets[sorted[first].second].inside != kNoVolume) {
      meet(facets[sorted[first].second], facets[sorted[i].second]);
    } else {
      first = i;
    }
  }
  std::erase_if(facets, [](const Facet& facet) { return facet.inside == kNoVolume; });
}

// For each side of each facet, the use of that edge by the next facet of the same closed surface.
std::vector<std::array<FacetEdges::Use, 3>> pair_sides(const Facets& surface) {
  const FacetEdges edges(surface.facets);
  std::vector<std::array<FacetEdges::Use, 3>> partners(surface.facets.size());
  std::vector<Vec3> open;
  std::vector<Vec3> branching;
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    const std::span<const FacetEdges::Use> uses = edges.uses(edge);
    if (uses.size() % 2 == 1)
      (uses.size() == 1 ? open : branching).push_back(middle_of(surface, uses.front()));
    // Where bodies touch, a file lists the facets of one before those of the next.
    for (std::size_t i = 1; i < uses.size(); i += 2) {
      partners[uses[i - 1].facet].at(uses[i - 1].side) = uses[i];
      partners[uses[i].facet].at(uses[i].side) = uses[i - 1];
    }
  }
  if (!open.empty())
    fail_at(surface, open,
            fmt::format(
                "is an open surface, with a free edge at {{}} and {} more; close it, or give it a thickness",
                open.size() - 1));
  if (!branching.empty())
    fail_at(
        surface, branching,
        "has more than two facets at one edge, at {}; remove the inner walls, or unite what touches there");
  return partners;
}

struct ClosedShell {
  std::vector<int> facets;
  double size = 0;  // Six times its volume.
  bool faced_inwards = false;
  Bounds bounds{};
  Vec3 within{};
};

// Turns its facets outwards.
void measure_shell(ClosedShell& shell, Facets& surface) {
  const Vec3 origin = surface.triangle(shell.facets.front()).centre();
  for (const int facet : shell.facets) {
    const CurvedTriangle shape = surface.triangle(facet);
    shell.size += dot(shape.corners[0] - origin, shape.flat_normal());
    for (const Vec3& corner : shape.corners) shell.bounds.add(corner);
  }
  if (shell.size < 0) {
    for (const int facet : shell.facets) turn_over(surface.facets[facet]);
  }
  shell.faced_inwards = shell.size < 0;
  // A cavity counts as larger than the insert that fills it.
  shell.size *= shell.faced_inwards ? -1.000001 : 1;
  const CurvedTriangle largest = surface.triangle(std::ranges::max(
      shell.facets, {}, [&surface](int facet) { return norm3(surface.triangle(facet).flat_normal()); }));
  shell.within = largest.centre() - 1e-6 * shell.bounds.diagonal() * unit3(largest.flat_normal());
}

std::vector<ClosedShell> find_shells(Facets& surface) {
  constexpr std::size_t kMostShells = 500;
  const std::vector<std::array<FacetEdges::Use, 3>> partners = pair_sides(surface);
  std::vector<int> senses(partners.size());
  std::vector<ClosedShell> shells;
  for (int seed = 0; seed < std::ssize(senses); ++seed) {
    if (senses[seed] != 0) continue;
    if (shells.size() == kMostShells)
      fail_at(surface, {surface.triangle(seed).centre()},
              "is in hundreds of pieces, with one at {}; export one body alone");
    senses[seed] = 1;
    std::vector<int>& own = shells.emplace_back(ClosedShell{{seed}}).facets;
    for (std::size_t next = 0; next < own.size(); ++next) {
      const int facet = own[next];
      for (std::size_t side = 0; side < 3; ++side) {
        const FacetEdges::Use& other = partners[facet].at(side);
        const bool runs_alike =
            surface.facets[facet].corners.at(side) == surface.facets[other.facet].corners.at(other.side);
        const int sense = runs_alike ? -senses[facet] : senses[facet];
        if (senses[other.facet] == -sense)
          fail_at(surface, {middle_of(surface, other)},
                  "has a surface with only one side, as at {}; repair it");
        if (senses[other.facet] == 0) own.push_back(other.facet);
        senses[other.facet] = sense;
      }
    }
  }
  for (std::size_t facet = 0; facet < senses.size(); ++facet) {
    if (senses[facet] < 0) turn_over(surface.facets[facet]);
  }
  for (ClosedShell& shell : shells) measure_shell(shell, surface);
  std::ranges::stable_sort(shells, std::greater(), &ClosedShell::size);
  return shells;
}

// By its solid angle, with the formula of Van Oosterom and Strackee.
bool surrounds(const ClosedShell& shell, const Facets& surface, const ClosedShell& inner) {
  const Vec3& point = inner.within;
  Bounds both = shell.bounds;
  both.add(inner.bounds.low);
  both.add(inner.bounds.high);
  if (both.size() != shell.bounds.size()) return false;
  double half_angle = 0;
  for (const int facet : shell.facets) {
    const std::array<Vec3, 3> corners = surface.triangle(facet).corners;
    const Vec3 a = unit3(corners[0] - point);
    const Vec3 b = unit3(corners[1] - point);
    const Vec3 c = unit3(corners[2] - point);
    half_angle += std::atan2(dot(a, cross3(b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a));
  }
  return half_angle > pi;
}

// The shells come from the largest.
void number_volumes(const std::vector<ClosedShell>& shells, SolidFile& solid) {
  Facets& surface = solid.surface;
  std::vector<int> volumes(shells.size());  // kNoVolume for a cavity.
  int count = 0;
  for (int own = 0; own < std::ssize(shells); ++own) {
    int around = own - 1;
    while (around >= 0 && !surrounds(shells[around], surface, shells[own])) --around;
    const bool is_cavity = around >= 0 && volumes[around] != kNoVolume;
    volumes[own] = is_cavity ? kNoVolume : count++;
    for (const int facet : shells[own].facets)
      surface.facets[facet].inside = volumes[is_cavity ? around : own];
    if (is_cavity && shells[own].faced_inwards == shells[around].faced_inwards)
      solid.remarks.push_back(
          fmt::format("has a body inside another at {}, which is taken as a cavity",
                      place_text(shells[own].bounds.centre(), shells[0].bounds.diagonal())));
  }
  for (std::size_t own = 0; own < shells.size(); ++own) {
    if (volumes[own] != kNoVolume) continue;
    for (const int facet : shells[own].facets) turn_over(surface.facets[facet]);
  }
}

// A name that all the facets of a volume have is the volume's.
void name_facets(const std::vector<LooseFacets::Label>& labels, SolidFile& solid) {
  std::map<int, std::set<int>> faces_of_volumes;
  for (const Facet& facet : solid.surface.facets) faces_of_volumes[facet.inside].insert(facet.face);
  for (const auto& [volume, faces] : faces_of_volumes) {
    std::map<std::string, std::set<int>> named;
    for (const int face : faces) {
      for (const std::string& name : labels[face].names) named[name].insert(face);
    }
    named.erase("");
    for (const auto& [name, own] : named) {
      solid.named_faces[name].insert(own.begin(), own.end());
      if (own == faces) solid.named_volumes[name].insert(volume);
    }
  }
}

// Two bodies may divide the face between them differently. If what lies together has one border, it is that
// face.
void glue_facing(Facets& surface) {
  const std::vector<int> facing = facing_facets(FacetTree(surface));
  std::map<EdgeKey, std::vector<int>> by_volumes;
  for (int facet = 0; facet < std::ssize(facing); ++facet) {
    if (facing[facet] >= 0)
      by_volumes[edge_key(surface.facets[facet].inside, surface.facets[facing[facet]].inside)].push_back(
          facet);
  }
  for (const auto& [volumes, own] : by_volumes) {
    std::set<EdgeKey> unpaired;
    for (const int facet : own) {
      const auto [a, b, c] = surface.facets[facet].corners;
      for (const EdgeKey edge : {edge_key(a, b), edge_key(b, c), edge_key(c, a)}) {
        if (unpaired.erase(edge) == 0) unpaired.insert(edge);
      }
    }
    if (!unpaired.empty()) continue;
    const int second = ends_of(volumes)[1];
    for (const int number : own) {
      Facet& facet = surface.facets[number];
      facet.outside = second;
      if (facet.inside == second) facet.inside = kNoVolume;
    }
  }
  std::erase_if(surface.facets, [](const Facet& facet) { return facet.inside == kNoVolume; });
}

}  // namespace

SolidFile enclose_volumes(LooseFacets loose) {
  weld_facets(loose.surface);
  const Facets drawn = loose.surface;
  // Within one object, a facet that is there twice counts once, and a wall between two bodies not at all.
  merge_twins(loose.surface.facets, [&loose](Facet& first, Facet& second) {
    if (loose.labels[first.face].object != loose.labels[second.face].object) return;
    second.inside = kNoVolume;
    if (!face_alike(first, second)) first.inside = kNoVolume;
  });
  if (drawn.facets.empty()) throw SolidFault("has no facets with an area", {}, {});
  if (loose.surface.facets.empty())
    fail_at(drawn, {drawn.vertices.front()},
            "is a sheet with facets on both sides, as at {}; give it a thickness");
  const std::vector<ClosedShell> shells = find_shells(loose.surface);
  SolidFile solid{std::move(loose.surface)};
  number_volumes(shells, solid);
  name_facets(loose.labels, solid);
  std::vector<Vec3> doubled;
  merge_twins(solid.surface.facets, [&](Facet& first, Facet& second) {
    if (face_alike(first, second) || first.inside == second.inside)
      doubled.push_back(solid.surface.vertices[first.corners[0]]);
    first.outside = std::exchange(second.inside, kNoVolume);
  });
  if (!doubled.empty()) fail_at(drawn, doubled, "has two bodies in the same place, as at {}; remove one");
  glue_facing(solid.surface);
  require_no_crossing(FacetTree(solid.surface));
  return solid;
}

}  // namespace chladni
