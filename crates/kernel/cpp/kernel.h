// The functions that ffi.rs declares. They hold kernel calls only: every decision is made in Rust.
#pragma once

#include <Standard_Failure.hxx>
#include <Standard_Version.hxx>
#include <TopoDS_Shape.hxx>
#include <memory>
#include <string>

#include "rust/cxx.h"

// By itself cxx catches only std::exception. Before 8.0 the kernel's exceptions do not derive from it,
// and in any version their type often says more than their message.
namespace rust::behavior {
template <typename Try, typename Fail>
static void trycatch(Try&& call, Fail&& fail) noexcept try {
  call();
} catch (const Standard_Failure& failure) {
#if OCC_VERSION_MAJOR >= 8
  fail((std::string(failure.ExceptionType()) + ": " + failure.what()).c_str());
#else
  fail((std::string(failure.DynamicType()->Name()) + ": " + failure.GetMessageString()).c_str());
#endif
} catch (const std::exception& error) {
  fail(error.what());
} catch (...) {
  fail("unknown kernel exception");
}
}  // namespace rust::behavior

namespace alphasim {

struct Body {
  TopoDS_Shape shape;
};
using BodyPtr = std::shared_ptr<Body>;

enum class Operation : std::uint8_t;
enum class Topology : std::uint8_t;
struct FaceGrid;
struct MassData;
struct Member;
struct Motion;
struct Polygon;
struct SketchLoop;
struct StepShape;
struct StepText;
struct SurfaceData;
struct Triangles;
struct Xyz;

void silence();
BodyPtr from_bytes(rust::Slice<const std::uint8_t> bytes);
rust::Vec<std::uint8_t> to_bytes(const Body& body);
BodyPtr compound(rust::Slice<const Member> members);
BodyPtr moved(const Body& body, const Motion& motion);
rust::Vec<Member> members(const Body& body, Topology kind, bool outside_solids);
BodyPtr without_voids(const Body& solid);
bool is_valid(const Body& body);
double distance(const Body& solid, const Xyz& to);
double area(const Body& body);
MassData mass(const Body& body);
rust::Vec<Xyz> outer_bounds(const Body& body);
rust::Vec<Xyz> edge_points(const Body& body, std::uint32_t per_curve);

void mesh(const Body& body, double deflection, double angle);
Triangles triangles(const Body& face, bool with_middles);
SurfaceData surface(const Body& face);
BodyPtr quartered(const Body& face);
FaceGrid face_grid(const Body& face, std::uint32_t side);

BodyPtr extrude(rust::Slice<const SketchLoop> loops, double height);
BodyPtr revolve(rust::Slice<const SketchLoop> loops);
BodyPtr loft(rust::Slice<const Polygon> rows);
BodyPtr polyhedron(rust::Slice<const Polygon> faces);
BodyPtr boolean(Operation operation, const Body& first, rust::Slice<const Member> others, double fuzz, double seconds);
BodyPtr unified(const Body& body, double linear, double angular, bool curved);

BodyPtr twist(rust::Slice<const SketchLoop> loops, double height, double angle, std::uint32_t spans);

StepShape read_step(rust::Slice<const std::uint8_t> file, rust::Slice<const std::uint32_t> entities);
StepText write_step(const Body& body, rust::Str unit, bool pcurves, rust::Slice<const std::uint32_t> subshapes);

}  // namespace alphasim
