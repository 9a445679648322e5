//! Wavefront OBJ: one object for each placed part, named by its path, in the model's axes.

use std::io::{self, Write};

use geometry::model::{Meshed, Unit};

pub fn write_obj(model: &Meshed, unit: Unit, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "# alphasim, unit {}", unit.name())?;
    // A nanometre, in any unit.
    let decimals = 6 + unit.millimetres().log10().ceil() as usize;
    let mut first_point = 1;
    for (node, skin) in model.parts() {
        // These would end the name, start a comment or join the next line to it.
        let is_syntax = |c: char| c.is_whitespace() || c.is_control() || matches!(c, '#' | '\\');
        writeln!(out, "o {}", node.path.replace(is_syntax, "_"))?;
        for &point in skin.shown() {
            let [x, y, z] = (node.world.transform_point3(point) / unit.millimetres()).to_array();
            writeln!(out, "v {x:.decimals$} {y:.decimals$} {z:.decimals$}")?;
        }
        for triangle in &skin.mesh.triangles {
            let [a, b, c] = triangle.map(|corner| first_point + corner as usize);
            writeln!(out, "f {a} {b} {c}")?;
        }
        first_point += skin.shown().len();
    }
    Ok(())
}
