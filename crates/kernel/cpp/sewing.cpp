// Solids from loose faces and from triangles.
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepGProp.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Geom_Plane.hxx>
#include <Precision.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <map>

#include "alphasim-kernel/src/exchange_ffi.rs.h"

namespace alphasim {

Sewn sewn(rust::Slice<const Member> faces, double tolerance) {
  BRepBuilderAPI_Sewing sewing(tolerance);
  for (const Member& face : faces) sewing.Add(face.body->shape);
  sewing.Perform();
  Sewn result{wrap(sewing.SewedShape()), {}};
  for (const Member& face : faces) {
    const TopoDS_Shape& image = sewing.Modified(face.body->shape);
    result.images.push_back({image.IsNull() ? face.body : wrap(image)});
  }
  return result;
}

bool is_closed(const Body& shell) { return BRep_Tool::IsClosed(shell.shape); }

BodyPtr solid_of(rust::Slice<const Member> shells) {
  BRep_Builder builder;
  TopoDS_Solid solid;
  builder.MakeSolid(solid);
  for (const Member& shell : shells) {
    GProp_GProps properties;
    BRepGProp::VolumeProperties(shell.body->shape, properties);
    const bool is_outer = solid.NbChildren() == 0;
    builder.Add(solid, (properties.Mass() > 0) == is_outer ? shell.body->shape : shell.body->shape.Reversed());
  }
  return wrap(solid);
}

BodyPtr faceted_shell(rust::Slice<const Xyz> points, rust::Slice<const std::uint32_t> corners) {
  BRep_Builder builder;
  std::map<std::uint32_t, TopoDS_Vertex> vertices;
  const auto vertex = [&](std::uint32_t corner) {
    TopoDS_Vertex& known = vertices[corner];
    if (known.IsNull()) builder.MakeVertex(known, point(points.at(corner)), Precision::Confusion());
    return known;
  };
  std::map<std::pair<std::uint32_t, std::uint32_t>, TopoDS_Edge> edges;
  const auto edge = [&](std::uint32_t from, std::uint32_t to) {
    TopoDS_Edge& known = edges[std::minmax(from, to)];
    if (known.IsNull()) known = BRepBuilderAPI_MakeEdge(vertex(std::min(from, to)), vertex(std::max(from, to)));
    return known.Oriented(from < to ? TopAbs_FORWARD : TopAbs_REVERSED);
  };
  TopoDS_Shell shell;
  builder.MakeShell(shell);
  for (std::size_t first = 0; first + 2 < corners.size(); first += 3) {
    TopoDS_Wire wire;
    builder.MakeWire(wire);
    for (int side = 0; side < 3; ++side) builder.Add(wire, edge(corners[first + side], corners[first + (side + 1) % 3]));
    wire.Closed(true);
    const gp_Pnt origin = point(points.at(corners[first]));
    const gp_Vec along(origin, point(points.at(corners[first + 1])));
    const gp_Vec normal = along.Crossed(gp_Vec(origin, point(points.at(corners[first + 2]))));
    const gp_Dir facing = normal.Magnitude() > gp::Resolution() ? gp_Dir(normal) : gp_Ax3(origin, along).XDirection();
    TopoDS_Face face;
    builder.MakeFace(face, new Geom_Plane(origin, facing), Precision::Confusion());
    builder.Add(face, wire);
    builder.Add(shell, face);
  }
  shell.Closed(BRep_Tool::IsClosed(shell));
  return wrap(shell);
}

BodyPtr scaled(const Body& body, double factor) {
  gp_Trsf scaling;
  scaling.SetScale(gp::Origin(), factor);
  return wrap(BRepBuilderAPI_Transform(body.shape, scaling, true).Shape());
}

rust::Vec<Member> free_edges(const Body& body) {
  rust::Vec<Member> found;
  for (TopExp_Explorer edge(body.shape, TopAbs_EDGE, TopAbs_FACE); edge.More(); edge.Next()) {
    found.push_back({wrap(edge.Current())});
  }
  return found;
}

}  // namespace alphasim
