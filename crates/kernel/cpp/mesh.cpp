// Triangles and surfaces of faces.
#include <BRepAdaptor_Surface.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRepTopAdaptor_FClass2d.hxx>
#include <BRep_Tool.hxx>
#include <Poly_Triangulation.hxx>
#include <ShapeUpgrade_ShapeDivideAngle.hxx>
#include <TopoDS.hxx>

#include "convert.h"

namespace alphasim {

void mesh(const Body& body, double deflection, double angle) {
  BRepTools::Clean(body.shape);
  BRepMesh_IncrementalMesh(body.shape, deflection, false, angle, true);
}

Triangles triangles(const Body& body, bool with_middles) {
  const TopoDS_Face& face = TopoDS::Face(body.shape);
  TopLoc_Location location;
  const Handle(Poly_Triangulation) mesh = BRep_Tool::Triangulation(face, location);
  Triangles result;
  if (mesh.IsNull()) return result;
  for (int node = 1; node <= mesh->NbNodes(); ++node) {
    result.points.push_back(xyz(mesh->Node(node).Transformed(location.Transformation()).XYZ()));
  }
  const BRepAdaptor_Surface surface(face, false);
  for (int index = 1; index <= mesh->NbTriangles(); ++index) {
    int a, b, c;
    mesh->Triangle(index).Get(a, b, c);
    if (face.Orientation() == TopAbs_REVERSED) std::swap(b, c);
    for (const int corner : {a, b, c}) result.corners.push_back(corner - 1);
    if (!with_middles || !mesh->HasUVNodes()) continue;
    const gp_XY middle = (mesh->UVNode(a).XY() + mesh->UVNode(b).XY() + mesh->UVNode(c).XY()) / 3;
    result.middles.push_back(xyz(surface.Value(middle.X(), middle.Y()).XYZ()));
  }
  return result;
}

SurfaceData surface(const Body& face) {
  const BRepAdaptor_Surface surface(TopoDS::Face(face.shape), false);
  const auto around = [](SurfaceKind kind, const gp_Ax1& axis, double radius) {
    return SurfaceData{kind, xyz(axis.Location().XYZ()), xyz(axis.Direction().XYZ()), radius};
  };
  switch (surface.GetType()) {
    case GeomAbs_Plane:
      return around(SurfaceKind::Plane, surface.Plane().Axis(), 0);
    case GeomAbs_Cylinder:
      return around(SurfaceKind::Cylinder, surface.Cylinder().Axis(), surface.Cylinder().Radius());
    case GeomAbs_Cone:
      return around(SurfaceKind::Revolved, surface.Cone().Axis(), 0);
    case GeomAbs_Torus:
      return around(SurfaceKind::Revolved, surface.Torus().Axis(), 0);
    case GeomAbs_SurfaceOfRevolution:
      return around(SurfaceKind::Revolved, surface.AxeOfRevolution(), 0);
    case GeomAbs_Sphere:
      return around(SurfaceKind::Sphere, surface.Sphere().Position().Axis(), surface.Sphere().Radius());
    default:
      return around(SurfaceKind::Free, gp_Ax1(), 0);
  }
}

BodyPtr quartered(const Body& face) {
  const TopoDS_Shape copy = BRepBuilderAPI_Copy(face.shape).Shape();
  double u0, u1, v0, v1;
  BRepTools::UVBounds(TopoDS::Face(copy), u0, u1, v0, v1);
  // A thread that winds on for many turns would fall into hundreds of pieces.
  if (u1 - u0 > 4 * M_PI) return wrap(copy);
  ShapeUpgrade_ShapeDivideAngle quarters(M_PI / 2 + 0.01, copy);
  return wrap(quarters.Perform() ? quarters.Result() : copy);
}

FaceGrid face_grid(const Body& body, std::uint32_t side) {
  const TopoDS_Face face = TopoDS::Face(body.shape.Oriented(TopAbs_FORWARD));
  double u0, u1, v0, v1;
  BRepTools::UVBounds(face, u0, u1, v0, v1);
  const BRepAdaptor_Surface surface(face, false);
  const BRepTopAdaptor_FClass2d classifier(face, BRep_Tool::Tolerance(face));
  FaceGrid grid;
  grid.reversed = body.shape.Orientation() == TopAbs_REVERSED;
  for (std::uint32_t row = 0; row < side; ++row) {
    for (std::uint32_t column = 0; column < side; ++column) {
      const gp_Pnt2d uv(u0 + (u1 - u0) * column / (side - 1), v0 + (v1 - v0) * row / (side - 1));
      grid.points.push_back(xyz(surface.Value(uv.X(), uv.Y()).XYZ()));
      grid.inside.push_back(classifier.Perform(uv) != TopAbs_OUT);
    }
  }
  return grid;
}

}  // namespace alphasim
