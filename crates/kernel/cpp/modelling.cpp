// Solids from sketches, and Booleans between them.
#include <BRepAdaptor_Surface.hxx>
#include <BRepAlgoAPI_BooleanOperation.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepLib.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <BRep_Builder.hxx>
#include <ElCLib.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_Circle.hxx>
#include <ShapeUpgrade_UnifySameDomain.hxx>
#include <TColStd_Array1OfInteger.hxx>
#include <TColStd_Array1OfReal.hxx>
#include <TColgp_Array1OfPnt.hxx>
#include <TColgp_Array2OfPnt.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_ListOfShape.hxx>
#include <TopoDS.hxx>
#include <gp_Pln.hxx>
#include <vector>

#include "modelling.h"
#include "timer.h"

namespace alphasim {
namespace {

// Clamped and uniform; quadratic wherever there are poles enough.
struct Knots {
  int degree;
  TColStd_Array1OfReal values;
  TColStd_Array1OfInteger multiplicities;

  explicit Knots(int poles)
      : degree(std::min(2, poles - 1)), values(1, poles - degree + 1), multiplicities(1, poles - degree + 1) {
    for (int index = 1; index <= values.Length(); ++index) {
      values(index) = index - 1;
      multiplicities(index) = index == 1 || index == values.Length() ? degree + 1 : 1;
    }
  }
};

TopoDS_Edge arc(const SketchCurve& curve, const TopoDS_Vertex& from, const TopoDS_Vertex& to, const gp_Pnt& end) {
  const gp_Pnt centre = point(curve.points[0]), start = point(curve.start);
  // Every circle has the same axes, so that the pieces of one cylinder merge without being remapped.
  const gp_Circ circle(gp_Ax2(centre, gp::DZ(), gp::DX()), std::abs(curve.radius));
  const bool forward = curve.radius > 0;
  const double first = ElCLib::InPeriod(ElCLib::Parameter(circle, forward ? start : end), -1e-9, 2 * M_PI - 1e-9);
  const double last = ElCLib::InPeriod(ElCLib::Parameter(circle, forward ? end : start), first, first + 2 * M_PI);
  // A tangent neighbour may miss the circle by a rounding error, which the vertex has to absorb.
  BRep_Builder().UpdateVertex(from, 2 * circle.Distance(start));
  BRep_Builder().UpdateVertex(to, 2 * circle.Distance(end));
  const TopoDS_Edge edge = BRepBuilderAPI_MakeEdge(new Geom_Circle(circle), forward ? from : to, forward ? to : from,
                                                   first, from.IsSame(to) ? first + 2 * M_PI : last);
  return forward ? edge : TopoDS::Edge(edge.Reversed());
}

TopoDS_Edge spline(const SketchCurve& curve, const TopoDS_Vertex& from, const TopoDS_Vertex& to, const gp_Pnt& end) {
  const int count = static_cast<int>(curve.points.size()) + 2;
  TColgp_Array1OfPnt poles(1, count);
  poles(1) = point(curve.start);
  for (int index = 2; index < count; ++index) poles(index) = point(curve.points[index - 2]);
  poles(count) = end;
  const Knots knots(count);
  const Handle(Geom_Curve) spline = new Geom_BSplineCurve(poles, knots.values, knots.multiplicities, knots.degree);
  return BRepBuilderAPI_MakeEdge(spline, from, to, spline->FirstParameter(), spline->LastParameter());
}

TopoDS_Wire wire(const SketchLoop& loop) {
  BRep_Builder builder;
  const std::size_t count = loop.curves.size();
  std::vector<TopoDS_Vertex> corners(count);
  for (std::size_t index = 0; index < count; ++index) {
    builder.MakeVertex(corners[index], point(loop.curves[index].start), Precision::Confusion());
  }
  TopoDS_Wire result;
  builder.MakeWire(result);
  for (std::size_t index = 0; index < count; ++index) {
    const SketchCurve& curve = loop.curves[index];
    const TopoDS_Vertex &from = corners[index], &to = corners[(index + 1) % count];
    const gp_Pnt end = point(loop.curves[(index + 1) % count].start);
    builder.Add(result, curve.kind == CurveKind::Arc      ? arc(curve, from, to, end)
                        : curve.kind == CurveKind::Spline ? spline(curve, from, to, end)
                                                          : BRepBuilderAPI_MakeEdge(from, to).Edge());
  }
  result.Closed(true);
  return result;
}

}  // namespace

TopoDS_Face sketch_face(rust::Slice<const SketchLoop> loops) {
  BRepBuilderAPI_MakeFace face(gp_Pln(), wire(loops.at(0)), false);
  for (std::size_t hole = 1; hole < loops.size(); ++hole) face.Add(wire(loops[hole]));
  return face.Face();
}

BodyPtr sewn_solid(BRepBuilderAPI_Sewing& sewing) {
  sewing.Perform();
  const TopExp_Explorer shell(sewing.SewedShape(), TopAbs_SHELL);
  if (!shell.More() || sewing.NbFreeEdges() > 0) throw std::runtime_error("the faces do not close");
  BRep_Builder builder;
  TopoDS_Solid solid;
  builder.MakeSolid(solid);
  builder.Add(solid, shell.Current());
  BRepLib::OrientClosedSolid(solid);
  return wrap(solid);
}

BodyPtr extrude(rust::Slice<const SketchLoop> loops, double height) {
  return wrap(BRepPrimAPI_MakePrism(sketch_face(loops), gp_Vec(0, 0, height), true).Shape());
}

BodyPtr revolve(rust::Slice<const SketchLoop> loops) {
  // The kernel would take a whole circle for a general surface of revolution.
  if (loops.size() == 1 && loops[0].curves.size() == 1 && loops[0].curves[0].kind == CurveKind::Arc) {
    const SketchCurve& circle = loops[0].curves[0];
    const gp_Ax2 axes(gp_Pnt(circle.points[0].x, 0, 0), gp::DX(), gp::DY());
    return wrap(BRepPrimAPI_MakeTorus(axes, circle.points[0].y, std::abs(circle.radius)).Shape());
  }
  return wrap(BRepPrimAPI_MakeRevol(sketch_face(loops), gp::OX(), true).Shape());
}

BodyPtr loft(rust::Slice<const Polygon> rows) {
  const Knots around(static_cast<int>(rows.at(0).corners.size())), along(static_cast<int>(rows.size()));
  TColgp_Array2OfPnt poles(1, static_cast<int>(rows[0].corners.size()), 1, static_cast<int>(rows.size()));
  for (int u = 1; u <= poles.UpperRow(); ++u) {
    for (int v = 1; v <= poles.UpperCol(); ++v) poles(u, v) = point(rows[v - 1].corners.at(u - 1));
  }
  const Handle(Geom_BSplineSurface) skin = new Geom_BSplineSurface(
      poles, around.values, along.values, around.multiplicities, along.multiplicities, around.degree, along.degree);
  BRepBuilderAPI_Sewing sewing;
  sewing.Add(BRepBuilderAPI_MakeFace(skin, Precision::Confusion()).Face());
  for (const double end : {along.values.First(), along.values.Last()}) {
    const TopoDS_Wire rim = BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(skin->VIso(end)).Edge());
    sewing.Add(BRepBuilderAPI_MakeFace(gp_Pln(gp_Pnt(0, 0, skin->Value(0, end).Z()), gp::DZ()), rim).Face());
  }
  return sewn_solid(sewing);
}

BodyPtr polyhedron(rust::Slice<const Polygon> faces) {
  BRepBuilderAPI_Sewing sewing;
  for (const Polygon& face : faces) {
    BRepBuilderAPI_MakePolygon outline;
    for (const Xyz& corner : face.corners) outline.Add(point(corner));
    outline.Close();
    sewing.Add(BRepBuilderAPI_MakeFace(outline.Wire(), true).Face());
  }
  return sewn_solid(sewing);
}

BodyPtr boolean(Operation operation, const Body& first, rust::Slice<const Member> others, double fuzz,
                double seconds) {
  const BOPAlgo_Operation operations[] = {BOPAlgo_FUSE, BOPAlgo_COMMON, BOPAlgo_CUT};
  TopTools_ListOfShape arguments, tools;
  arguments.Append(first.shape);
  for (const Member& other : others) tools.Append(other.body->shape);
  BRepAlgoAPI_BooleanOperation algorithm;
  algorithm.SetOperation(operations[static_cast<int>(operation)]);
  algorithm.SetArguments(arguments);
  algorithm.SetTools(tools);
  algorithm.SetFuzzyValue(fuzz);
  algorithm.SetNonDestructive(true);
  algorithm.SetToFillHistory(false);
  algorithm.SetCheckInverted(false);
  const opencascade::handle<Timer> timer = new Timer(seconds);
  algorithm.Build(timer->Start());
  if (timer->UserBreak()) throw std::runtime_error("a Boolean operation ran past its deadline");
  if (algorithm.HasErrors()) throw std::runtime_error("a Boolean operation failed");
  return wrap(algorithm.Shape());
}

BodyPtr unified(const Body& body, double linear, double angular, bool curved) {
  // On a copy, since it alters its input even in its safe mode.
  const TopoDS_Shape copy = BRepBuilderAPI_Copy(body.shape).Shape();
  ShapeUpgrade_UnifySameDomain unify(copy, true, true, false);
  for (TopExp_Explorer face(copy, TopAbs_FACE); face.More() && !curved; face.Next()) {
    if (BRepAdaptor_Surface(TopoDS::Face(face.Current()), false).GetType() == GeomAbs_Plane) continue;
    for (TopExp_Explorer edge(face.Current(), TopAbs_EDGE); edge.More(); edge.Next()) unify.KeepShape(edge.Current());
  }
  unify.SetLinearTolerance(linear);
  unify.SetAngularTolerance(angular);
  unify.Build();
  return wrap(unify.Shape());
}

}  // namespace alphasim
