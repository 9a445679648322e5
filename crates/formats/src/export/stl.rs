//! Binary STL: every placed triangle, in the model's axes.

use std::io::{self, Write};

use geometry::model::{Meshed, Unit};

const HEADER_BYTES: usize = 80;

pub fn write_stl(model: &Meshed, unit: Unit, out: &mut impl Write) -> io::Result<()> {
    let count = u32::try_from(model.triangles())
        .map_err(|_| io::Error::other("STL cannot hold so many triangles; ask for GLB"))?;
    // A header that starts with "solid" would pass for the text form.
    let header = format!("alphasim, unit {}", unit.name());
    write!(out, "{header:HEADER_BYTES$}")?;
    out.write_all(&count.to_le_bytes())?;
    for (node, skin) in model.parts() {
        let points = skin.shown().iter();
        let placed: Vec<_> = points
            .map(|&point| node.world.transform_point3(point) / unit.millimetres())
            .collect();
        for triangle in &skin.mesh.triangles {
            let [a, b, c] = triangle.map(|corner| placed[corner as usize]);
            for vector in [(b - a).cross(c - a).normalize_or_zero(), a, b, c] {
                let bytes = vector.as_vec3().to_array().map(f32::to_le_bytes);
                out.write_all(bytes.as_flattened())?;
            }
            out.write_all(&[0; 2])?;
        }
    }
    Ok(())
}
