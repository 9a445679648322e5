// An IGES file, entity by entity.
#include <BRepBndLib.hxx>
#include <BRepToIGESBRep_Entity.hxx>
#include <BRepToIGES_BREntity.hxx>
#include <Bnd_Box.hxx>
#include <IGESBasic_Name.hxx>
#include <IGESBasic_SingularSubfigure.hxx>
#include <IGESBasic_SubfigureDef.hxx>
#include <IGESControl_Controller.hxx>
#include <IGESData_HArray1OfIGESEntity.hxx>
#include <IGESData_IGESModel.hxx>
#include <IGESData_IGESWriter.hxx>
#include <IGESData_Protocol.hxx>
#include <IGESGeom_TransformationMatrix.hxx>
#include <IGESSelect_WorkLibrary.hxx>
#include <Interface_Static.hxx>
#include <ShapeAnalysis_ShapeTolerance.hxx>
#include <ShapeCustom.hxx>
#include <TColStd_HArray2OfReal.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TopExp_Explorer.hxx>
#include <TransferBRep.hxx>
#include <TransferBRep_ShapeMapper.hxx>
#include <Transfer_FinderProcess.hxx>
#include <fstream>

#include "alphasim-kernel/src/exchange_ffi.rs.h"

namespace alphasim {
namespace {

Handle(TCollection_HAsciiString) string_of(const std::string& text) {
  return new TCollection_HAsciiString(text.c_str());
}

void paint(const IgesOutput& file, IGESData_IGESEntity& entity, const IgesColour& colour) {
  if (colour.red < 0) return;
  Handle(IGESGraph_Color)& known = file.colours[{colour.red, colour.green, colour.blue}];
  if (known.IsNull()) {
    known = new IGESGraph_Color;
    known->Init(colour.red, colour.green, colour.blue, nullptr);
  }
  entity.InitColor(known);
}

std::uint32_t add(const IgesOutput& file, const Handle(IGESData_IGESEntity) & entity, const IgesLabel& label) {
  if (!label.name.empty()) {
    const Handle(IGESBasic_Name) name = new IGESBasic_Name;
    name->Init(1, string_of(std::string(label.name)));
    entity->AddProperty(name);
  }
  paint(file, *entity, label.colour);
  file.writer.AddEntity(entity);
  return file.writer.Model()->Number(entity);
}

// The header states the file's finest detail and its greatest coordinate.
void note_extent(IGESData_IGESModel& model, const TopoDS_Shape& shape) {
  IGESData_GlobalSection header = model.GlobalSection();
  const double tolerance = ShapeAnalysis_ShapeTolerance().Tolerance(shape, 0) / header.UnitValue();
  header.SetResolution(std::max(header.Resolution(), tolerance));
  Bnd_Box box;
  BRepBndLib::Add(shape, box);
  if (!box.IsVoid() && !box.IsOpen()) {
    for (const gp_Pnt& corner : {box.CornerMin(), box.CornerMax()}) header.MaxMaxCoords(corner.XYZ() / header.UnitValue());
  }
  model.SetGlobalSection(header);
}

template <typename Translator>
Handle(IGESData_IGESEntity) translated(const IgesOutput& file, const TopoDS_Shape& shape) {
  Translator translator;
  translator.SetTransferProcess(file.writer.TransferProcess());
  translator.SetModel(file.writer.Model());
  return translator.TransferShape(shape);
}

}  // namespace

std::shared_ptr<IgesOutput> iges_create(rust::Str unit, rust::Str title, rust::Str system) {
  IGESControl_Controller::Init();
  auto file = std::make_shared<IgesOutput>(std::string(unit));
  IGESData_GlobalSection header = file->writer.Model()->GlobalSection();
  header.SetFileName(string_of(std::string(title)));
  header.SetSendName(string_of(std::string(title)));
  header.SetSystemId(string_of(std::string(system)));
  // The kernel would name the host's user.
  header.SetAuthorName(nullptr);
  header.SetCompanyName(nullptr);
  header.SetResolution(0);
  file->writer.Model()->SetGlobalSection(header);
  return file;
}

std::uint32_t iges_add_shape(const IgesOutput& file, const Body& body, bool analytic, const IgesLabel& label,
                             rust::Slice<const IgesColour> colours) {
  Interface_Static::SetIVal("write.convertsurface.mode", !analytic);
  Interface_Static::SetIVal("write.surfacecurve.mode", 1);
  // IGES has no left-handed surfaces.
  const TopoDS_Shape shape = ShapeCustom::DirectFaces(body.shape);
  file.writer.SetTransferProcess(new Transfer_FinderProcess);
  const Handle(IGESData_IGESEntity) entity = shape.ShapeType() == TopAbs_SOLID
                                                 ? translated<BRepToIGESBRep_Entity>(file, shape)
                                                 : translated<BRepToIGES_BREntity>(file, shape);
  if (entity.IsNull()) throw std::runtime_error("a shape has no form in IGES");
  const Handle(Transfer_FinderProcess) made = file.writer.TransferProcess();
  std::size_t index = 0;
  for (TopExp_Explorer face(shape, TopAbs_FACE); face.More() && index < colours.size(); face.Next(), ++index) {
    Handle(Standard_Transient) found;
    if (made->FindTypedTransient(TransferBRep::ShapeMapper(made, face.Current()), STANDARD_TYPE(IGESData_IGESEntity), found)) {
      paint(file, *Handle(IGESData_IGESEntity)::DownCast(found), colours[index]);
    }
  }
  note_extent(*file.writer.Model(), shape);
  return add(file, entity, label);
}

std::uint32_t iges_add_definition(const IgesOutput& file, rust::Slice<const std::uint32_t> members, std::uint32_t depth,
                                  const IgesLabel& label) {
  const Handle(IGESData_HArray1OfIGESEntity) entities = new IGESData_HArray1OfIGESEntity(1, members.size());
  for (int index = 1; index <= entities->Length(); ++index) {
    entities->SetValue(index, file.writer.Model()->Entity(members[index - 1]));
  }
  const Handle(IGESBasic_SubfigureDef) definition = new IGESBasic_SubfigureDef;
  definition->Init(depth, string_of(std::string(label.name)), entities);
  return add(file, definition, {"", label.colour});
}

std::uint32_t iges_add_instance(const IgesOutput& file, std::uint32_t definition, const Motion& motion,
                                const IgesLabel& label) {
  const Handle(IGESData_IGESModel) model = file.writer.Model();
  const gp_Trsf move = transformation(motion);
  const Handle(TColStd_HArray2OfReal) cells = new TColStd_HArray2OfReal(1, 3, 1, 4);
  for (int row = 1; row <= 3; ++row) {
    for (int column = 1; column <= 3; ++column) cells->SetValue(row, column, move.Value(row, column));
    cells->SetValue(row, 4, move.Value(row, 4) / model->GlobalSection().UnitValue());
  }
  const Handle(IGESGeom_TransformationMatrix) matrix = new IGESGeom_TransformationMatrix;
  matrix->Init(cells);
  const Handle(IGESBasic_SingularSubfigure) instance = new IGESBasic_SingularSubfigure;
  instance->Init(Handle(IGESBasic_SubfigureDef)::DownCast(model->Entity(definition)), gp_XYZ(), true, 1);
  instance->InitTransf(matrix);
  return add(file, instance, label);
}

void iges_save(const IgesOutput& file, rust::Slice<const std::uint8_t> path) {
  file.writer.ComputeModel();
  IGESData_IGESWriter printer(file.writer.Model());
  // The usual nine digits would move a part that is 30 m from the origin. Longer numbers than
  // these would keep their trailing zeros.
  printer.FloatWriter().SetFormat("%.12E", false);
  printer.FloatWriter().SetFormatForRange("%.12f", 0.1, 9);
  printer.SendModel(IGESSelect_WorkLibrary::DefineProtocol());
  std::ofstream out(text(path), std::ios::binary);
  if (!printer.Print(out) || !out.flush()) throw std::runtime_error("the IGES file could not be written");
}

}  // namespace alphasim
