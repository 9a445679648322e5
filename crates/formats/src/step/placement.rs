//! Axis placements and transformations, read and written.

use glam::{DAffine3, DVec3};

use super::lines::{Id, Lines};
use super::strings::encode;
use super::units::units_of;
use super::{Entity, Value};
use geometry::tolerance::PARALLEL;
use geometry::tolerance::PARALLEL_TO_ROUNDING;

/// An `AXIS2_PLACEMENT_3D` or an `AXIS1_PLACEMENT`, whose lengths are in units of `millimetres`.
pub fn axes(placement: Entity, millimetres: f64) -> Option<DAffine3> {
    let mut fields = placement.fields().items().skip(1);
    let mut next = || fields.next()?.entity()?.coordinates();
    let (origin, z, x) = (next()?, next(), next());
    Some(frame(origin * millimetres, z, x))
}

fn frame(origin: DVec3, z: Option<DVec3>, x: Option<DVec3>) -> DAffine3 {
    let z = z.and_then(DVec3::try_normalize).unwrap_or(DVec3::Z);
    let across =
        |x: DVec3| Some(x - z * z.dot(x)).filter(|rest| rest.length() > PARALLEL_TO_ROUNDING);
    let wanted = x
        .and_then(DVec3::try_normalize)
        .into_iter()
        .chain(DVec3::AXES);
    let x = wanted
        .filter_map(across)
        .next()
        .unwrap_or(DVec3::X)
        .normalize();
    DAffine3::from_cols(x, z.cross(x), z, origin)
}

/// A `CARTESIAN_TRANSFORMATION_OPERATOR_3D`, as a rigid motion and the scale that goes before it.
/// That is negative for a mirror image.
pub fn operator(operator: Entity, millimetres: f64) -> Option<(DAffine3, f64)> {
    // It inherits names from two supertypes, and writers differ in how many they give.
    let own = operator.part("CARTESIAN_TRANSFORMATION_OPERATOR_3D")?;
    let inherited = operator.part("CARTESIAN_TRANSFORMATION_OPERATOR");
    let fields: Vec<_> = inherited
        .into_iter()
        .chain([own])
        .flat_map(Value::items)
        .collect();
    let [x, y, origin, scale, z] = *fields.last_chunk()?;
    let [x, y, origin, z] = [x, y, origin, z].map(|field| field.entity()?.coordinates());
    let scale = Some(scale.number().unwrap_or(1.0)).filter(|scale| *scale > 0.0)?;
    let motion = frame(origin? * millimetres, z, x);
    // ISO 10303-42, `second_proj_axis`: the second axis only says to which side y points.
    let y = y.unwrap_or(DVec3::Y).normalize_or_zero();
    Some(match motion.matrix3.y_axis.dot(y) < -PARALLEL {
        true => (
            motion * DAffine3::from_scale(DVec3::new(-1.0, 1.0, -1.0)),
            -scale,
        ),
        false => (motion, scale),
    })
}

/// What takes `origin` onto `target`, as [`operator`] gives it. Each comes with its unit in millimetres.
pub fn between(origin: (Entity, f64), target: (Entity, f64)) -> Option<(DAffine3, f64)> {
    let own_axes = |(item, millimetres): (Entity, f64)| {
        axes(item, millimetres).filter(|_| item.kind() == "AXIS2_PLACEMENT_3D")
    };
    operator(target.0, target.1)
        .or_else(|| Some((own_axes(target)? * own_axes(origin)?.inverse(), 1.0)))
}

/// The representation that a `MAPPED_ITEM` places, with the rigid motion and the scale of
/// [`operator`]. `millimetres` is the unit of the representation that holds the item.
pub fn mapping(item: Entity<'_>, millimetres: f64) -> Option<(Entity<'_>, DAffine3, f64)> {
    item.part("MAPPED_ITEM")?;
    let (map, target) = (item.follow(1)?, item.follow(2)?);
    let source = map.follow(1)?;
    let origin = (map.follow(0).unwrap_or(target), units_of(source).length);
    let (motion, scale) = between(origin, (target, millimetres))?;
    Some((source, motion, scale))
}

impl Lines {
    pub fn add_axes(&mut self, placement: DAffine3, millimetres: f64) -> Id {
        self.add_axes_called("", placement, millimetres)
    }

    pub fn add_axes_called(&mut self, name: &str, placement: DAffine3, millimetres: f64) -> Id {
        let name = encode(name);
        let origin = self.add_coordinates("CARTESIAN_POINT", placement.translation / millimetres);
        let z = self.add_coordinates("DIRECTION", placement.matrix3.z_axis);
        let x = self.add_coordinates("DIRECTION", placement.matrix3.x_axis);
        self.add(format_args!(
            "AXIS2_PLACEMENT_3D('{name}',{origin},{z},{x})"
        ))
    }
}
