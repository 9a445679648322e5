// An IGES file, entity by entity.
#include <IGESBasic_Group.hxx>
#include <IGESBasic_SingularSubfigure.hxx>
#include <IGESBasic_SubfigureDef.hxx>
#include <IGESData_IGESModel.hxx>
#include <IGESToBRep.hxx>
#include <Interface_EntityIterator.hxx>
#include <Interface_Graph.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <gp_GTrsf.hxx>

#include "alphasim-kernel/src/exchange_ffi.rs.h"

namespace alphasim {
namespace {

void describe_role(const IgesInput& file, const Handle(IGESData_IGESEntity) & entity, IgesEntity& data) {
  const IGESData_IGESModel& model = *file.reader.IGESModel();
  const auto add = [&](const Handle(IGESData_IGESEntity) & member) {
    if (const int number = member.IsNull() ? 0 : model.Number(member)) data.members.push_back(number);
  };
  if (const auto definition = Handle(IGESBasic_SubfigureDef)::DownCast(entity)) {
    data.role = IgesRole::Definition;
    if (!definition->Name().IsNull()) data.name = bytes_of(definition->Name()->ToCString());
    for (int index = 1; index <= definition->NbEntities(); ++index) add(definition->AssociatedEntity(index));
  } else if (const auto instance = Handle(IGESBasic_SingularSubfigure)::DownCast(entity)) {
    data.role = IgesRole::Instance;
    add(instance->Subfigure());
    data.shift = xyz(instance->Translation() * model.GlobalSection().UnitValue());
    if (instance->HasScaleFactor()) data.scale = instance->ScaleFactor();
  } else if (const auto group = Handle(IGESBasic_Group)::DownCast(entity)) {
    data.role = IgesRole::Group;
    for (int index = 1; index <= group->NbEntities(); ++index) add(group->Entity(index));
  } else if (IGESToBRep::IsTopoSurface(entity) || IGESToBRep::IsBRepEntity(entity)) {
    data.role = IgesRole::Faces;
    for (auto each = file.reader.WS()->Graph().Shareds(entity); each.More(); each.Next()) {
      add(Handle(IGESData_IGESEntity)::DownCast(each.Value()));
    }
  } else {
    data.role = IgesRole::Other;
  }
}

// Views, dimensions and other associations point at entities without containing them.
bool is_association(const Handle(Standard_Transient) & user) {
  return Handle(IGESData_IGESEntity)::DownCast(user)->TypeNumber() == 402 && !user->IsKind(STANDARD_TYPE(IGESBasic_Group));
}

}  // namespace

std::shared_ptr<IgesInput> iges_open(rust::Slice<const std::uint8_t> path) {
  auto file = std::make_shared<IgesInput>();
  return file->reader.ReadFile(text(path).c_str()) == IFSelect_RetDone ? file : nullptr;
}

IgesHeader iges_header(const IgesInput& file) {
  const Handle(IGESData_IGESModel) model = file.reader.IGESModel();
  IgesHeader header{{}, model->GlobalSection().UnitValue()};
  const Interface_Graph& graph = file.reader.WS()->Graph();
  for (int number = 1; number <= model->NbEntities(); ++number) {
    Interface_EntityIterator users = graph.Sharings(model->Value(number));
    while (users.More() && is_association(users.Value())) users.Next();
    if (!users.More()) header.roots.push_back(number);
  }
  return header;
}

IgesEntity iges_entity(const IgesInput& file, std::uint32_t number) {
  const Handle(IGESData_IGESModel) model = file.reader.IGESModel();
  const Handle(IGESData_IGESEntity) entity = model->Entity(number);
  IgesEntity data{};
  data.kind = entity->TypeNumber();
  data.scale = 1;
  if (entity->HasName() && !entity->NameValue().IsNull()) data.name = bytes_of(entity->NameValue()->ToCString());
  data.colour.red = -1;
  if (const auto colour = Handle(IGESGraph_Color)::DownCast(entity->Color())) {
    colour->RGBIntensity(data.colour.red, data.colour.green, data.colour.blue);
  } else if (entity->DefColor() == IGESData_DefValue) {
    data.colour_number = entity->RankColor();
  }
  const gp_GTrsf matrix = entity->Location();
  for (int cell = 0; cell < 12; ++cell) {
    const double unit = cell % 4 == 3 ? model->GlobalSection().UnitValue() : 1;
    data.matrix[cell] = unit * matrix.Value(cell / 4 + 1, cell % 4 + 1);
  }
  describe_role(file, entity, data);
  return data;
}

BodyPtr iges_shape(const IgesInput& file, std::uint32_t number) {
  file.reader.ClearShapes();
  if (!file.reader.TransferOne(number)) throw std::runtime_error("the entity gave no shape");
  return wrap(file.reader.OneShape());
}

BodyPtr iges_subshape(const IgesInput& file, std::uint32_t number) {
  const Handle(Transfer_TransientProcess) process = file.reader.WS()->TransferReader()->TransientProcess();
  return wrap(TransferBRep::ShapeResult(process, file.reader.Model()->Value(number)));
}

}  // namespace alphasim
