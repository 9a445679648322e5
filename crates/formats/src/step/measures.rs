//! The units of a property's values. They are copied entity for entity, so any unit survives.

use std::fmt::Write;

use super::strings::encode;
use super::units::size;
use super::value::{Token, tokens};
use super::{Entity, Real};
use geometry::model::{Identity, PropertyValue, UnitOfMeasure};

/// A unit that takes more entities to define is not read.
const MOST_ENTITIES: usize = 64;
/// In kg/m³: from the lightest foam to osmium. Anything else is an exporter's filler.
const DENSITIES: std::ops::RangeInclusive<f64> = 5.0..=25_000.0;
const SYMBOLS: [(&str, &str); 8] = [
    ("METRE", "m"),
    ("GRAM", "g"),
    ("SECOND", "s"),
    ("RADIAN", "rad"),
    ("KILO", "k"),
    ("CENTI", "c"),
    ("MILLI", "m"),
    ("MICRO", "µ"),
];
const KILOGRAM: &str = "(MASS_UNIT()NAMED_UNIT(*)SI_UNIT(.KILO.,.GRAM.))";
const MILLIMETRE: &str = "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))";

/// Kilograms, if `has_mass`, times a power of the millimetre.
pub fn metric_unit(has_mass: bool, power: i32) -> UnitOfMeasure {
    let factors = [
        (KILOGRAM, "kg", i32::from(has_mass)),
        (MILLIMETRE, "mm", power),
    ];
    let factors = Vec::from_iter(factors.into_iter().filter(|(.., power)| *power != 0));
    let symbols = factors
        .iter()
        .map(|&(_, symbol, power)| raised(symbol, power.into()));
    let mut entities = Vec::from_iter(factors.iter().map(|(unit, ..)| unit.to_string()));
    if !matches!(factors[..], [(_, _, 1)]) {
        let mut elements = Vec::new();
        for (number, &(.., power)) in (1..).zip(&factors) {
            entities.push(format!(
                "DERIVED_UNIT_ELEMENT(#{number},{})",
                Real(power.into())
            ));
            elements.push(format!("#{}", entities.len()));
        }
        entities.push(format!("DERIVED_UNIT(({}))", elements.join(",")));
    }
    UnitOfMeasure {
        symbol: Vec::from_iter(symbols).join(" "),
        entities,
    }
}

/// None if it is no unit, is damaged, or is defined without end.
pub fn unit_of_measure(unit: Entity) -> Option<UnitOfMeasure> {
    let (mut entities, mut room) = (Vec::new(), MOST_ENTITIES);
    copy(unit, &mut entities, &mut room)?;
    let symbol = match factors(unit)[..] {
        [] => symbol(unit),
        ref all => Vec::from_iter(
            all.iter()
                .map(|&(unit, power)| raised(&symbol(unit), power)),
        )
        .join(" "),
    };
    Some(UnitOfMeasure { symbol, entities })
}

/// In kg/m³, if the product's material states one that can be true.
pub fn stated_density(identity: &Identity) -> Option<f64> {
    let is_density = |heading: &str| heading.eq_ignore_ascii_case("density");
    let mut of_material = identity.properties.iter().filter(|each| each.is_material());
    let density = of_material.find(|each| is_density(&each.heading))?;
    let (_, PropertyValue::Measure { amount, unit, .. }) = density.values.first()? else {
        return None;
    };
    let mut text = String::from("DATA;");
    for (number, entity) in (1..).zip(unit.entities.iter()) {
        write!(text, "#{number}={entity};").ok()?;
    }
    let index = super::Index::new(text.as_bytes()).ok()?;
    let factors = factors(index.get(unit.entities.len() as u64)?);
    // Several exporters give the length a power of 3 rather than of -3.
    let sized = |kind: &str, wanted: f64| {
        let is_such = |(unit, power): &&(Entity, f64)| unit.is(kind) && power.abs() == wanted;
        size(factors.iter().find(is_such)?.0)
    };
    let kilograms = sized("MASS_UNIT", 1.0)? / 1000.0;
    let metres = sized("LENGTH_UNIT", 3.0)? / 1000.0;
    Some(amount * kilograms / metres.powi(3)).filter(|density| DENSITIES.contains(density))
}

/// Returns its number among `entities`.
fn copy(entity: Entity, entities: &mut Vec<String>, room: &mut usize) -> Option<usize> {
    let is_of_a_unit = |kind: &str| kind.contains("UNIT") || kind == "DIMENSIONAL_EXPONENTS";
    *room = room.checked_sub(1)?;
    (entity.is_well_formed() && entity.kinds().any(is_of_a_unit)).then_some(())?;
    let mut text = String::new();
    for token in tokens(entity.text) {
        match token {
            Token::Reference(to) => {
                let number = copy(entity.index.get(to)?, entities, room)?;
                write!(text, "#{number}").ok()?;
            }
            Token::String(name) => write!(text, "'{}'", encode(&entity.value(name).text())).ok()?,
            Token::Other(other) => text.push_str(str::from_utf8(other).ok()?),
        }
    }
    entities.push(text);
    Some(entities.len())
}

/// Of a derived unit: each unit that it is made of, with its power.
fn factors(unit: Entity<'_>) -> Vec<(Entity<'_>, f64)> {
    let elements = unit.fields_as("DERIVED_UNIT").item(0).entities();
    let factors = elements.filter_map(|each| each.follow(0).zip(each.field(1).number()));
    factors.collect()
}

fn symbol(unit: Entity) -> String {
    if let Some(si) = unit.part("SI_UNIT") {
        let words = si.items().map(|word| word.to_string());
        let short = |word: String| {
            let word = word.trim_matches(['.', '$', '*']);
            let known = SYMBOLS.iter().find(|(long, _)| *long == word);
            known.map_or_else(|| word.to_lowercase(), |(_, short)| short.to_string())
        };
        return words.map(short).collect();
    }
    let named = (unit.part("CONVERSION_BASED_UNIT")).or(unit.part("CONTEXT_DEPENDENT_UNIT"));
    let texts = named.into_iter().flat_map(|fields| fields.items());
    texts.map(|name| name.text().to_lowercase()).collect()
}

fn raised(symbol: &str, power: f64) -> String {
    match power {
        1.0 => symbol.into(),
        _ => format!("{symbol}^{power}"),
    }
}
