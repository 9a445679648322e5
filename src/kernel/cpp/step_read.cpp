// A STEP file as products and instances.
#include <BRepBuilderAPI_Transform.hxx>
#include <BRep_Builder.hxx>
#include <Interface_Check.hxx>
#include <Interface_Static.hxx>
#include <Quantity_ColorRGBA.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <STEPConstruct_ExternRefs.hxx>
#include <StepAP214_AppliedExternalIdentificationAssignment.hxx>
#include <StepBasic_Document.hxx>
#include <StepBasic_ExternalSource.hxx>
#include <StepData_StepModel.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TDF_LabelIntegerMap.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <fstream>

#include "convert.h"

namespace alphasim {
namespace {

rust::Vec<std::uint8_t> name_of(const TDF_Label& label) {
  Handle(TDataStd_Name) name;
  if (!label.FindAttribute(TDataStd_Name::GetID(), name)) return {};
  return bytes_of(TCollection_AsciiString(name->Get()).ToCString());
}

Motion motion_of(const gp_Trsf& move) {
  const gp_Mat turn = move.VectorialPart();
  return {xyz(move.TranslationPart()), xyz(turn.Column(1)), xyz(turn.Column(3))};
}

class Tree {
 public:
  Tree(const Handle(TDocStd_Document) & document, StepData& data)
      : colours_(XCAFDoc_DocumentTool::ColorTool(document->Main())), data_(data) {}

  std::uint32_t product(const TDF_Label& label) {
    if (const int* known = seen_.Seek(label)) return *known;
    ProductData product{name_of(label), colour_of(label), nullptr, {}, {}};
    if (XCAFDoc_ShapeTool::IsAssembly(label)) {
      TDF_LabelSequence components;
      XCAFDoc_ShapeTool::GetComponents(label, components);
      for (const TDF_Label& component : components) product.instances.push_back(instance(component));
    } else if (XCAFDoc_ShapeTool::IsReference(label)) {
      product.instances.push_back(instance(label));
    } else if (const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(label); !shape.IsNull()) {
      product.shape = wrap(shape);
      product.tints = tints_of(label, shape);
    }
    const std::uint32_t index = add(std::move(product));
    seen_.Bind(label, index);
    return index;
  }

 private:
  std::uint32_t add(ProductData&& product) {
    data_.products.push_back(std::move(product));
    return data_.products.size() - 1;
  }

  InstanceData instance(const TDF_Label& component) {
    TDF_Label referred;
    XCAFDoc_ShapeTool::GetReferredShape(component, referred);
    const gp_Trsf move = XCAFDoc_ShapeTool::GetLocation(component).Transformation();
    if (std::abs(move.ScaleFactor() - 1) < 1e-9) {
      return {name_of(component), product(referred), motion_of(move), colour_of(component)};
    }
    // A mirrored or scaled instance is no rigid motion, so it becomes a part of its own.
    const TopoDS_Shape baked = BRepBuilderAPI_Transform(XCAFDoc_ShapeTool::GetShape(referred), move, true).Shape();
    const std::uint32_t index = add({name_of(referred), colour_of(referred), wrap(baked), {}, {}});
    return {name_of(component), index, motion_of(gp_Trsf()), colour_of(component)};
  }

  Rgba colour_of(const TDF_Label& label) const {
    Quantity_ColorRGBA colour;
    if (!colours_->GetColor(label, XCAFDoc_ColorSurf, colour) && !colours_->GetColor(label, XCAFDoc_ColorGen, colour)) {
      return {0, 0, 0, -1};
    }
    const NCollection_Vec4<float>& channels = colour;
    return {channels.r(), channels.g(), channels.b(), channels.a()};
  }

  rust::Vec<TintData> tints_of(const TDF_Label& label, const TopoDS_Shape& shape) const {
    rust::Vec<TintData> tints;
    TDF_LabelSequence subshapes;
    if (!XCAFDoc_ShapeTool::GetSubShapes(label, subshapes)) return tints;
    TopTools_IndexedMapOfShape all;
    TopExp::MapShapes(shape, all);
    for (const TDF_Label& subshape : subshapes) {
      const Rgba colour = colour_of(subshape);
      const int index = all.FindIndex(XCAFDoc_ShapeTool::GetShape(subshape));
      if (colour.alpha >= 0 && index > 0) tints.push_back({static_cast<std::uint32_t>(index), colour});
    }
    return tints;
  }

  Handle(XCAFDoc_ColorTool) colours_;
  StepData& data_;
  TDF_LabelIntegerMap seen_;
};

rust::Vec<rust::String> external_files(STEPControl_Reader& reader) {
  STEPConstruct_ExternRefs references(reader.WS());
  references.LoadExternRefs();
  rust::Vec<rust::String> names;
  for (int index = 1; index <= references.NbExternRefs(); ++index) {
    const char* name = references.FileName(index);
    if (name && *name && !references.ProdDef(index).IsNull()) names.push_back(rust::String::lossy(name));
  }
  return names;
}

// The transfer would open whatever path an upload names.
void forget_external_files(const Handle(StepData_StepModel) & model) {
  const Handle(TCollection_HAsciiString) nothing = new TCollection_HAsciiString();
  for (int index = 1; index <= model->NbEntities(); ++index) {
    const Handle(Standard_Transient)& entity = model->Value(index);
    if (const auto document = Handle(StepBasic_Document)::DownCast(entity)) {
      document->SetId(nothing);
      document->SetName(nothing);
    } else if (const auto link = Handle(StepAP214_AppliedExternalIdentificationAssignment)::DownCast(entity)) {
      link->SetAssignedId(nothing);
      link->SetSource(nullptr);
    }
  }
}

bool parse(STEPControl_Reader& reader, const std::string& path, std::uint32_t start) {
  std::ifstream file(path, std::ios::binary);
  return file.seekg(start) && reader.ReadStream(path.c_str(), file) == IFSelect_RetDone;
}

rust::Vec<rust::String> faults(const STEPControl_Reader& reader) {
  const Handle(Interface_Check) check = reader.StepModel()->GlobalCheck(true);
  rust::Vec<rust::String> found;
  for (int index = 1; index <= check->NbFails(); ++index) found.push_back(rust::String::lossy(check->CFail(index)));
  return found;
}

}  // namespace

rust::Vec<rust::String> step_faults(rust::Slice<const std::uint8_t> path, std::uint32_t start) {
  STEPControl_Reader reader;
  return parse(reader, text(path), start) ? faults(reader) : rust::Vec<rust::String>();
}

StepData read_step(rust::Slice<const std::uint8_t> path, std::uint32_t start, rust::Str code_page) {
  StepData data{};
  STEPCAFControl_Reader reader;
  reader.SetLayerMode(false);
  reader.SetPropsMode(false);
  reader.SetGDTMode(false);
  reader.SetMatMode(false);
  reader.SetViewMode(false);
  Interface_Static::SetCVal("read.step.codepage", std::string(code_page).c_str());
  data.parsed = parse(reader.ChangeReader(), text(path), start);
  if (!data.parsed) return data;
  data.faults = faults(reader.Reader());

  data.external_files = external_files(reader.ChangeReader());
  if (!data.external_files.empty()) {
    forget_external_files(reader.Reader().StepModel());
    if (!external_files(reader.ChangeReader()).empty()) return data;
  }
  TColStd_SequenceOfAsciiString lengths, angles, solid_angles;
  reader.ChangeReader().FileUnits(lengths, angles, solid_angles);
  if (!lengths.IsEmpty()) data.length_unit = rust::String::lossy(lengths.First().ToCString());

  Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
  XCAFDoc_DocumentTool::Set(document->Main());
  XCAFDoc_DocumentTool::SetLengthUnit(document, 0.001);
  XCAFDoc_ShapeTool::SetAutoNaming(false);
  if (!reader.Transfer(document)) return data;
  TDF_LabelSequence roots;
  XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetFreeShapes(roots);
  Tree tree(document, data);
  for (const TDF_Label& root : roots) data.roots.push_back(tree.product(root));
  return data;
}

}  // namespace alphasim
