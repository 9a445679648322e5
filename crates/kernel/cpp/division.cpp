// Shapes cut into pieces by each other, and pieces put together.
#include <BRepAlgoAPI_BuilderAlgo.hxx>
#include <BRepAlgoAPI_Section.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <TopTools_ListOfShape.hxx>
#include <TopoDS_Iterator.hxx>

#include "alphasim-kernel/src/surfacing_ffi.rs.h"
#include "timer.h"

namespace alphasim {
namespace {

void run(BRepAlgoAPI_BuilderAlgo& algorithm, double seconds) {
  algorithm.SetNonDestructive(true);
  algorithm.SetCheckInverted(false);
  const opencascade::handle<Timer> timer = new Timer(seconds);
  algorithm.Build(timer->Start());
  if (timer->UserBreak()) throw std::runtime_error("an intersection ran past its deadline");
  if (algorithm.HasErrors()) throw std::runtime_error("an intersection failed");
}

TopoDS_Shape only_boundary(const TopoDS_Shape& shape) {
  if (shape.ShapeType() == TopAbs_EDGE) return shape;
  const TopoDS_Shape forward = shape.Oriented(TopAbs_FORWARD);
  TopoDS_Shape copy = forward.EmptyCopied();
  for (TopoDS_Iterator member(forward); member.More(); member.Next()) {
    const TopAbs_Orientation side = member.Value().Orientation();
    if (side != TopAbs_FORWARD && side != TopAbs_REVERSED) continue;
    const TopoDS_Shape kept = only_boundary(member.Value());
    if (kept.NbChildren() > 0) BRep_Builder().Add(copy, kept);
  }
  copy.Closed(shape.Closed());
  return copy.Oriented(shape.Orientation());
}

}  // namespace

Division divide(rust::Slice<const Member> arguments, double fuzz, double seconds) {
  TopTools_ListOfShape shapes;
  for (const Member& argument : arguments) shapes.Append(argument.body->shape);
  BRepAlgoAPI_BuilderAlgo algorithm;
  algorithm.SetArguments(shapes);
  algorithm.SetFuzzyValue(fuzz);
  run(algorithm, seconds);
  Division result{wrap(algorithm.Shape()), {}};
  const BRep_Builder builder;
  for (const TopoDS_Shape& shape : shapes) {
    TopoDS_Compound pieces;
    builder.MakeCompound(pieces);
    for (const TopoDS_Shape& piece : algorithm.Modified(shape)) builder.Add(pieces, piece);
    if (pieces.NbChildren() == 0) builder.Add(pieces, shape);
    result.images.push_back({wrap(pieces)});
  }
  return result;
}

BodyPtr section(const Body& face, const Body& other, double seconds) {
  BRepAlgoAPI_Section algorithm(face.shape, other.shape, false);
  algorithm.Approximation(true);
  algorithm.ComputePCurveOn1(true);
  algorithm.SetToFillHistory(false);
  run(algorithm, seconds);
  return wrap(algorithm.Shape());
}

BodyPtr shell_of(rust::Slice<const Member> faces) {
  const BRep_Builder builder;
  TopoDS_Shell shell;
  builder.MakeShell(shell);
  for (const Member& face : faces) builder.Add(shell, face.body->shape);
  shell.Closed(BRep_Tool::IsClosed(shell));
  return wrap(shell);
}

BodyPtr without_slits(const Body& body) { return wrap(only_boundary(body.shape)); }

}  // namespace alphasim
