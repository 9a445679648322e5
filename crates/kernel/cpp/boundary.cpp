// A solid's faces, edges and vertices as plain data.
#include <BRepAdaptor_Curve.hxx>
#include <BRepGProp.hxx>
#include <BRepGProp_Domain.hxx>
#include <BRepGProp_Face.hxx>
#include <BRepGProp_Vinert.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Geom2d_Curve.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Vertex.hxx>

#include "alphasim-kernel/src/boundary_ffi.rs.h"

namespace alphasim {
namespace {

TopoDS_Face face_of(const Atlas& atlas, std::size_t face) { return TopoDS::Face(atlas.faces.FindKey(face + 1)); }

TopoDS_Edge edge_of(const Atlas& atlas, std::size_t edge) {
  return TopoDS::Edge(atlas.edges.FindKey(edge + 1).Oriented(TopAbs_FORWARD));
}

EdgeData describe_edge(const Atlas& atlas, const TopoDS_Edge& edge) {
  EdgeData data{};
  TopoDS_Vertex from, to;
  TopExp::Vertices(edge, from, to);
  if (from.IsNull() || to.IsNull()) throw std::runtime_error("an edge has no end");
  data.from = atlas.vertices.FindIndex(from) - 1;
  data.to = atlas.vertices.FindIndex(to) - 1;
  data.form = EdgeForm::Point;
  if (BRep_Tool::Degenerated(edge)) return data;
  const BRepAdaptor_Curve curve(edge);
  data.span = {curve.FirstParameter(), curve.LastParameter()};
  const auto conic = [&](const gp_Ax2& axes, double major, double minor) {
    data.form = EdgeForm::Conic;
    data.centre = xyz(axes.Location().XYZ());
    data.x = xyz(axes.XDirection().XYZ() * major);
    data.y = xyz(axes.YDirection().XYZ() * minor);
  };
  data.form = curve.GetType() == GeomAbs_Line ? EdgeForm::Line : EdgeForm::Free;
  if (curve.GetType() == GeomAbs_Circle) {
    conic(curve.Circle().Position(), curve.Circle().Radius(), curve.Circle().Radius());
  } else if (curve.GetType() == GeomAbs_Ellipse) {
    conic(curve.Ellipse().Position(), curve.Ellipse().MajorRadius(), curve.Ellipse().MinorRadius());
  } else if (curve.GetType() == GeomAbs_BSplineCurve) {
    data.poles = curve.NbPoles();
  }
  return data;
}

FaceData describe_surface(const GeomAdaptor_Surface& surface) {
  FaceData data{};
  const auto around = [&](FaceForm form, const gp_Ax3& axes, double radius, double second) {
    data.form = form;
    data.origin = xyz(axes.Location().XYZ());
    data.axis = xyz(axes.Direction().XYZ());
    data.radius = radius;
    data.second = second;
  };
  switch (surface.GetType()) {
    case GeomAbs_Plane:
      around(FaceForm::Plane, surface.Plane().Position(), 0, 0);
      break;
    case GeomAbs_Cylinder:
      around(FaceForm::Cylinder, surface.Cylinder().Position(), surface.Cylinder().Radius(), 0);
      break;
    case GeomAbs_Cone:
      around(FaceForm::Cone, surface.Cone().Position(), surface.Cone().RefRadius(), surface.Cone().SemiAngle());
      break;
    case GeomAbs_Sphere:
      around(FaceForm::Sphere, surface.Sphere().Position(), surface.Sphere().Radius(), 0);
      break;
    case GeomAbs_Torus:
      around(FaceForm::Torus, surface.Torus().Position(), surface.Torus().MajorRadius(), surface.Torus().MinorRadius());
      break;
    default:
      around(FaceForm::Free, gp_Ax3(), 0, 0);
      if (surface.GetType() == GeomAbs_BSplineSurface) data.poles = surface.NbUPoles() * surface.NbVPoles();
  }
  return data;
}

Xyz normal_beside(const TopoDS_Edge& edge, const TopoDS_Face& face, const GeomAdaptor_Surface& surface) {
  double first = 0, last = 0;
  gp_Pnt2d uv;
  if (surface.GetType() != GeomAbs_Plane) {
    const Handle(Geom2d_Curve) trace = BRep_Tool::CurveOnSurface(edge, face, first, last);
    if (trace.IsNull()) return {};
    uv = trace->Value((first + last) / 2);
  }
  gp_Pnt at;
  gp_Vec du, dv;
  surface.D1(uv.X(), uv.Y(), at, du, dv);
  return xyz((face.Orientation() == TopAbs_REVERSED ? dv ^ du : du ^ dv).XYZ());
}

FaceData describe_face(const Atlas& atlas, std::size_t index) {
  const TopoDS_Face face = face_of(atlas, index);
  FaceData data = describe_surface(*atlas.surfaces[index]);
  data.reversed = face.Orientation() == TopAbs_REVERSED;
  std::size_t number = 0;
  for (TopExp_Explorer wire(face, TopAbs_WIRE); wire.More(); wire.Next(), ++number) {
    for (TopExp_Explorer each(wire.Current(), TopAbs_EDGE); each.More(); each.Next()) {
      const TopoDS_Edge& edge = TopoDS::Edge(each.Current());
      data.uses.push_back({static_cast<std::size_t>(atlas.edges.FindIndex(edge) - 1),
                           edge.Orientation() != TopAbs_REVERSED, number,
                           normal_beside(edge, face, *atlas.surfaces[index])});
    }
  }
  return data;
}

}  // namespace

Atlas::Atlas(const TopoDS_Shape& shape) : solid(shape) {
  TopExp::MapShapes(solid, TopAbs_FACE, faces);
  TopExp::MapShapes(solid, TopAbs_EDGE, edges);
  TopExp::MapShapes(solid, TopAbs_VERTEX, vertices);
  for (int index = 1; index <= faces.Extent(); ++index) {
    Handle(Geom_Surface) surface = BRep_Tool::Surface(TopoDS::Face(faces(index)));
    if (surface.IsNull()) throw std::runtime_error("a face has no surface");
    if (const auto trimmed = Handle(Geom_RectangularTrimmedSurface)::DownCast(surface)) surface = trimmed->BasisSurface();
    surfaces.push_back(new GeomAdaptor_Surface(surface));
  }
}

std::shared_ptr<Atlas> atlas(const Body& solid) { return std::make_shared<Atlas>(solid.shape); }

BoundaryData boundary(const Atlas& atlas) {
  BoundaryData data{};
  for (int index = 1; index <= atlas.vertices.Extent(); ++index) {
    data.vertices.push_back(xyz(BRep_Tool::Pnt(TopoDS::Vertex(atlas.vertices(index))).XYZ()));
  }
  data.tolerance = BRep_Tool::MaxTolerance(atlas.solid, TopAbs_VERTEX);
  for (int index = 0; index < atlas.edges.Extent(); ++index) data.edges.push_back(describe_edge(atlas, edge_of(atlas, index)));
  for (int index = 0; index < atlas.faces.Extent(); ++index) data.faces.push_back(describe_face(atlas, index));
  std::size_t number = 0;
  for (TopExp_Explorer shell(atlas.solid, TopAbs_SHELL); shell.More(); shell.Next(), ++number) {
    for (TopExp_Explorer face(shell.Current(), TopAbs_FACE); face.More(); face.Next()) {
      data.faces[atlas.faces.FindIndex(face.Current()) - 1].shell = number;
    }
  }
  return data;
}

rust::Vec<Xyz> edge_samples(const Atlas& atlas, std::size_t edge, std::size_t segments) {
  const BRepAdaptor_Curve curve(edge_of(atlas, edge));
  const double first = curve.FirstParameter(), span = curve.LastParameter() - first;
  rust::Vec<Xyz> points;
  for (std::size_t step = 0; step <= segments; ++step) points.push_back(xyz(curve.Value(first + span * step / segments).XYZ()));
  return points;
}

Domain domain(const Atlas& atlas, std::size_t face) {
  Span u{}, v{};
  BRepTools::UVBounds(face_of(atlas, face), u.from, u.to, v.from, v.to);
  const GeomAdaptor_Surface& whole = *atlas.surfaces.at(face);
  return {{u, v},
          {{whole.FirstUParameter(), whole.LastUParameter()}, {whole.FirstVParameter(), whole.LastVParameter()}},
          {whole.IsUClosed(), whole.IsVClosed()}};
}

SurfacePoint surface_point(const Atlas& atlas, std::size_t face, double u, double v) {
  gp_Pnt at;
  gp_Vec du, dv;
  atlas.surfaces.at(face)->D1(u, v, at, du, dv);
  return {xyz(at.XYZ()), xyz(du.XYZ()), xyz(dv.XYZ())};
}

double face_area(const Atlas& atlas, std::size_t face) { return area(Body{face_of(atlas, face)}); }

double cone_volume(const Atlas& atlas, std::size_t index, const Xyz& apex) {
  const TopoDS_Face face = face_of(atlas, index);
  BRepGProp_Face surface(face);
  if (face.NbChildren() == 0) return BRepGProp_Vinert(surface, point(apex)).Mass();
  BRepGProp_Domain edges(face);
  return BRepGProp_Vinert(surface, edges, point(apex)).Mass();
}

}  // namespace alphasim
