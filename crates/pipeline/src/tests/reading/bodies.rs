//! Bodies that are given in other ways than by plain faces, and solids that are not whole.

use std::f64::consts::PI;

use super::*;

const BRICK: ([f64; 3], [f64; 3]) = ([10.0, 0.0, 0.0], [12.0, 3.0, 4.0]);

#[test]
fn an_oriented_face_is_its_face() {
    let pair = Pair::new();
    let [face, bound, _] = &pair.numbers("=ADVANCED_FACE")[..] else {
        panic!("a brick's face has one bound");
    };
    let turned = |pair: &Pair, words: &str| match pair.line(words).ends_with(".T.);") {
        true => pair.edit(words, ".T.);", ".F.);"),
        false => pair.edit(words, ".F.);", ".T.);"),
    };
    turned(&turned(&pair, &format!("{face}=")), &format!("{bound}="))
        .edit("=CLOSED_SHELL", face, "#9001")
        .add(&format!("#9001=ORIENTED_FACE('',*,{face},.F.);"))
        .assert_far(24.0, BRICK.0, BRICK.1);
}

#[test]
fn a_solid_that_lacks_a_face_or_has_one_twice_is_still_a_solid() {
    let pair = Pair::new();
    let faces = pair.numbers("=CLOSED_SHELL");
    let unlisted = pair.edit("=CLOSED_SHELL", &faces[1], &faces[3]);
    let deleted = Pair(
        unlisted
            .0
            .replace(unlisted.line(&format!("{}=", faces[1])), ""),
    );
    for open in [unlisted, deleted] {
        assert!(open.assert_far(24.0, BRICK.0, BRICK.1).is_empty());
    }
}

#[test]
fn a_lid_leaves_the_holes_of_a_lost_face_open() {
    let whole = Pair::with(&drilled_plate("far"));
    let top = whole
        .0
        .lines()
        .filter(|line| line.contains("=ADVANCED_FACE"))
        .max_by_key(|line| numbers_in(line).count())
        .unwrap();
    let others: Vec<String> = whole
        .numbers("=CLOSED_SHELL")
        .into_iter()
        .skip(1)
        .filter(|face| !top.starts_with(&format!("{face}=")))
        .collect();
    let open = Pair(whole.0.replace(top, "")).replace(
        "=CLOSED_SHELL",
        &format!("CLOSED_SHELL('',({}))", others.join(",")),
    );
    let volume = Outcome::of(drilled_plate("far").assembly()).volume("far");
    open.assert_far(volume, [10.0, 0.0, 0.0], [50.0, 30.0, 5.0]);
}

#[test]
fn a_hole_that_is_not_flat_is_bridged() {
    let pair = Pair::new();
    let faces = pair.numbers("=CLOSED_SHELL");
    // The kernel lists a prism's walls in turn, so these two meet.
    let kept = format!("CLOSED_SHELL('',({}))", faces[3..].join(","));
    let gone = faces[1..3]
        .iter()
        .map(|face| pair.line(&format!("{face}=")));
    let open = Pair(gone.fold(pair.0.clone(), |text, line| text.replace(line, "")))
        .replace("=CLOSED_SHELL", &kept);
    let result = open.run("alpha_sim");
    // Whatever the bridge, it leaves the half of the brick that lies in the corner of the other two walls.
    assert!(result.report.metrics.volume_before > 1.0 + 8.0 && result.volume("pair/far") >= 12.0);
}

#[test]
fn constructive_primitives_and_their_unions_are_solids() {
    Pair::made_of(
        "#9001=CSG_SOLID('',#9002);#9002=BOOLEAN_RESULT('',.UNION.,#9003,#9004);#9003=BLOCK('',#9100,2.,3.,4.);\
         #9004=BOOLEAN_RESULT('',.UNION.,#9005,#9007);#9005=RIGHT_CIRCULAR_CYLINDER('',#9006,5.,2.);\
         #9006=AXIS1_PLACEMENT('',#9106,#9102);#9007=SPHERE('',3.,#9008);#9008=CARTESIAN_POINT('',(20.,0.,0.));",
    )
    .assert_far(24.0 + 20.0 * PI + 36.0 * PI, [10.0, -3.0, -3.0], [33.0, 3.0, 5.0]);
}

#[test]
fn a_disk_is_swept_along_lines_and_arcs() {
    // From (10, -20) up to (10, 0), and then a quarter turn about the origin.
    let pipe = Pair::made_of(
        "#9001=SWEPT_DISK_SOLID('',#9002,2.,1.,0.,1.);#9002=COMPOSITE_CURVE('',(#9003,#9004),.F.);\
         #9003=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.F.,#9005);#9004=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#9007);\
         #9005=POLYLINE('',(#9106,#9006));#9006=CARTESIAN_POINT('',(10.,-20.,0.));#9008=CIRCLE('',#9100,10.);\
         #9007=TRIMMED_CURVE('',#9008,(PARAMETER_VALUE(0.)),(PARAMETER_VALUE(1.5707963267949)),.T.,.PARAMETER.);",
    );
    pipe.assert_far(
        3.0 * PI * (20.0 + 5.0 * PI),
        [10.0, -20.0, -2.0],
        [22.0, 12.0, 2.0],
    );
}

#[test]
fn a_disk_that_is_swept_along_a_spline_is_enclosed() {
    let cable = Pair::made_of(
        "#9001=SWEPT_DISK_SOLID('',#9002,1.,$,0.,1.);#9003=CARTESIAN_POINT('',(10.,10.,0.));#9004=CARTESIAN_POINT('',(0.,10.,0.));\
         #9002=(BOUNDED_CURVE()B_SPLINE_CURVE(2,(#9106,#9003,#9004),.UNSPECIFIED.,.F.,.F.)\
         B_SPLINE_CURVE_WITH_KNOTS((3,3),(0.,1.),.UNSPECIFIED.)CURVE()RATIONAL_B_SPLINE_CURVE((1.,0.707106781186548,1.)));",
    );
    // The spline is a quarter of a circle, and the wall stands off by a hundredth of the radius.
    cable.assert_far(
        PI * 1.01 * 1.01 * 5.0 * PI,
        [10.0, 0.0, -1.0],
        [21.0, 11.0, 1.0],
    );
}

#[test]
fn trimmed_surfaces_in_a_set_are_faces() {
    for (surface, range, area, min, max) in [
        (
            "CYLINDRICAL_SURFACE('',#9100,3.)",
            "0.,3.14159265,0.,5.",
            15.0 * PI,
            [7.0, 0.0, 0.0],
            [13.0, 3.0, 5.0],
        ),
        (
            "SPHERICAL_SURFACE('',#9100,3.)",
            "0.,6.28318531,0.,1.57079632679",
            18.0 * PI,
            [7.0, -3.0, 0.0],
            [13.0, 3.0, 3.0],
        ),
        (
            "PLANE('',#9100)",
            "1.,3.,0.,5.",
            10.0,
            [11.0, 0.0, 0.0],
            [13.0, 5.0, 0.0],
        ),
    ] {
        let sheet = Pair::made_of(&format!(
            "#9001=GEOMETRIC_SET('',(#9002));#9002=RECTANGULAR_TRIMMED_SURFACE('',#9003,{range},.T.,.T.);#9003={surface};"
        ));
        sheet.assert_far(0.0, min, max);
        assert_near(
            sheet.run("box").report.metrics.surface_area_before,
            6.0 + area,
            1e-3,
        );
    }
}

#[test]
fn each_sheet_of_a_degenerate_torus_is_the_one_that_is_meant() {
    // The discs of radius 2 around ±1 on x, turned about z. By Pappus, each segment sweeps its area times its centroid's way.
    let (segment, moment) = (4.0 * PI / 3.0 - 3f64.sqrt(), 2.0 * 3f64.sqrt());
    let lemon = 2.0 * PI * (moment - segment);
    for (sheet, volume, radius, height) in [
        (".T.", 8.0 * PI * PI + lemon, 3.0, 2.0),
        (".F.", lemon, 1.0, 3f64.sqrt()),
    ] {
        let fruit = Pair::made_of(&format!(
            "#9001=MANIFOLD_SOLID_BREP('',#9002);#9002=CLOSED_SHELL('',(#9003));#9003=ADVANCED_FACE('',(),#9004,.T.);\
             #9004=DEGENERATE_TOROIDAL_SURFACE('',#9100,1.,2.,{sheet});"
        ));
        assert_near(
            fruit.run("box").report.metrics.volume_before,
            1.0 + volume,
            2e-3,
        );
        let size = inspected(&Input::holding(&fruit.0)).size;
        assert_near(size[0], 10.0 + radius, 1e-3);
        assert_near(size[2], 2.0 * height, 1e-3);
    }
}

#[test]
fn triangles_beside_an_exact_body_are_a_body_unless_they_show_it() {
    let beside = |x: f64| {
        let corner = |bits: u8| {
            format!(
                "({:?},{}.,{}.)",
                x + f64::from(bits & 1) * 2.0,
                (bits >> 1 & 1) * 3,
                (bits >> 2) * 4
            )
        };
        Pair::new().with_item("#9001").add(&format!(
            "#9001=TESSELLATED_SOLID('',(#9002),$);#9003=COORDINATES_LIST('',8,({}));#9002=TRIANGULATED_FACE('',#9003,8,(),$,(),\
             ((1,3,4),(1,4,2),(5,6,8),(5,8,7),(1,2,6),(1,6,5),(3,7,8),(3,8,4),(1,5,7),(1,7,3),(2,4,8),(2,8,6)));",
            Vec::from_iter((0..8).map(corner)).join(",")
        ))
    };
    beside(0.0).assert_far(24.0, BRICK.0, BRICK.1);
    beside(5.0).assert_far(48.0, BRICK.0, [17.0, 3.0, 4.0]);
}

#[test]
fn a_spline_of_a_high_degree_is_meshed() {
    // Poles that are evenly spaced draw a straight line at any degree.
    let points: String = (0..46)
        .map(|at| {
            format!(
                "#93{at:02}=CARTESIAN_POINT('',({}.,{}.,0.));",
                at % 23,
                at / 23
            )
        })
        .collect();
    let row =
        |first: u32| Vec::from_iter((first..first + 23).map(|at| format!("#93{at:02}"))).join(",");
    let sheet = Pair::made_of(&format!(
        "{points}#9001=GEOMETRIC_SET('',(#9002));#9002=B_SPLINE_SURFACE_WITH_KNOTS('',1,22,(({}),({})),\
         .UNSPECIFIED.,.F.,.F.,.F.,(2,2),(23,23),(0.,1.),(0.,1.),.UNSPECIFIED.);",
        row(0),
        row(23)
    ));
    let mut index = formats::step::Index::new(sheet.0.as_bytes()).unwrap();
    formats::plain_step::make_plain(&mut index);
    let found =
        formats::step_mesher::facet(&formats::step::top_representations(&index), 0.01, |_| None);
    assert_near(found.unwrap().area, 6.0 + 22.0, 1e-6);
}
