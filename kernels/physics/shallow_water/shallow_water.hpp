#pragma once

// The rotating shallow water equations, with all their forms.

#include "kernels/physics/shallow_water/curved_form.hpp"
#include "kernels/physics/shallow_water/flux_form.hpp"
#include "kernels/physics/shallow_water/limited_form.hpp"
