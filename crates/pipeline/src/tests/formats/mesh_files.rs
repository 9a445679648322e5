//! STL and OBJ as files: their dialects, their parts and their faults.

use super::files::*;
use crate::tests::support::*;
use formats::ModelKind;
use geometry::model::Unit;

const SIZE: [f64; 3] = [10.5, 20.0, 30.0];

#[track_caller]
fn assert_is_the_brick(way: &str, file: impl AsRef<[u8]>) {
    let result = Input::holding(file).simplify(json!({"method": "box"}));
    let metrics = &result.report.metrics;
    assert_eq!(
        (metrics.faces_before, result.warnings()),
        (12, vec![]),
        "{way}"
    );
    assert_near(metrics.volume_before, 6300.0, 1e-9);
    assert_eq!(result.file.format, ModelKind::Step);
    result.assert_spans("in", [0.0; 3], SIZE);
}

#[test]
fn text_is_the_same_however_it_was_saved() {
    for text in [
        ascii_stl("exporter", &brick(SIZE)),
        obj("# made by a test", &brick(SIZE)),
    ] {
        let others = [
            ("upper case", text.to_uppercase().into()),
            ("decimal commas", text.replace('.', ",").into()),
            ("tabs", text.replace(' ', "\t").into()),
        ];
        for (way, bytes) in as_really_saved(&text).into_iter().chain(others) {
            assert_is_the_brick(way, bytes);
        }
    }
}

#[test]
fn a_binary_stl_may_be_padded_or_uncounted() {
    let whole = binary_stl("solid brick", &brick(SIZE));
    assert_is_the_brick("padded", [&whole[..], &[0; 333]].concat());
    assert_is_the_brick("with a line end", [&whole[..], b"\r\n"].concat());
    assert_is_the_brick("uncounted", [&whole[..80], &[0; 4], &whole[84..]].concat());
}

#[test]
fn triangles_may_be_turned_doubled_or_collapsed() {
    let mut inside_out = brick(SIZE);
    inside_out.iter_mut().for_each(|corners| corners.swap(0, 1));
    assert_is_the_brick("inside out", binary_stl("", &inside_out));
    let mut messy = brick(SIZE);
    messy[3].swap(0, 1);
    messy.extend([messy[0], [messy[1][0]; 3]]);
    assert_is_the_brick("messy", binary_stl("", &messy));
}

#[test]
fn the_unit_is_a_parameter_and_the_result_is_in_it() {
    let input = Input::holding(binary_stl("", &brick([0.25, 0.5, 0.125])));
    assert_eq!(input.simplify(json!({})).warnings(), [("unit_guessed", "")]);
    let result = input.simplify(json!({"input": {"unit": "inches"}}));
    assert_eq!((result.file.unit, result.warnings()), (Unit::In, vec![]));
    result.assert_spans("in", [0.0; 3], [6.35, 12.7, 3.175]);
}

#[test]
fn objects_and_whole_groups_are_parts() {
    let (near, far) = (brick(SIZE), shifted(&brick(SIZE), [50.0, 0.0, 0.0]));
    for text in [
        obj("o Gehäuse", &near) + &obj("o 底座 2", &far),
        obj("g Gehäuse", &near) + &obj("g 底座 2", &far),
        ascii_stl("Gehäuse", &near) + &ascii_stl("底座 2", &far),
    ] {
        let result = Input::holding(text).simplify(json!({"keep": ["Geh*"]}));
        assert_eq!(result.parts(), [("in/Gehäuse", 12), ("in/底座 2", 6)]);
        assert_near(result.volume("in"), 12_600.0, 1e-6);
    }
    let (some, others) = (near[..4].to_vec(), near[4..].to_vec());
    assert_is_the_brick(
        "patches",
        ascii_stl("inlet", &some) + &ascii_stl("wall", &others),
    );
    let latin = swapped(obj("o NAME", &near).as_bytes(), b"NAME", b"Geh\xe4use");
    assert_eq!(
        Input::holding(latin).simplify(json!({})).parts(),
        [("Gehäuse", 6)]
    );
}

#[test]
fn a_concave_polygon_does_not_cover_its_bay() {
    let rings = [0, 5].map(|z| ELL.map(|[x, y]| format!("v {x} {y} {z}\n")).concat());
    let walls = (1..=6).map(|a| {
        format!(
            "f {a}/1/1 {0}//1 \\\n {1}/1 {2}\n",
            a % 6 + 1,
            a % 6 + 7,
            a + 6
        )
    });
    let text = format!(
        "mtllib a.mtl\n{}f 2 1 6 5 4 3\nf 8 9 10 11 12 7 # top\n{}",
        rings.concat(),
        walls.collect::<String>()
    );
    let result = Input::holding(text).simplify(json!({}));
    assert_near(
        result.report.metrics.surface_area_before,
        2.0 * 1600.0 + 200.0 * 5.0,
        1e-9,
    );
    assert_near(result.volume("in"), 8000.0, 1e-6);
}

#[test]
fn a_void_takes_from_the_volume_and_is_kept() {
    let mut void = shifted(&brick([1.0; 3]), [1.0; 3]);
    void.iter_mut().for_each(|corners| corners.swap(0, 1));
    let result = Input::holding(binary_stl("", &[brick([3.0; 3]), void].concat())).simplify(keep());
    assert_near(result.report.metrics.volume_before, 26.0, 1e-9);
    assert_near(result.volume("in"), 26.0, 1e-9);
}

#[test]
fn a_mesh_has_no_features_and_gets_an_envelope() {
    let result =
        Input::holding(binary_stl("", &brick(SIZE))).simplify(json!({"method": "feature_lod"}));
    assert_eq!(result.methods(), [("in", "alpha_sim")]);
    assert_eq!(result.warnings(), [("mesh_wrapped", "in")]);
}

#[test]
fn a_large_mesh_cannot_be_kept() {
    let tube = turned(
        &[[90.0, 0.0], [100.0, 0.0], [100.0, 10.0], [90.0, 10.0]],
        12_501,
    );
    assert_eq!(
        Input::holding(binary_stl("", &tube)).refusal(keep()).code(),
        "too_many_triangles"
    );
}

#[test]
fn faults_are_named() {
    let (binary, ascii) = (
        binary_stl("solid", &brick(SIZE)),
        ascii_stl("a", &brick(SIZE)),
    );
    let cases: [(Vec<u8>, &str, &str); 7] = [
        (binary[..400].into(), "truncated_file", "6 of its 12"),
        (ascii[..400].into(), "truncated_file", "endsolid"),
        (
            swapped(&binary, &30f32.to_le_bytes(), &f32::NAN.to_le_bytes()),
            "malformed_file",
            "triangle 3",
        ),
        (
            ascii.replacen("vertex 0", "vertex x", 1).into(),
            "malformed_file",
            "line 4",
        ),
        (
            "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 4\n".into(),
            "malformed_file",
            "line 4",
        ),
        (
            "v 0 0 0\nv 1 0 0\nl 1 2\n".into(),
            "no_geometry",
            "no faces",
        ),
        ("solid a\nendsolid a\n".into(), "no_geometry", "no faces"),
    ];
    for (file, code, cause) in cases {
        let error = Input::holding(file).refusal(json!({}));
        assert!(
            error.code() == code && error.to_string().contains(cause),
            "{code}: {error}"
        );
    }
}
