#pragma once

// The Euler and Navier-Stokes equations of an ideal gas, with all their forms.

#include "kernels/physics/euler/curved_form.hpp"
#include "kernels/physics/euler/flux_forms.hpp"
#include "kernels/physics/euler/limited_form.hpp"
