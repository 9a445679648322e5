use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::{Example, gear};
use geometry::inside;
use geometry::model::Assembly;
use kernel::Shape;

/// Builds an example, every part of which must be one valid, named and coloured solid.
fn built(example: Example) -> Assembly {
    let assembly = example.build().unwrap();
    for product in &assembly.products {
        let Some(part) = product.part() else { continue };
        let shape = Shape::from_brep(&part.brep).unwrap();
        assert_eq!(part.solids, 1, "{}", product.name);
        assert!(
            shape.is_valid() && shape.volume().unwrap() > 0.0,
            "{}",
            product.name
        );
        assert!(product.colour.is_some() && !product.name.is_empty());
    }
    assembly
}

#[test]
fn the_wing_section_has_about_as_many_faces_as_the_papers() {
    let faces = built(Example::WingSection).placed_total(|part| part.faces);
    assert!((7500..8800).contains(&faces), "{faces}");
}

#[test]
fn the_actuator_and_its_receptacle_are_the_two_submodels() {
    let assembly = built(Example::Actuator);
    let submodels = assembly.products[assembly.root()].instances();
    let names: Vec<&str> = submodels.iter().map(|each| each.name.as_str()).collect();
    assert_eq!(names, ["actuator", "receptacle"]);
}

#[test]
fn the_gears_teeth_follow_their_helix_and_are_as_wide_as_the_gaps() {
    let assembly = built(Example::Gear);
    let shape = Shape::from_brep(&assembly.products[0].part().unwrap().brep).unwrap();
    let (mesh, _) = shape.mesh(0.01).unwrap();
    let half_tooth = PI / f64::from(2 * gear::TEETH);
    for tooth in [0, 7, 31] {
        for z in [0.03, 0.5, 0.97].map(|share| share * gear::WIDTH) {
            let middle = TAU * f64::from(tooth) / f64::from(gear::TEETH)
                + z * gear::HELIX_ANGLE.tan() / gear::PITCH_RADIUS;
            let probe = |share: f64| {
                (gear::PITCH_RADIUS * DVec2::from_angle(middle + share * half_tooth)).extend(z)
            };
            assert_eq!(
                inside(&mesh, &[-1.03, -0.97, 0.97, 1.03].map(probe)),
                [false, true, true, false]
            );
        }
    }
}
