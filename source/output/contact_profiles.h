#pragma once

#include "output/deformed_skin.h"
#include "output/report/surface.h"

namespace suture {

/// One for each unbroken stretch of a 2D body's outline that is under contact pressure.
std::vector<Surface::ContactProfile> contact_profiles(const DeformedSkin &skin);

} // namespace suture
