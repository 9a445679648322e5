// Single curves and faces.
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepGProp.hxx>
#include <BRepLib.hxx>
#include <BRepLib_FindSurface.hxx>
#include <BRepOffset_MakeOffset.hxx>
#include <BRepOffset_MakeSimpleOffset.hxx>
#include <BRepOffset_Offset.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRep_Builder.hxx>
#include <GC_MakeArcOfCircle.hxx>
#include <GProp_GProps.hxx>
#include <GeomAPI_Interpolate.hxx>
#include <GeomAPI_PointsToBSplineSurface.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <ShapeAnalysis_FreeBounds.hxx>
#include <ShapeCustom.hxx>
#include <TColgp_Array2OfPnt.hxx>
#include <TColgp_HArray1OfPnt.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "alphasim-kernel/src/surfacing_ffi.rs.h"

namespace alphasim {

BodyPtr curve_through(rust::Slice<const Xyz> points) {
  if (points.size() == 2) return wrap(BRepBuilderAPI_MakeEdge(point(points[0]), point(points[1])).Edge());
  if (points.size() == 3) {
    const GC_MakeArcOfCircle arc(point(points[0]), point(points[1]), point(points[2]));
    if (!arc.IsDone()) throw std::runtime_error("three points lie on no arc");
    return wrap(BRepBuilderAPI_MakeEdge(arc.Value()).Edge());
  }
  const Handle(TColgp_HArray1OfPnt) all = new TColgp_HArray1OfPnt(1, points.size());
  for (int index = 1; index <= all->Length(); ++index) all->SetValue(index, point(points[index - 1]));
  GeomAPI_Interpolate spline(all, false, Precision::Confusion());
  spline.Perform();
  if (!spline.IsDone()) throw std::runtime_error("no spline passes through the points");
  return wrap(BRepBuilderAPI_MakeEdge(spline.Curve()).Edge());
}

BodyPtr wire_of(rust::Slice<const Member> edges) {
  const BRep_Builder builder;
  TopoDS_Wire wire;
  builder.MakeWire(wire);
  for (const Member& edge : edges) builder.Add(wire, edge.body->shape);
  return wrap(wire);
}

BodyPtr flat_face(rust::Slice<const Xyz> corners) {
  BRepBuilderAPI_MakePolygon outline;
  for (const Xyz& corner : corners) outline.Add(point(corner));
  outline.Close();
  BRepBuilderAPI_MakeFace face(outline.Wire(), true);
  if (!face.IsDone()) throw std::runtime_error("the corners lie in no plane");
  return wrap(face.Face());
}

BodyPtr turned(const Body& edge, const Xyz& origin, const Xyz& axis, double angle) {
  return wrap(BRepPrimAPI_MakeRevol(edge.shape, gp_Ax1(point(origin), direction(axis)), angle, true).Shape());
}

BodyPtr face_through(rust::Slice<const Polygon> rows) {
  TColgp_Array2OfPnt points(1, static_cast<int>(rows.size()), 1, static_cast<int>(rows.at(0).corners.size()));
  for (int u = 1; u <= points.UpperRow(); ++u) {
    for (int v = 1; v <= points.UpperCol(); ++v) points(u, v) = point(rows[u - 1].corners.at(v - 1));
  }
  GeomAPI_PointsToBSplineSurface surface;
  surface.Interpolate(points);
  if (!surface.IsDone()) throw std::runtime_error("no surface passes through the points");
  return wrap(BRepBuilderAPI_MakeFace(surface.Surface(), Precision::Confusion()).Face());
}

BodyPtr pushed(const Body& body, const Xyz& by) {
  return wrap(BRepPrimAPI_MakePrism(body.shape, gp_Vec(by.x, by.y, by.z), true).Shape());
}

BodyPtr offset(const Body& face, double distance) {
  const BRepOffset_Offset moved(TopoDS::Face(BRepBuilderAPI_Copy(face.shape).Shape()), distance);
  if (moved.Status() != BRepOffset_Good) throw std::runtime_error("the face is too tightly curved to be offset");
  BRepLib::BuildCurves3d(moved.Face());
  // Few readers know offset surfaces.
  const TopoDS_Shape plain = ShapeCustom::ConvertToBSpline(moved.Face(), false, false, true);
  BRepLib::SameParameter(plain, 1e-5, true);
  return wrap(plain);
}

BodyPtr thickened(const Body& face, double distance) {
  // This one gives flat and round sides where it can, but takes only smooth surfaces.
  BRepOffset_MakeOffset exact;
  exact.Initialize(face.shape, distance, 1e-6, BRepOffset_Skin, false, false, GeomAbs_Arc, true);
  exact.MakeOffsetShape();
  if (exact.IsDone()) return wrap(exact.Shape());
  BRepOffset_MakeSimpleOffset algorithm(face.shape, distance);
  algorithm.SetBuildSolidFlag(true);
  algorithm.Perform();
  if (!algorithm.IsDone()) throw std::runtime_error("the face cannot be thickened");
  return wrap(algorithm.GetResultShape());
}

BodyPtr lids(const Body& shell, double tolerance) {
  const BRep_Builder builder;
  TopoDS_Compound found;
  builder.MakeCompound(found);
  const ShapeAnalysis_FreeBounds rims(shell.shape);
  for (TopExp_Explorer rim(rims.GetClosedWires(), TopAbs_WIRE); rim.More(); rim.Next()) {
    const TopoDS_Wire own = TopoDS::Wire(BRepBuilderAPI_Copy(rim.Current()).Shape());
    const BRepLib_FindSurface plane(own, tolerance, true);
    if (!plane.Found()) throw std::runtime_error("a rim lies in no plane");
    const Handle(Geom_Geometry) placed = plane.Surface()->Transformed(plane.Location().Transformation());
    builder.Add(found, BRepBuilderAPI_MakeFace(Handle(Geom_Surface)::DownCast(placed), own).Face());
  }
  return wrap(found);
}

double length(const Body& body) {
  GProp_GProps properties;
  BRepGProp::LinearProperties(body.shape, properties);
  return properties.Mass();
}

MassData spread(const Body& body) {
  GProp_GProps properties;
  BRepGProp::SurfaceProperties(body.shape, properties);
  return mass_data(properties);
}

}  // namespace alphasim
