// Solids from edited boundaries.
#include <BRepAlgoAPI_Defeaturing.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepTools_ReShape.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <GeomAPI_Interpolate.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_Circle.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <Geom_Ellipse.hxx>
#include <Geom_Line.hxx>
#include <Geom_Plane.hxx>
#include <ShapeBuild_ReShape.hxx>
#include <ShapeFix.hxx>
#include <ShapeFix_Face.hxx>
#include <ShapeFix_Wire.hxx>
#include <TColgp_HArray1OfPnt.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_ListOfShape.hxx>
#include <TopoDS.hxx>
#include <map>

#include "alphasim-kernel/src/boundary_ffi.rs.h"
#include "timer.h"

namespace alphasim {
namespace {

Handle(Geom_Curve) curve_of(const EdgeData& edge, Span& span) {
  if (edge.form == EdgeForm::Conic) {
    const gp_Vec x(point(edge.x).XYZ()), y(point(edge.y).XYZ());
    const gp_Ax2 axes(point(edge.centre), x ^ y, x);
    span = edge.span;
    if (x.Magnitude() - y.Magnitude() < Precision::Confusion()) return new Geom_Circle(axes, x.Magnitude());
    return new Geom_Ellipse(axes, x.Magnitude(), y.Magnitude());
  }
  const gp_Pnt start = point(edge.points.front()), end = point(edge.points.back());
  if (edge.form == EdgeForm::Line) {
    span = {0, start.Distance(end)};
    return new Geom_Line(start, gp_Vec(start, end));
  }
  const Handle(TColgp_HArray1OfPnt) points = new TColgp_HArray1OfPnt(1, edge.points.size());
  for (int index = 1; index <= points->Length(); ++index) points->SetValue(index, point(edge.points[index - 1]));
  GeomAPI_Interpolate spline(points, false, Precision::Confusion());
  spline.Perform();
  span = {spline.Curve()->FirstParameter(), spline.Curve()->LastParameter()};
  return spline.Curve().get();
}

class Workshop {
 public:
  // On a copy, since mending a face alters its edges.
  Workshop(const Atlas& original, const SolidPlan& plan) : copy_(BRepBuilderAPI_Copy(original.solid).Shape()) {
    for (int index = 1; index <= copy_.vertices.Extent(); ++index) vertices_.push_back(TopoDS::Vertex(copy_.vertices(index)));
    for (int index = 1; index <= copy_.edges.Extent(); ++index) edges_.push_back(copy_.edges(index));
    for (const Xyz& at : plan.vertices) builder_.MakeVertex(vertices_.emplace_back(), point(at), Precision::Confusion());
    for (const EdgeData& edge : plan.edges) edges_.push_back(make_edge(edge));
  }

  TopoDS_Face with_wires(const FacePlan& plan) const {
    const TopoDS_Shape& source = copy_.faces.FindKey(plan.source + 1);
    TopoDS_Shape face = source.EmptyCopied();
    std::size_t number = 0;
    for (TopExp_Explorer wire(source, TopAbs_WIRE); wire.More(); wire.Next(), ++number) {
      if (std::binary_search(plan.wires.begin(), plan.wires.end(), number)) builder_.Add(face, wire.Current());
    }
    return TopoDS::Face(face);
  }

  TopoDS_Face with_loops(const FacePlan& plan) const {
    const FaceData& data = plan.data;
    // A surface of its own, so that the edges' old p-curves do not count.
    Handle(Geom_Surface) surface = Handle(Geom_Surface)::DownCast(copy_.surfaces.at(plan.source)->Surface()->Copy());
    if (data.form == FaceForm::Plane) surface = new Geom_Plane(point(data.origin), direction(data.axis));
    if (data.form == FaceForm::Cylinder) {
      surface = new Geom_CylindricalSurface(gp_Ax3(point(data.origin), direction(data.axis)), data.radius);
    }
    TopoDS_Face face;
    builder_.MakeFace(face, surface, Precision::Confusion());
    std::map<std::size_t, std::vector<TopoDS_Shape>> loops;
    for (const EdgeUse& use : data.uses) {
      loops[use.wire].push_back(edges_.at(use.edge).Oriented(use.forward != data.reversed ? TopAbs_FORWARD : TopAbs_REVERSED));
    }
    for (auto& [number, edges] : loops) {
      if (data.reversed) std::reverse(edges.begin(), edges.end());
      TopoDS_Wire wire;
      builder_.MakeWire(wire);
      for (const TopoDS_Shape& edge : edges) builder_.Add(wire, edge);
      wire.Closed(true);
      builder_.Add(face, wire);
    }
    return face;
  }

 private:
  TopoDS_Edge make_edge(const EdgeData& data) const {
    Span span{};
    const Handle(Geom_Curve) curve = curve_of(data, span);
    TopoDS_Edge edge;
    builder_.MakeEdge(edge, curve, Precision::Confusion());
    const auto attach = [&](const TopoDS_Vertex& vertex, TopAbs_Orientation end, double at) {
      builder_.Add(edge, vertex.Oriented(end));
      builder_.UpdateVertex(vertex, 1.01 * BRep_Tool::Pnt(vertex).Distance(curve->Value(at)));
    };
    attach(vertices_.at(data.from), TopAbs_FORWARD, span.from);
    attach(vertices_.at(data.to), TopAbs_REVERSED, span.to);
    builder_.Range(edge, span.from, span.to);
    return edge;
  }

  BRep_Builder builder_;
  Atlas copy_;
  std::vector<TopoDS_Vertex> vertices_;
  std::vector<TopoDS_Shape> edges_;
};

// Gives a curved face its p-curves, seam and poles, as reading it from a file would.
void complete(const TopoDS_Face& face, const Handle(ShapeBuild_ReShape) & changes, double tolerance) {
  ShapeFix_Face fix;
  fix.SetContext(changes);
  fix.Init(face);
  fix.SetPrecision(tolerance);
  fix.SetMaxTolerance(100 * tolerance);
  fix.FixIntersectingWiresMode() = 0;
  fix.FixLoopWiresMode() = 0;
  fix.FixSplitFaceMode() = 0;
  fix.FixWireTool()->FixSelfIntersectionMode() = 0;
  fix.FixWireTool()->FixSmallMode() = 0;
  fix.Perform();
}

}  // namespace

Rebuilt rebuild(const Atlas& atlas, const SolidPlan& plan) {
  const Workshop workshop(atlas, plan);
  const Handle(ShapeBuild_ReShape) changes = new ShapeBuild_ReShape;
  std::vector<TopoDS_Face> faces;
  for (const FacePlan& each : plan.faces) {
    const bool is_new = !each.data.uses.empty();
    faces.push_back(is_new ? workshop.with_loops(each) : workshop.with_wires(each));
    if (!is_new) continue;
    if (each.data.form != FaceForm::Plane) complete(faces.back(), changes, plan.tolerance);
    if (each.data.reversed) faces.back().Reverse();
  }
  const BRep_Builder builder;
  Rebuilt result;
  TopoDS_Solid solid;
  builder.MakeSolid(solid);
  TopoDS_Shell shell;
  TopoDS_Compound fresh;
  builder.MakeCompound(fresh);
  for (std::size_t index = 0; index < faces.size(); ++index) {
    const FacePlan& each = plan.faces[index];
    if (shell.IsNull()) builder.MakeShell(shell);
    for (TopExp_Explorer face(changes->Apply(faces[index]), TopAbs_FACE); face.More(); face.Next()) {
      builder.Add(shell, face.Current());
      if (!each.data.uses.empty() || !face.Current().IsSame(faces[index])) builder.Add(fresh, face.Current());
      result.sources.push_back(each.source);
    }
    if (index + 1 < faces.size() && plan.faces[index + 1].data.shell == each.data.shell) continue;
    shell.Closed(true);
    builder.Add(solid, shell);
    shell.Nullify();
  }
  ShapeFix::SameParameter(fresh, false);
  result.solid = wrap(solid);
  return result;
}

Rebuilt defeature(const Body& solid, rust::Slice<const std::size_t> faces, double seconds) {
  const Atlas before(BRepBuilderAPI_Copy(solid.shape).Shape());
  BRepAlgoAPI_Defeaturing algorithm;
  algorithm.SetShape(before.solid);
  for (const std::size_t face : faces) algorithm.AddFaceToRemove(before.faces.FindKey(face + 1));
  const Handle(Timer) deadline = new Timer(seconds);
  algorithm.Build(deadline->Start());
  if (deadline->UserBreak() && !algorithm.IsDone()) throw std::runtime_error("it ran out of time");
  if (!algorithm.IsDone() || algorithm.HasWarnings()) throw std::runtime_error("it could not close the gap");
  TopTools_IndexedMapOfShape after;
  TopExp::MapShapes(algorithm.Shape(), TopAbs_FACE, after);
  std::vector<std::size_t> sources(after.Extent());
  for (int index = before.faces.Extent(); index >= 1; --index) {
    TopTools_ListOfShape images = algorithm.Modified(before.faces(index));
    images.Append(before.faces(index));
    for (const TopoDS_Shape& image : images) {
      if (const int found = after.FindIndex(image)) sources[found - 1] = index - 1;
    }
  }
  Rebuilt result{wrap(algorithm.Shape()), {}};
  for (const std::size_t source : sources) result.sources.push_back(source);
  return result;
}

BodyPtr replaced(const Body& whole, rust::Slice<const Member> old, rust::Slice<const Member> fresh) {
  BRepTools_ReShape changes;
  for (std::size_t index = 0; index < old.size(); ++index) changes.Replace(old[index].body->shape, fresh.at(index).body->shape);
  return wrap(changes.Apply(whole.shape, TopAbs_SOLID));
}

rust::Vec<std::uint32_t> subshape_numbers(const Body& whole, rust::Slice<const Member> members) {
  TopTools_IndexedMapOfShape all;
  TopExp::MapShapes(whole.shape, all);
  rust::Vec<std::uint32_t> numbers;
  for (const Member& member : members) numbers.push_back(all.FindIndex(member.body->shape));
  return numbers;
}

}  // namespace alphasim
