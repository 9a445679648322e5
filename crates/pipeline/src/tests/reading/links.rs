//! The ways from a product to its bodies, and the ways of placing them.

use std::f64::consts::PI;

use geometry::model::{Loop, Recipe, Sketch};
use glam::{DAffine3, DVec3, dvec2};
use kernel::Shape;

use super::*;

const BRICK: ([f64; 3], [f64; 3]) = ([10.0, 0.0, 0.0], [12.0, 3.0, 4.0]);

#[test]
fn a_chain_of_relationships_of_any_spelling_leads_to_a_body() {
    let pair = Pair::new();
    let (shape, context) = (pair.shape(), pair.context());
    let chained = pair.with_solid_apart().add(&format!(
        "#9002=SHAPE_REPRESENTATION('',(#9100),{context});#9003=SHAPE_REPRESENTATION('',(#9100),{context});\
         #9004=SHAPE_REPRESENTATION_RELATIONSHIP('','',{shape},#9002);#9005=REPRESENTATION_RELATIONSHIP('','',#9003,#9002);\
         #9006=(REPRESENTATION_RELATIONSHIP('','',#9003,#9001)SHAPE_REPRESENTATION_RELATIONSHIP());"
    ));
    assert!(chained.assert_far(24.0, BRICK.0, BRICK.1).is_empty());
}

#[test]
fn a_relationship_places_a_body_in_its_part_either_way_round() {
    let (pair, shape) = (Pair::new(), Pair::new().shape());
    for (shapes, axes) in [
        (format!("#9001,{shape}"), "#9100,#9110"),
        (format!("{shape},#9001"), "#9110,#9100"),
    ] {
        let placed = pair.with_solid_apart().add(&format!(
            "#9002=ITEM_DEFINED_TRANSFORMATION('','',{axes});#9003=(REPRESENTATION_RELATIONSHIP('','',{shapes})\
             REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#9002)SHAPE_REPRESENTATION_RELATIONSHIP());"
        ));
        placed.assert_far(24.0, [20.0, 0.0, 0.0], [22.0, 3.0, 4.0]);
    }
}

#[test]
fn a_reversed_relationship_may_name_a_linked_representation() {
    let pair = Pair::new();
    let (shapes, axes) = (
        pair.numbers("WITH_TRANSFORMATION"),
        pair.numbers("ITEM_DEFINED"),
    );
    pair.edit(
        "WITH_TRANSFORMATION",
        &shapes[1..3].join(","),
        &format!("{},#9001", shapes[2]),
    )
    .replace(
        "ITEM_DEFINED",
        &format!("ITEM_DEFINED_TRANSFORMATION('','',#9110,{})", axes[1]),
    )
    .with_solid_apart()
    .add(&format!(
        "#9002=SHAPE_REPRESENTATION_RELATIONSHIP('','',{},#9001);",
        shapes[1]
    ))
    .assert_far(24.0, BRICK.0, BRICK.1);
}

#[test]
fn an_instances_own_shape_takes_the_place_of_its_products() {
    let pair = Pair::new();
    let property = &pair.numbers("CONTEXT_DEPENDENT")[2];
    pair.edit("WITH_TRANSFORMATION", &format!("'',{},", pair.shape()), "'',#9001,")
        .add(&format!(
            "#9001=SHAPE_REPRESENTATION('',(#9003),{});#9002=BLOCK('',#9100,1.,9.,1.);#9003=CSG_SOLID('',#9002);\
             #9004=SHAPE_DEFINITION_REPRESENTATION({property},#9001);",
            pair.context()
        ))
        .assert_far(9.0, [10.0, 0.0, 0.0], [11.0, 9.0, 1.0]);
}

fn operator(y: &str, scale: f64) -> String {
    format!("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',#9103,{y},#9106,{scale:?},#9102)")
}

#[test]
fn a_mirrored_instance_is_the_mirror_image_whatever_its_faces() {
    let rectangle = Sketch::rectangle(dvec2(-2.0, -1.0), dvec2(2.0, 1.0));
    let revolved = |sketch| Recipe::Revolve {
        frame: DAffine3::IDENTITY,
        sketch,
    };
    let ring = revolved(Sketch {
        loops: vec![Loop::circle(dvec2(0.0, 3.0), 1.0)],
    });
    let cone = revolved(Sketch::polygon([
        dvec2(0.0, 0.0),
        dvec2(4.0, 0.0),
        dvec2(0.0, 3.0),
    ]));
    let half_ring = Recipe::Subtract(vec![ring, cuboid([-5.0, -5.0, 0.0], [5.0; 3])]);
    let built = |recipe: &Recipe| kernel::evaluate(recipe, 0.0).unwrap();
    for (shape, volume) in [
        (built(&half_ring), 3.0 * PI * PI),
        (built(&cone), 12.0 * PI),
        (Shape::twisted(&rectangle, 10.0, 1.0).unwrap(), 80.0),
    ] {
        let shape = shape.moved(tilt()).unwrap();
        let own = shape.mesh(0.005).unwrap().0.bounds();
        let (min, max) = (own.min.with_y(-own.max.y), own.max.with_y(-own.min.y));
        let mirrored =
            Pair::with(&Piece::of("far", &shape)).replace("ITEM_DEFINED", &operator("#9105", 1.0));
        let [min, max] = [min, max].map(|corner| (corner + DVec3::X * 10.0).to_array());
        assert!(mirrored.assert_far(volume, min, max).is_empty());
    }
}

#[test]
fn a_scaled_instance_scales_what_its_part_maps() {
    let mapped = (Pair::new().with_solid_apart().with_item("#9003"))
        .add("#9002=REPRESENTATION_MAP(#9100,#9001);#9003=MAPPED_ITEM('',#9002,#9110);");
    mapped.assert_far(24.0, [20.0, 0.0, 0.0], [22.0, 3.0, 4.0]);
    let scaled = mapped.replace("ITEM_DEFINED", &operator("#9104", 3.0));
    scaled.assert_far(27.0 * 24.0, [40.0, 0.0, 0.0], [46.0, 9.0, 12.0]);
}

#[test]
fn a_replica_repeats_its_solid() {
    let pair = Pair::new();
    let replica = format!(
        "#9001=SOLID_REPLICA('',{},#9002);#9002={};",
        pair.solid(),
        operator("#9105", 2.0)
    );
    pair.with_item("#9001").add(&replica).assert_far(
        9.0 * 24.0,
        [10.0, -6.0, 0.0],
        [24.0, 3.0, 8.0],
    );
}

#[test]
fn the_size_is_that_of_the_true_faces_however_they_are_turned() {
    let ring = Recipe::Revolve {
        frame: DAffine3::IDENTITY,
        sketch: Sketch {
            loops: vec![Loop::circle(dvec2(0.0, 25.0), 5.0)],
        },
    };
    let size = inspected(&Input::of(&group(
        "top",
        [part("ring", &ring).placed(tilt())],
    )))
    .size;
    // A circle reaches along each axis as far as the sine of that axis's angle to its own.
    let axis = tilt().matrix3.x_axis.to_array();
    for (found, cosine) in size.into_iter().zip(axis) {
        assert_near(
            found,
            2.0 * (25.0 * (1.0 - cosine * cosine).sqrt() + 5.0),
            3e-4,
        );
    }
}
