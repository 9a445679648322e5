// The functions that boundary_ffi.rs declares.
#pragma once

#include <GeomAdaptor_Surface.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <vector>

#include "convert.h"

namespace alphasim {

// A solid's faces, edges and vertices by number.
struct Atlas {
  explicit Atlas(const TopoDS_Shape& solid);

  TopoDS_Shape solid;
  TopTools_IndexedMapOfShape faces, edges, vertices;
  // For each face, in place and untrimmed.
  std::vector<Handle(GeomAdaptor_Surface)> surfaces;
};

struct BoundaryData;
struct Domain;
struct Rebuilt;
struct SolidPlan;
struct SurfacePoint;

std::shared_ptr<Atlas> atlas(const Body& solid);
BoundaryData boundary(const Atlas& atlas);
rust::Vec<Xyz> edge_samples(const Atlas& atlas, std::size_t edge, std::size_t segments);
Domain domain(const Atlas& atlas, std::size_t face);
SurfacePoint surface_point(const Atlas& atlas, std::size_t face, double u, double v);
double face_area(const Atlas& atlas, std::size_t face);
double cone_volume(const Atlas& atlas, std::size_t face, const Xyz& apex);

Rebuilt rebuild(const Atlas& atlas, const SolidPlan& plan);
Rebuilt defeature(const Body& solid, rust::Slice<const std::size_t> faces, double seconds);
BodyPtr replaced(const Body& whole, rust::Slice<const Member> old, rust::Slice<const Member> fresh);
rust::Vec<std::uint32_t> subshape_numbers(const Body& whole, rust::Slice<const Member> members);

}  // namespace alphasim
