// A prism that turns as it rises, so that its sides are helicoids.
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRep_Tool.hxx>
#include <GeomConvert.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <TColStd_Array1OfInteger.hxx>
#include <TColStd_Array1OfReal.hxx>
#include <TColStd_Array2OfReal.hxx>
#include <TColgp_Array2OfPnt.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "modelling.h"

namespace alphasim {
namespace {

// Each pole of the edge follows its helix in `spans` cubic Hermite pieces.
TopoDS_Face helicoid(const TopoDS_Edge& edge, double height, double angle, int spans) {
  double first, last;
  const Handle(Geom_Curve) whole = BRep_Tool::Curve(edge, first, last);
  const Handle(Geom_BSplineCurve) curve = GeomConvert::CurveToBSplineCurve(new Geom_TrimmedCurve(whole, first, last));
  TColgp_Array2OfPnt poles(1, curve->NbPoles(), 1, 2 * spans + 2);
  TColStd_Array2OfReal weights(1, curve->NbPoles(), 1, 2 * spans + 2);
  TColStd_Array1OfReal knots(1, spans + 1);
  TColStd_Array1OfInteger multiplicities(1, spans + 1);
  for (int knot = 0; knot <= spans; ++knot) {
    knots(knot + 1) = height * knot / spans;
    multiplicities(knot + 1) = knot == 0 || knot == spans ? 4 : 2;
    for (int u = 1; u <= curve->NbPoles(); ++u) {
      const gp_XYZ at = curve->Pole(u).Rotated(gp::OZ(), angle * knot / spans).XYZ() + gp_XYZ(0, 0, knots(knot + 1));
      const gp_XYZ handle = gp_XYZ(-at.Y() * angle, at.X() * angle, height) / (3 * spans);
      poles(u, 2 * knot + 1) = knot == 0 ? at : at - handle;
      poles(u, 2 * knot + 2) = knot == spans ? at : at + handle;
      weights(u, 2 * knot + 1) = weights(u, 2 * knot + 2) = curve->Weight(u);
    }
  }
  const Handle(Geom_Surface) side = new Geom_BSplineSurface(poles, weights, curve->Knots(), knots,
                                                            curve->Multiplicities(), multiplicities, curve->Degree(), 3);
  return BRepBuilderAPI_MakeFace(side, Precision::Confusion());
}

}  // namespace

BodyPtr twist(rust::Slice<const SketchLoop> loops, double height, double angle, std::uint32_t spans) {
  const TopoDS_Face bottom = sketch_face(loops);
  gp_Trsf to_top;
  to_top.SetRotation(gp::OZ(), angle);
  to_top.SetTranslationPart(gp_Vec(0, 0, height));
  BRepBuilderAPI_Sewing sewing;
  sewing.Add(bottom);
  sewing.Add(BRepBuilderAPI_Transform(bottom, to_top, true).Shape());
  for (TopExp_Explorer edge(bottom, TopAbs_EDGE); edge.More(); edge.Next()) {
    sewing.Add(helicoid(TopoDS::Edge(edge.Current()), height, angle, spans));
  }
  return sewn_solid(sewing);
}

}  // namespace alphasim
