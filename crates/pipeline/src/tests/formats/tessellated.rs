//! AP242 with triangles in place of faces.

use super::files::*;
use crate::tests::support::*;
use geometry::model::{Colour, Schema, Unit};

const RED: Colour = Colour([1.0, 0.0, 0.0, 1.0]);

/// A brick of 1 × 2 × 3: its bottom as triangles with numbers of their own, its top as a fan, and
/// its walls as one strip.
const BRICK: &str = "TESSELLATED_SOLID('',(#9002,#9003),$);
#9001=COORDINATES_LIST('',8,((0.,0.,0.),(1.,0.,0.),(1.,2.,0.),(0.,2.,0.),(0.,0.,3.),(1.,0.,3.),(1.,2.,3.),(0.,2.,3.)));
#9002=TRIANGULATED_FACE('',#9001,4,((0.,0.,-1.)),$,(4,3,2,1),((1,2,3),(1,3,4)));
#9003=COMPLEX_TRIANGULATED_FACE('',#9001,8,(),$,(),((5,1,6,2,7,3,8,4,5,1)),((5,6,7,8)));";

/// In inches: an exact cube, and two instances of the brick.
fn assembly(brick: &str) -> Input {
    let red = Piece {
        colour: Some(RED),
        ..block("brick", [1.0; 3])
    };
    let pieces = [
        block("cube", [1.0; 3]),
        red.at(100.0, 0.0, 0.0),
        red.at(200.0, 0.0, 0.0),
    ];
    let text = Input::written_as(&group("set", pieces), Schema::Ap242, Unit::In).text();
    let last = |words: &str| text.lines().rfind(|line| line.contains(words)).unwrap();
    let (solid, shape) = (last("=MANIFOLD_SOLID_BREP"), last("=ADVANCED_BREP_SHAPE"));
    let number = solid.split_once('=').unwrap().0;
    // The exact faces must not be left as geometry that nothing reaches.
    let shell = last("=CLOSED_SHELL").split_once('=').unwrap().0;
    let brick = format!("{brick}#9004=CONSTRUCTIVE_GEOMETRY_REPRESENTATION('',({shell}),$);");
    let text = text.replace(solid, &format!("{number}={brick}"));
    Input::holding(text.replace(shape, &shape.replace("ADVANCED_BREP", "TESSELLATED")))
}

#[test]
fn triangles_strips_and_fans_come_out_as_solids() {
    for (params, faces) in [(json!({}), 6), (keep(), 12)] {
        let result = assembly(BRICK).simplify(params);
        let parts = [
            ("set/cube", 6),
            ("set/brick[1]", faces),
            ("set/brick[2]", faces),
        ];
        assert_eq!(
            (result.parts(), result.warnings()),
            (parts.to_vec(), vec![])
        );
        assert_eq!(
            (result.file.schema, result.file.unit),
            (Schema::Ap242, Unit::In)
        );
        result.assert_spans("set/brick[2]", [200.0, 0.0, 0.0], [225.4, 50.8, 76.2]);
        assert_near(result.volume("set/brick[1]"), 6.0 * 25.4f64.powi(3), 1e-9);
        assert_near(
            result.report.metrics.volume_before,
            1.0 + 12.0 * 25.4f64.powi(3),
            1e-9,
        );
        assert_eq!(result.file.tree.product(2).colour, Some(RED));
    }
}

#[test]
fn a_part_whose_triangles_lack_their_points_becomes_a_box() {
    let result = assembly(&BRICK.replace("(5,6,7,8)", "(5,6,7,9)")).simplify(keep());
    assert_eq!(result.warnings(), [("unreadable_part", "brick")]);
    assert_near(result.volume("set/brick[1]"), 6.0 * 25.4f64.powi(3), 1e-3);
}
