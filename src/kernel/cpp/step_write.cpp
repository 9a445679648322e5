// Products and instances as a STEP file.
#include <BRep_Builder.hxx>
#include <Interface_Static.hxx>
#include <Quantity_ColorRGBA.hxx>
#include <STEPCAFControl_Controller.hxx>
#include <STEPCAFControl_Writer.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <vector>

#include "convert.h"

namespace alphasim {
namespace {

void paint(const TDF_Label& label, const Rgba& colour) {
  if (colour.alpha < 0 || label.IsNull()) return;
  const Quantity_ColorRGBA rgba(colour.red, colour.green, colour.blue, colour.alpha);
  XCAFDoc_DocumentTool::ColorTool(label)->SetColor(label, rgba, XCAFDoc_ColorSurf);
}

void describe(const TDF_Label& label, const rust::Vec<std::uint8_t>& name, const Rgba& colour) {
  TDataStd_Name::Set(label, TCollection_ExtendedString(text({name.data(), name.size()}).c_str(), true));
  paint(label, colour);
}

TDF_Label add_part(XCAFDoc_ShapeTool& shapes, const ProductData& part) {
  TopoDS_Shape shape = part.shape->shape;
  TopTools_IndexedMapOfShape all;
  if (!part.tints.empty()) TopExp::MapShapes(shape, all);
  if (!shape.Location().IsIdentity()) {
    // A located shape would be taken for an instance of another product.
    TopoDS_Compound holder;
    BRep_Builder().MakeCompound(holder);
    BRep_Builder().Add(holder, shape);
    shape = holder;
  }
  const TDF_Label label = shapes.AddShape(shape, false, false);
  for (const TintData& tint : part.tints) {
    TDF_Label subshape;
    shapes.AddSubShape(label, all.FindKey(tint.subshape), subshape);
    paint(subshape, tint.colour);
  }
  return label;
}

}  // namespace

void write_step(rust::Slice<const std::uint8_t> path, rust::Slice<const ProductData> products, rust::Str schema,
                rust::Str unit, bool pcurves) {
  const Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
  XCAFDoc_DocumentTool::Set(document->Main());
  XCAFDoc_DocumentTool::SetLengthUnit(document, 0.001);
  XCAFDoc_ShapeTool::SetAutoNaming(false);
  const Handle(XCAFDoc_ShapeTool) shapes = XCAFDoc_DocumentTool::ShapeTool(document->Main());
  std::vector<TDF_Label> labels;
  for (const ProductData& product : products) {
    const TDF_Label label = product.shape ? add_part(*shapes, product) : shapes->NewShape();
    describe(label, product.name, product.colour);
    for (const InstanceData& instance : product.instances) {
      const TopLoc_Location place(transformation(instance.motion));
      describe(shapes->AddComponent(label, labels.at(instance.product), place), instance.name, instance.colour);
    }
    labels.push_back(label);
  }
  shapes->UpdateAssemblies();

  STEPCAFControl_Controller::Init();
  Interface_Static::SetCVal("write.step.schema", std::string(schema).c_str());
  Interface_Static::SetCVal("write.step.unit", std::string(unit).c_str());
  Interface_Static::SetIVal("write.surfacecurve.mode", pcurves);
  STEPCAFControl_Writer writer;
  writer.SetLayerMode(false);
  writer.SetPropsMode(false);
  if (!writer.Transfer(document) || writer.Write(text(path).c_str()) != IFSelect_RetDone) {
    throw std::runtime_error("the STEP file could not be written");
  }
}

}  // namespace alphasim
