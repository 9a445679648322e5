// Storing, exploring and measuring shapes.
#include <BRepAdaptor_Curve.hxx>
#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_MakeVertex.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepClass3d.hxx>
#include <BRepExtrema_DistShapeShape.hxx>
#include <BRepGProp.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <BinTools.hxx>
#include <GProp_GProps.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <sstream>

#include "convert.h"

namespace alphasim {

rust::Vec<std::uint8_t> bytes_of(const std::string& text) {
  rust::Vec<std::uint8_t> bytes;
  bytes.reserve(text.size());
  for (const char byte : text) bytes.push_back(static_cast<std::uint8_t>(byte));
  return bytes;
}

void silence() { Message::DefaultMessenger()->ChangePrinters().Clear(); }

BodyPtr from_bytes(rust::Slice<const std::uint8_t> bytes) {
  std::istringstream stream(text(bytes));
  TopoDS_Shape shape;
  BinTools::Read(shape, stream);
  return wrap(shape);
}

rust::Vec<std::uint8_t> to_bytes(const Body& body) {
  std::ostringstream stream;
  BinTools::Write(body.shape, stream, false, false, BinTools_FormatVersion_VERSION_3);
  return bytes_of(stream.str());
}

BodyPtr compound(rust::Slice<const Member> members) {
  BRep_Builder builder;
  TopoDS_Compound all;
  builder.MakeCompound(all);
  for (const Member& member : members) builder.Add(all, member.body->shape);
  return wrap(all);
}

BodyPtr moved(const Body& body, const Motion& motion) {
  return wrap(BRepBuilderAPI_Transform(body.shape, transformation(motion), true).Shape());
}

rust::Vec<Member> members(const Body& body, Topology kind, bool outside_solids) {
  const TopAbs_ShapeEnum kinds[] = {TopAbs_SOLID, TopAbs_SHELL, TopAbs_FACE, TopAbs_EDGE};
  rust::Vec<Member> found;
  TopExp_Explorer each(body.shape, kinds[static_cast<int>(kind)], outside_solids ? TopAbs_SOLID : TopAbs_SHAPE);
  for (; each.More(); each.Next()) found.push_back({wrap(each.Current())});
  return found;
}

BodyPtr without_voids(const Body& solid) {
  const TopoDS_Shell outer = BRepClass3d::OuterShell(TopoDS::Solid(solid.shape));
  if (outer.IsNull()) throw std::runtime_error("the solid has no outer shell");
  BRep_Builder builder;
  TopoDS_Solid filled;
  builder.MakeSolid(filled);
  builder.Add(filled, outer);
  return wrap(filled);
}

bool is_valid(const Body& body) { return BRepCheck_Analyzer(body.shape).IsValid(); }

double distance(const Body& solid, const Xyz& to) {
  return BRepExtrema_DistShapeShape(solid.shape, BRepBuilderAPI_MakeVertex(point(to)).Vertex()).Value();
}

double area(const Body& body) {
  GProp_GProps properties;
  BRepGProp::SurfaceProperties(body.shape, properties);
  return properties.Mass();
}

MassData mass(const Body& body) {
  GProp_GProps properties;
  BRepGProp::VolumeProperties(body.shape, properties);
  return mass_data(properties);
}

MassData mass_data(const GProp_GProps& properties) {
  MassData data{properties.Mass(), xyz(properties.CentreOfMass().XYZ()), {}};
  const gp_Mat inertia = properties.MatrixOfInertia();
  for (int cell = 0; cell < 9; ++cell) data.inertia[cell] = inertia(cell / 3 + 1, cell % 3 + 1);
  return data;
}

rust::Vec<Xyz> outer_bounds(const Body& body) {
  Bnd_Box box;
  BRepBndLib::Add(body.shape, box, false);
  return {xyz(box.CornerMin().XYZ()), xyz(box.CornerMax().XYZ())};
}

rust::Vec<Xyz> edge_points(const Body& body, std::uint32_t per_curve) {
  TopTools_IndexedMapOfShape edges;
  TopExp::MapShapes(body.shape, TopAbs_EDGE, edges);
  rust::Vec<Xyz> points;
  for (int index = 1; index <= edges.Extent(); ++index) {
    const TopoDS_Edge& edge = TopoDS::Edge(edges(index));
    if (!BRep_Tool::IsGeometric(edge)) continue;
    const BRepAdaptor_Curve curve(edge);
    const double first = curve.FirstParameter(), span = curve.LastParameter() - first;
    const std::uint32_t steps = curve.GetType() == GeomAbs_Line ? 1 : per_curve;
    for (std::uint32_t step = 0; step <= steps; ++step) {
      points.push_back(xyz(curve.Value(first + span * step / steps).XYZ()));
    }
  }
  return points;
}

}  // namespace alphasim
