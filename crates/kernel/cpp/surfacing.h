// The functions that surfacing_ffi.rs declares.
#pragma once

#include "convert.h"

namespace alphasim {

struct Division;

Division divide(rust::Slice<const Member> arguments, double fuzz, double seconds);
BodyPtr section(const Body& face, const Body& other, double seconds);
BodyPtr shell_of(rust::Slice<const Member> faces);
BodyPtr without_slits(const Body& body);

BodyPtr curve_through(rust::Slice<const Xyz> points);
BodyPtr wire_of(rust::Slice<const Member> edges);
BodyPtr flat_face(rust::Slice<const Xyz> corners);
BodyPtr turned(const Body& edge, const Xyz& origin, const Xyz& axis, double angle);
BodyPtr face_through(rust::Slice<const Polygon> rows);
BodyPtr pushed(const Body& body, const Xyz& by);
BodyPtr offset(const Body& face, double distance);
BodyPtr thickened(const Body& face, double distance);
BodyPtr lids(const Body& shell, double tolerance);
double length(const Body& body);
MassData spread(const Body& body);

}  // namespace alphasim
