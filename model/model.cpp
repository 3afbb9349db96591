#include "model/model.hpp"

#include <algorithm>

namespace chladni {

double Material::density() const {
  double mean = 0;
  for (const Ply& ply : plies) mean += ply.share * ply.solid.density;
  return mean;
}

bool Bar::covers(Vec2 point) const {
  const double fraction = fraction_along(path, point);
  return fraction > 0 && fraction < 1 && norm(point_along(path, fraction) - point) <= width_m / 2;
}

double Bar::height_at(Vec2 point) const {
  if (heights_m.size() == 1) return heights_m.front();
  const double station = fraction_along(path, point) * static_cast<double>(heights_m.size() - 1);
  const std::size_t before = std::min(static_cast<std::size_t>(station), heights_m.size() - 2);
  return std::lerp(heights_m[before], heights_m[before + 1], station - static_cast<double>(before));
}

bool Plate::covers(Vec2 point, double margin_m) const {
  bool inside = false;
  for (const Loop& loop : loops) {
    if (distance_to_boundary(loop.points, point) <= margin_m) return true;
    if (contains(loop.points, point)) inside = !inside;
  }
  return inside;
}

std::vector<const Material*> Plate::materials() const {
  std::vector<const Material*> distinct{&material};
  for (const Bar& bar : bars) {
    if (std::ranges::count(distinct, bar.material.name, &Material::name) == 0)
      distinct.push_back(&bar.material);
  }
  return distinct;
}

double Assembly::fittings_kg() const {
  double mass_kg = bridge ? bridge->mass_kg : 0;
  for (const Post& post : posts) mass_kg += post.mass_kg;
  return mass_kg;
}

double ModeRequest::allowed_cents(std::size_t mode) const {
  return accuracy_cents.value_or(default_accuracy_cents(static_cast<double>(mode + 1)) / strictness);
}

double ModeRequest::excess(std::span<const double> error_cents) const {
  double largest = 0;
  for (std::size_t i = 0; i < error_cents.size(); ++i)
    largest = std::isnan(error_cents[i]) ? HUGE_VAL : std::max(largest, error_cents[i] / allowed_cents(i));
  return largest;
}

double Plate::area_m2() const {
  double area = 0;
  for (const Loop& loop : loops) area += signed_area(loop.points);
  return area;
}

}  // namespace chladni
