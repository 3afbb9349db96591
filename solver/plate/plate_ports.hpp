// What a plate's modes do at a place, as one value for each mode.
#pragma once

#include "model/plate_model.hpp"
#include "solver/matrices.hpp"
#include "solver/modes.hpp"

namespace chladni {

/// Along z.
VectorXd deflection_at(const Modes& modes, Vec2 point);
/// Along a unit direction in the plane. Needs `Modes::in_plane`.
VectorXd in_plane_at(const Modes& modes, Vec2 point, Vec2 direction);

/// How far from the lowest string (0) to the highest (1) one of so many lies, counted from the highest.
double place_on_saddle(std::size_t string, std::size_t strings);

/// [mode][string, from the highest][along z, then along the saddle]
MatrixXd saddle_shapes(const Modes& modes, const Saddle& saddle);

/// Lists the points and then the saddle's ports, whose shapes are `strings`. Returns [mode][port].
MatrixXd add_ports(const PlateModel& body, const std::vector<SurfacePoint>& points, const Modes& modes,
                   const MatrixXd& strings, std::vector<Port>& ports);

}  // namespace chladni
