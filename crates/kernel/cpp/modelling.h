// What the ways of making a solid share.
#pragma once

#include <BRepBuilderAPI_Sewing.hxx>
#include <TopoDS_Face.hxx>

#include "convert.h"

namespace alphasim {

TopoDS_Face sketch_face(rust::Slice<const SketchLoop> loops);
BodyPtr sewn_solid(BRepBuilderAPI_Sewing& sewing);

}  // namespace alphasim
