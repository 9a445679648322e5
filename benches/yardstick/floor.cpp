// The least that any program must do with a STEP file: read it, and mesh it on one thread.
// It prints the seconds that the reading took, on its last line.
#include <BRepBndLib.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <Bnd_Box.hxx>
#include <STEPControl_Reader.hxx>
#include <TopoDS_Shape.hxx>
#include <chrono>
#include <cmath>
#include <cstdio>

// As a share of the model's diagonal.
constexpr double kDeflection = 5e-4;

int main(int count, char** arguments) {
  const auto start = std::chrono::steady_clock::now();
  STEPControl_Reader reader;
  if (count != 2 || reader.ReadFile(arguments[1]) != IFSelect_RetDone || reader.TransferRoots() == 0) return 1;
  const TopoDS_Shape model = reader.OneShape();
  std::printf("%f\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  Bnd_Box bounds;
  BRepBndLib::Add(model, bounds);
  const BRepMesh_IncrementalMesh mesher(model, kDeflection * std::sqrt(bounds.SquareExtent()));
  return mesher.IsDone() ? 0 : 1;
}
