//! What a glTF node says of its component, in `extras`. Whatever the file did not give is left out.

use serde_json::{Map, Value, json};

use geometry::model::{MeshedNode, NamedAxes, Property, PropertyValue};

/// `metres` is the worth of a millimetre.
pub fn extras(node: &MeshedNode, metres: f64) -> Value {
    let (own, usage) = (&node.identity, node.usage.as_deref());
    let axes = |each: &NamedAxes| {
        json!({
            "name": each.name,
            "origin": (each.placement.translation * metres).to_array(),
            "x": each.placement.matrix3.x_axis.to_array(),
            "z": each.placement.matrix3.z_axis.to_array(),
        })
    };
    let all = [
        ("path", json!(node.path)),
        ("part_number", json!(own.part_number)),
        ("revision", json!(own.revision)),
        ("description", json!(own.description)),
        ("instance_id", json!(usage.map(|usage| &usage.id))),
        ("instance_name", json!(node.instance_name)),
        ("material", json!(own.material())),
        (
            "layers",
            own.layers.iter().map(|layer| json!(layer.name)).collect(),
        ),
        ("properties", own.properties.iter().map(property).collect()),
        (
            "instance_properties",
            usage
                .iter()
                .flat_map(|own| &own.properties)
                .map(property)
                .collect(),
        ),
        ("axes", own.axes.iter().map(axes).collect()),
    ];
    let is_given = |value: &Value| match value {
        Value::String(text) => !text.trim().is_empty(),
        Value::Array(list) => !list.is_empty(),
        other => !other.is_null(),
    };
    let given = all.into_iter().filter(|(_, value)| is_given(value));
    Map::from_iter(given.map(|(key, value)| (key.into(), value))).into()
}

fn property(property: &Property) -> Value {
    let value = |(name, value): &(String, PropertyValue)| match value {
        PropertyValue::Text(text) => json!({"name": name, "value": text}),
        PropertyValue::Flag(flag) => json!({"name": name, "value": flag}),
        PropertyValue::Integer(count) => json!({"name": name, "value": count}),
        PropertyValue::Real(real) => json!({"name": name, "value": real}),
        PropertyValue::Measure { amount, unit, .. } => {
            json!({"name": name, "value": amount, "unit": unit.symbol})
        }
        PropertyValue::Point(point) => {
            json!({"name": name, "value": point.to_array(), "unit": "mm"})
        }
    };
    json!({
        "name": property.name,
        "description": property.description,
        "values": Vec::from_iter(property.values.iter().map(value)),
    })
}
