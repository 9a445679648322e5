//! The units of a representation's context, read and written.

use super::lines::{Id, Lines, Real};
use super::{Entity, Value};
use geometry::model::{Unit, Units};

/// One unit is defined by another, but not through more than this many.
const MOST_CONVERSIONS: usize = 8;
const PREFIXES: [(&str, f64); 8] = [
    ("NANO", 1e-9),
    ("MICRO", 1e-6),
    ("MILLI", 1e-3),
    ("CENTI", 1e-2),
    ("DECI", 1e-1),
    ("DECA", 1e1),
    ("HECTO", 1e2),
    ("KILO", 1e3),
];

/// Where the context does not say: the index's assumed unit, and radians.
pub fn units_of(representation: Entity) -> Units {
    let size_of = |kind: &str| stated(representation, kind);
    let uncertainty = listed(representation, "GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT")
        .filter_map(|measure| Some((measure, measure_fields(measure).item(1).entity()?)))
        .find(|(_, unit)| unit.is("LENGTH_UNIT"))
        .and_then(|(measure, _)| measured(measure, MOST_CONVERSIONS))
        .filter(|length| length.is_normal() && *length > 0.0);
    let default = Units::default();
    let length = size_of("LENGTH_UNIT").unwrap_or(representation.index.assumed_unit.millimetres());
    Units {
        length: Unit::of(length).map_or(length, Unit::millimetres),
        angle: size_of("PLANE_ANGLE_UNIT").unwrap_or(default.angle),
        uncertainty: uncertainty.unwrap_or(default.uncertainty),
    }
}

pub fn states_length_unit(representation: Entity) -> bool {
    stated(representation, "LENGTH_UNIT").is_some()
}

fn stated(representation: Entity, kind: &str) -> Option<f64> {
    let unit = listed(representation, "GLOBAL_UNIT_ASSIGNED_CONTEXT").find(|unit| unit.is(kind))?;
    size(unit).filter(|size| size.is_normal() && *size > 0.0)
}

fn listed<'a>(
    representation: Entity<'a>,
    kind: &str,
) -> impl Iterator<Item = Entity<'a>> + use<'a> {
    let context = representation.fields_as("REPRESENTATION").item(2).entity();
    let part = context.and_then(|context| context.part(kind));
    part.into_iter().flat_map(|part| part.item(0).entities())
}

/// In millimetres, radians or grams.
pub fn size(unit: Entity) -> Option<f64> {
    converted_size(unit, MOST_CONVERSIONS)
}

fn converted_size(unit: Entity, conversions: usize) -> Option<f64> {
    if let Some(converted) = unit.part("CONVERSION_BASED_UNIT") {
        return measured(converted.item(1).entity()?, conversions.checked_sub(1)?);
    }
    let si = unit.part("SI_UNIT")?;
    let has = |word: &str| si.items().any(|value| value.is(word));
    let prefix = PREFIXES.iter().find(|(name, _)| has(name));
    Some(prefix.map_or(1.0, |(_, factor)| *factor) * if has("METRE") { 1000.0 } else { 1.0 })
}

fn measured(measure: Entity, conversions: usize) -> Option<f64> {
    let fields = measure_fields(measure);
    Some(fields.item(0).number()? * converted_size(fields.item(1).entity()?, conversions)?)
}

fn measure_fields(measure: Entity<'_>) -> Value<'_> {
    measure.fields_as("MEASURE_WITH_UNIT")
}

impl Lines {
    pub fn add_context(&mut self, units: Units) -> Id {
        let metric =
            |prefix: &str| format!("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.))");
        let length = match Unit::of(units.length) {
            Some(Unit::Mm) => self.add(metric(".MILLI.")),
            Some(Unit::Cm) => self.add(metric(".CENTI.")),
            Some(Unit::M) => self.add(metric("$")),
            other => {
                let name = match other {
                    Some(Unit::In) => "INCH",
                    Some(_) => "FOOT",
                    None => "SCALED",
                };
                let base = self.add(metric(".MILLI."));
                let size = Real(units.length);
                let measure = self.add(format_args!(
                    "LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({size}),{base})"
                ));
                let exponents = self.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
                self.add(format_args!(
                    "(CONVERSION_BASED_UNIT('{name}',{measure})LENGTH_UNIT()NAMED_UNIT({exponents}))"
                ))
            }
        };
        let mut angle = self.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        if units.angle != 1.0 {
            let size = Real(units.angle);
            let measure = self.add(format_args!(
                "PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE({size}),{angle})"
            ));
            let exponents = self.add("DIMENSIONAL_EXPONENTS(0.,0.,0.,0.,0.,0.,0.)");
            angle = self.add(format_args!(
                "(CONVERSION_BASED_UNIT('DEGREE',{measure})NAMED_UNIT({exponents})PLANE_ANGLE_UNIT())"
            ));
        }
        let solid_angle = self.add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())");
        let uncertainty = self.add(format_args!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{length},'distance_accuracy_value','')",
            Real(units.uncertainty / units.length)
        ));
        self.add(format_args!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))\
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle}))REPRESENTATION_CONTEXT('','3D'))"
        ))
    }
}
