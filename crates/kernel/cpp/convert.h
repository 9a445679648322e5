// Between the bridge's plain types and the kernel's.
#pragma once

#include <GProp_GProps.hxx>
#include <gp_Ax3.hxx>
#include <gp_Trsf.hxx>
#include <stdexcept>

#include "alphasim-kernel/src/ffi.rs.h"

namespace alphasim {

inline BodyPtr wrap(const TopoDS_Shape& shape) {
  if (shape.IsNull()) throw std::runtime_error("the kernel gave no shape");
  return std::make_shared<Body>(Body{shape});
}

inline Xyz xyz(const gp_XYZ& p) { return {p.X(), p.Y(), p.Z()}; }
inline gp_Pnt point(const Xyz& p) { return {p.x, p.y, p.z}; }
inline gp_Dir direction(const Xyz& d) { return {d.x, d.y, d.z}; }

inline gp_Trsf transformation(const Motion& motion) {
  gp_Trsf result;
  result.SetDisplacement(gp_Ax3(), gp_Ax3(point(motion.origin), direction(motion.z), direction(motion.x)));
  return result;
}

inline std::string text(rust::Slice<const std::uint8_t> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

rust::Vec<std::uint8_t> bytes_of(const std::string& text);
MassData mass_data(const GProp_GProps& properties);

}  // namespace alphasim
