// One shape from STEP text, and to it. Products, placements and colours are Rust's.
#include <Interface_Static.hxx>
#include <STEPConstruct.hxx>
#include <STEPControl_Reader.hxx>
#include <STEPControl_Writer.hxx>
#include <StepData_Protocol.hxx>
#include <StepData_StepModel.hxx>
#include <StepData_StepWriter.hxx>
#include <StepRepr_RepresentationItem.hxx>
#include <StepRepr_RepresentationMap.hxx>
#include <StepShape_ShapeRepresentation.hxx>
#include <TColStd_MapOfTransient.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TransferBRep.hxx>
#include <Transfer_FinderProcess.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_TransferWriter.hxx>
#include <XSControl_WorkSession.hxx>
#include <sstream>

#include "convert.h"

namespace alphasim {

StepShape read_step(rust::Slice<const std::uint8_t> file, rust::Slice<const std::uint32_t> entities) {
  STEPControl_Reader reader;
  std::istringstream stream(text(file));
  if (reader.ReadStream("part", stream) != IFSelect_RetDone) throw std::runtime_error("its entities do not parse");
  const Handle(StepData_StepModel) model = reader.StepModel();
  TColStd_MapOfTransient mapped;
  for (int number = 1; number <= model->NbEntities(); ++number) {
    if (const auto map = Handle(StepRepr_RepresentationMap)::DownCast(model->Value(number))) {
      mapped.Add(map->MappedRepresentation());
    }
  }
  for (int number = 1; number <= model->NbEntities(); ++number) {
    const auto representation = Handle(StepShape_ShapeRepresentation)::DownCast(model->Value(number));
    if (!representation.IsNull() && !mapped.Contains(representation)) reader.TransferEntity(representation);
  }

  StepShape found{wrap(reader.OneShape()), {}};
  TopTools_IndexedMapOfShape all;
  if (!entities.empty()) TopExp::MapShapes(found.shape->shape, all);
  const Handle(Transfer_TransientProcess) results = reader.WS()->TransferReader()->TransientProcess();
  for (const int number : entities) {
    const bool exists = number >= 1 && number <= model->NbEntities();
    found.subshapes.push_back(exists ? all.FindIndex(TransferBRep::ShapeResult(results, model->Value(number))) : 0);
  }
  return found;
}

StepText write_step(const Body& body, rust::Str unit, bool pcurves, rust::Slice<const std::uint32_t> subshapes) {
  STEPControl_Writer writer;
  Interface_Static::SetCVal("write.step.unit", std::string(unit).c_str());
  Interface_Static::SetIVal("write.surfacecurve.mode", pcurves);
  Interface_Static::SetIVal("write.step.assembly", 0);
  // A model takes its unit from the settings when it is made.
  const Handle(StepData_StepModel) model = writer.Model(true);
  if (writer.Transfer(body.shape, STEPControl_AsIs) != IFSelect_RetDone) {
    throw std::runtime_error("the shape cannot be written as STEP");
  }
  StepData_StepWriter statements(model);
  statements.SendModel(Handle(StepData_Protocol)::DownCast(writer.WS()->Protocol()));
  std::ostringstream stream;
  statements.Print(stream);

  StepText written{bytes_of(stream.str()), {}};
  TopTools_IndexedMapOfShape all;
  if (!subshapes.empty()) TopExp::MapShapes(body.shape, all);
  const Handle(Transfer_FinderProcess) results = writer.WS()->TransferWriter()->FinderProcess();
  for (const int subshape : subshapes) {
    written.entities.push_back(model->Number(STEPConstruct::FindEntity(results, all.FindKey(subshape))));
  }
  return written;
}

}  // namespace alphasim
