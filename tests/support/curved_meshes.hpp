#pragma once

#include "tests/support/solver.hpp"

namespace billow::solver_tests {

/// The box [0, 1] × [0, 1.5] as 3 × 4 Gmsh elements of order 2, whose nodes are shaken. With `turns` other
/// than 0, the elements are also shuffled, turned and mirrored, by that seed. It is periodic unless the
/// settings give boundary.rim.
Case on_random_mesh(const Model& model, const OperatorChoice& sbp, const Settings& settings = {},
                    int turns = 1);

/// Water on a sphere of radius 1.3.
Case on_sphere_of(int blocks, const OperatorChoice& sbp, const Settings& settings = {});

/// Bends the box [0, 1] × [0, 1.5], and keeps it periodic.
inline const std::string bent_box =
    "mesh.map=['box.x + 0.06*sin(2*pi*box.y/1.5)', 'box.y + 0.08*sin(2*pi*box.x + 1)*cos(2*pi*box.y/1.5)']";

std::vector<Model> plane_models();

}  // namespace billow::solver_tests
