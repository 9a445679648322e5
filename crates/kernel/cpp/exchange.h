// The functions that exchange_ffi.rs declares.
#pragma once

#include <IGESControl_Reader.hxx>
#include <IGESControl_Writer.hxx>
#include <IGESGraph_Color.hxx>
#include <array>
#include <map>

#include "convert.h"

namespace alphasim {

struct IgesInput {
  mutable IGESControl_Reader reader;
};

struct IgesOutput {
  explicit IgesOutput(const std::string& unit) : writer(unit.c_str(), 1) {}

  mutable IGESControl_Writer writer;
  mutable std::map<std::array<double, 3>, Handle(IGESGraph_Color)> colours;
};

struct IgesColour;
struct IgesEntity;
struct IgesHeader;
struct IgesLabel;
struct Sewn;

std::shared_ptr<IgesInput> iges_open(rust::Slice<const std::uint8_t> path);
IgesHeader iges_header(const IgesInput& file);
IgesEntity iges_entity(const IgesInput& file, std::uint32_t number);
BodyPtr iges_shape(const IgesInput& file, std::uint32_t number);
BodyPtr iges_subshape(const IgesInput& file, std::uint32_t number);

std::shared_ptr<IgesOutput> iges_create(rust::Str unit, rust::Str title, rust::Str system);
std::uint32_t iges_add_shape(const IgesOutput& file, const Body& body, bool analytic, const IgesLabel& label,
                             rust::Slice<const IgesColour> colours);
std::uint32_t iges_add_definition(const IgesOutput& file, rust::Slice<const std::uint32_t> members, std::uint32_t depth,
                                  const IgesLabel& label);
std::uint32_t iges_add_instance(const IgesOutput& file, std::uint32_t definition, const Motion& motion,
                                const IgesLabel& label);
void iges_save(const IgesOutput& file, rust::Slice<const std::uint8_t> path);

Sewn sewn(rust::Slice<const Member> faces, double tolerance);
bool is_closed(const Body& shell);
BodyPtr solid_of(rust::Slice<const Member> shells);
BodyPtr faceted_shell(rust::Slice<const Xyz> points, rust::Slice<const std::uint32_t> corners);
BodyPtr scaled(const Body& body, double factor);
rust::Vec<Member> free_edges(const Body& body);

}  // namespace alphasim
