// Model text for the tests.
#pragma once

#include <string>

#include "model/plate_model.hpp"

namespace chladni::test {

/// `[materials.m]`, isotropic.
std::string isotropic(double modulus_pa, double nu, double density, double loss_factor = 0.01);
std::string rectangle(double length_m, double width_m);
std::string circle(double radius_m, int points, Vec2 centre = {});

/// A plate of material "m". `rest` continues its `[body]` table.
Model plate(const std::string& outline, const std::string& thickness, const std::string& edge,
            const std::string& rest);

inline Plate plate_of(const Model& model) { return model.drawn<PlateModel>().plate; }

}  // namespace chladni::test
