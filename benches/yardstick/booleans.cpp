// One level of a history by plain Booleans, as a CAD system would make it: prints its volume and the seconds.
// Each line of the file is "+" or "-", and then "box x y z X Y Z" or "cylinder x y z height radius".
#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <GProp_GProps.hxx>
#include <ShapeUpgrade_UnifySameDomain.hxx>
#include <chrono>
#include <fstream>
#include <iostream>

int main(int, char** arguments) {
  std::ifstream file(arguments[1]);
  const auto start = std::chrono::steady_clock::now();
  TopoDS_Shape part;
  std::string sign, kind;
  for (double x, y, z, a, b, c; file >> sign >> kind >> x >> y >> z >> a >> b;) {
    const gp_Pnt corner(x, y, z);
    const TopoDS_Shape tool = kind == "box" && file >> c ? BRepPrimAPI_MakeBox(corner, gp_Pnt(a, b, c)).Solid()
                                                         : BRepPrimAPI_MakeCylinder(gp_Ax2(corner, gp::DZ()), b, a).Solid();
    part = part.IsNull() ? tool : sign == "+" ? BRepAlgoAPI_Fuse(part, tool).Shape() : BRepAlgoAPI_Cut(part, tool).Shape();
  }
  ShapeUpgrade_UnifySameDomain joined(part);
  joined.Build();
  if (!BRepCheck_Analyzer(joined.Shape()).IsValid()) return 1;
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  GProp_GProps properties;
  BRepGProp::VolumeProperties(part, properties);
  std::cout << std::fixed << properties.Mass() << ' ' << seconds.count() << '\n';
}
