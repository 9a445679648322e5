use std::io::Cursor;

use glam::{DAffine3, DVec3};

use super::*;
use geometry::model::Colour;
use testing::{cuboid_mesh, meshed};

fn cube(side: f64, colour: [f32; 4]) -> Meshed {
    let half = DVec3::splat(side / 2.0);
    let mut model = meshed(cuboid_mesh(-half, half), &[DAffine3::IDENTITY]);
    model.nodes[1].colour = Colour(colour);
    model
}

/// The pixels of each pane.
fn drawn(models: &[Meshed]) -> Vec<Vec<[u8; 3]>> {
    let mut file = Vec::new();
    write_png(models, &mut file).unwrap();
    let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut bytes).unwrap();
    assert_eq!(
        (frame.width, frame.height),
        (800 * models.len() as u32, 600)
    );
    let rows = || bytes.as_chunks::<3>().0.chunks(PANE[0]);
    (0..models.len())
        .map(|pane| {
            rows()
                .skip(pane)
                .step_by(models.len())
                .flatten()
                .copied()
                .collect()
        })
        .collect()
}

#[test]
fn both_models_are_drawn_to_one_scale_in_their_colours_with_edges() {
    let panes = drawn(&[
        cube(20.0, [0.8, 0.0, 0.0, 1.0]),
        cube(10.0, [0.0, 0.8, 0.0, 1.0]),
    ]);
    let count = |pane: usize, is_it: fn([u8; 3]) -> bool| {
        panes[pane].iter().filter(|pixel| is_it(**pixel)).count() as f64
    };
    let red = count(0, |[red, green, _]| red > 100 && green < 90);
    let green = count(1, |[red, green, _]| green > 100 && red < 90);
    // Half the side gives a quarter of the area.
    assert!((red / green - 4.0).abs() < 0.1, "{red} and {green} pixels");
    assert_eq!(panes[0][0], [255; 3]);

    let mut shades = std::collections::BTreeMap::new();
    for pixel in panes[0].iter().filter(|pixel| pixel[1] < 90) {
        *shades.entry(pixel).or_insert(0) += 1;
    }
    let faces = shades.values().filter(|&&pixels| pixels > 10_000).count();
    assert_eq!(faces, 3, "each face in view has a shade of its own");
    let inked = count(0, |[red, green, _]| red < 100 && green < 100);
    assert!((300.0..6000.0).contains(&inked), "{inked} pixels of edges");
}
