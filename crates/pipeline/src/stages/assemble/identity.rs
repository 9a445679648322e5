//! What a result says of itself besides what the original did: the original's mass, and the ports.

use std::sync::Arc;

use formats::step::metric_unit;
use geometry::model::{Identity, Mass, NamedAxes, Product, Property, PropertyValue};

use crate::data::{Group, Model, Weight};

const OF_ORIGINAL: &str = "original mass properties";
/// Of each figure. The integrals are good to fewer.
const DIGITS: usize = 8;

/// The identity of the component that an envelope stands for, with the original's weight.
pub fn of_envelope(model: &Model, group: &Group, weight: Option<Weight>) -> Identity {
    let mut identity = Identity::clone(&model.tree.product(group.node).identity);
    let mut of_parts = group
        .parts
        .iter()
        .map(|&node| &model.tree.product(node).identity.layers);
    let mut shared = of_parts.next().cloned().unwrap_or_default();
    of_parts.for_each(|own| shared.retain(|layer| own.contains(layer)));
    shared.retain(|layer| !identity.layers.contains(layer));
    identity.layers.extend(shared);
    // The envelope of an envelope still stands for the first original.
    if identity
        .properties
        .iter()
        .all(|each| each.name != OF_ORIGINAL)
    {
        identity.properties.extend(weight.map(mass_properties));
    }
    identity
}

/// For an envelope that is one component of its assembly, beside those that were kept.
pub fn within_assembly(mut identity: Identity) -> Identity {
    identity.properties.retain(|each| each.name == OF_ORIGINAL);
    identity.axes.clear();
    if !identity.part_number.trim().is_empty() {
        identity.part_number += " envelope";
    }
    identity
}

fn mass_properties(Weight { volume, mass }: Weight) -> Property {
    // Without the noise of the integrals, which would give a symmetric part products of inertia.
    let rounded = |amount: f64, scale: f64| match amount.abs() < 1e-9 * scale {
        true => 0.0,
        false => format!("{amount:.*e}", DIGITS - 1)
            .parse()
            .unwrap_or(amount),
    };
    let measure = |kind: &str, amount: f64, has_mass: bool, power: i32| PropertyValue::Measure {
        kind: kind.into(),
        amount,
        unit: metric_unit(has_mass, power),
    };
    let mut values = vec![(
        "volume".into(),
        measure("VOLUME_MEASURE", rounded(volume.amount, 0.0), false, 3),
    )];
    values.extend(mass.map(|mass| {
        (
            "mass".into(),
            measure("MASS_MEASURE", rounded(mass.amount, 0.0), true, 0),
        )
    }));
    let Mass {
        centre, inertia, ..
    } = mass.unwrap_or(volume);
    let centre = centre.map(|coordinate| rounded(coordinate, volume.amount.cbrt()));
    values.push(("centre of gravity".into(), PropertyValue::Point(centre)));
    for (name, row, column) in [
        ("Ixx", 0, 0),
        ("Iyy", 1, 1),
        ("Izz", 2, 2),
        ("Ixy", 0, 1),
        ("Ixz", 0, 2),
        ("Iyz", 1, 2),
    ] {
        let amount = rounded(
            inertia.col(column)[row],
            inertia.x_axis.x + inertia.y_axis.y,
        );
        let power = if mass.is_some() { 2 } else { 5 };
        values.push((
            name.into(),
            measure("NUMERIC_MEASURE", amount, mass.is_some(), power),
        ));
    }
    let marked = values
        .into_iter()
        .map(|(name, value): (String, _)| (format!("original {name}"), value));
    Property::user_defined(OF_ORIGINAL, marked.collect())
}

/// They are in the root, so that each instance of a connector has its own.
pub fn add_ports(model: &Model, root: &mut Product) {
    let axes = &mut Arc::make_mut(&mut root.identity).axes;
    axes.retain(|old| model.connectors.iter().all(|each| each.name != old.name));
    axes.extend(model.connectors.iter().map(|each| NamedAxes {
        name: each.name.clone(),
        placement: each.site.port.frame,
    }));
}
