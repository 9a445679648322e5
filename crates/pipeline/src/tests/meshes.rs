//! Results as meshes, and routes past them.

use std::collections::HashMap;
use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec2, DVec3, Vec3, dvec2, dvec3};
use proptest::prelude::*;
use serde_json::Value;
use tempfile::TempDir;

use crate::tasks::mesh_products::load;
use crate::tests::support::*;
use crate::{Cancel, Delivery, Engine, MeshSource, Side};
use crate::{Params, Report, Run};
use analysis::clearance::{self, Route};
use geometry::Solid;
use geometry::model::{Colour, Meshed};
use geometry::model::{Loop, Mesh, Recipe, Sketch, Surface, Tint};
use kernel::Shape;
use std::fs;
use std::path::Path;
use testing::Sampled;
use testing::{enclosed_volume, seeded, vectors};

fn meshed(file: &Path, side: Side) -> Meshed {
    let folder = TempDir::new().unwrap();
    let output = folder.path().join("meshed");
    let source = MeshSource {
        file,
        name: "in.step",
        input: &Default::default(),
        side,
    };
    (Engine::in_process().mesh_file(&source, &output, &Cancel::default())).unwrap();
    load(&output).unwrap()
}

/// The result, as the file `out` in a folder.
fn deliver(input: &Input, params: Value) -> (TempDir, Report) {
    let folder = TempDir::new().unwrap();
    let run = Run {
        input: &input.path(),
        output: &folder.path().join("out"),
        name: "in.step",
        params: &Params::from_value(&params).unwrap(),
        cancel: &Cancel::default(),
        cache: None,
        progress: &|_| (),
    };
    let report = Engine::in_process().deliver(&run, Delivery::AsAsked { preview: None });
    (folder, report.unwrap())
}

fn written(model: &Piece, params: Value) -> Vec<u8> {
    let (folder, report) = deliver(&Input::of(model), params);
    let bytes = fs::read(folder.path().join("out")).unwrap();
    assert_eq!(report.metrics.bytes_after, bytes.len() as u64);
    bytes
}

/// With equal corners joined, as a slicer would read it.
fn read_stl(bytes: &[u8]) -> Mesh {
    let (mut points, mut numbers) = (Vec::new(), HashMap::new());
    let records = bytes[84..].as_chunks::<50>().0;
    assert_eq!(bytes[80..84], (records.len() as u32).to_le_bytes());
    let triangles: Vec<[u32; 3]> = (records.iter())
        .map(|record| {
            [1, 2, 3].map(|corner| {
                let words = &record.as_chunks::<4>().0[3 * corner..];
                let words = [words[0], words[1], words[2]];
                *numbers.entry(words).or_insert_with(|| {
                    points.push(Vec3::from(words.map(f32::from_le_bytes)).as_dvec3());
                    points.len() as u32 - 1
                })
            })
        })
        .collect();
    let mut mesh = Mesh::default();
    mesh.add_patch(points, triangles, Surface::Free, Some(0));
    mesh
}

#[track_caller]
fn assert_watertight_around(mesh: &Mesh, points: &[DVec3]) {
    let mut uses: HashMap<[u32; 2], u32> = HashMap::new();
    for side in (mesh.triangles.iter()).flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]) {
        *uses.entry(side).or_default() += 1;
    }
    assert!(
        uses.iter()
            .all(|([a, b], &count)| count == 1 && uses.contains_key(&[*b, *a]))
    );
    // What is left is the rounding to STL's seven digits.
    assert_eq!(Solid::new(mesh).worst_escape(points, 0.0, 1e-4), None);
}

/// Points of a surface of revolution about z, from its profile's radius and height at 0 to 1.
fn revolved(profile: impl Fn(f64) -> DVec2) -> Vec<DVec3> {
    let point = |index: u32| {
        let [radius, z] = profile(f64::from(index / 211) / 60.0).to_array();
        (DVec2::from_angle(f64::from(index % 211) * TAU / 211.0) * radius).extend(z)
    };
    (0..211 * 61).map(point).collect()
}

#[test]
fn the_mesh_of_a_tube_is_watertight_and_no_chord_cuts_into_it() {
    let mut sketch = Sketch::disc(DVec2::ZERO, 20.0);
    sketch.loops.push(Loop::circle(DVec2::ZERO, -12.0));
    let tube = Recipe::Extrude {
        frame: tilt(),
        sketch,
        from: 0.0,
        to: 30.0,
    };
    let mesh = read_stl(&written(
        &part("tube", &tube),
        json!({"output": {"format": "stl"}}),
    ));
    let walls = [20.0, 12.0].map(|radius| revolved(|share| dvec2(radius, 30.0 * share)));
    let points: Vec<DVec3> = (walls.concat().iter())
        .map(|&point| tilt().transform_point3(point))
        .collect();
    assert_watertight_around(&mesh, &points);
    let volume = enclosed_volume(&mesh) / (PI * (400.0 - 144.0) * 30.0);
    assert!((1.0..1.005).contains(&volume), "{volume} times the volume");
}

#[test]
fn nor_does_one_cut_into_half_a_torus_or_a_cone() {
    let frame = DAffine3::from_cols(DVec3::Z, DVec3::X, DVec3::Y, DVec3::ZERO);
    let torus = Sketch::disc(dvec2(0.0, 30.0), 4.0);
    let cone = Sketch::polygon([dvec2(0.0, 0.0), dvec2(40.0, 0.0), dvec2(0.0, 15.0)]);
    let cases = [
        (
            torus,
            revolved(|share| dvec2(30.0, 0.0) + 4.0 * DVec2::from_angle(share * PI)),
        ),
        (
            cone,
            revolved(|share| dvec2(15.0 * (1.0 - share), 40.0 * share)),
        ),
    ];
    for (sketch, points) in cases {
        // In a large model the mesh is at its coarsest.
        let far_off = block("block", [1.0; 3]).at(900.0, 0.0, 0.0);
        let above = cuboid([-50.0, -50.0, 0.0], [50.0; 3]);
        let turned = Recipe::Intersect(vec![Recipe::Revolve { frame, sketch }, above]);
        let model = group("both", [part("turned", &turned), far_off]);
        let stl = written(
            &model,
            json!({"method": "keep", "output": {"format": "stl"}}),
        );
        assert_watertight_around(&read_stl(&stl), &points);
    }
}

#[test]
fn an_obj_has_an_object_for_each_part_in_the_unit_that_is_asked_for() {
    let block = block("a #1\\", [25.4, 50.8, 25.4]);
    let model = group("pair", [block.at(0.0, 0.0, 0.0), block.at(254.0, 0.0, 0.0)]);
    let obj = written(&model, json!({"output": {"format": "obj", "unit": "in"}}));
    let obj = String::from_utf8(obj).unwrap();
    let lines = |start| obj.lines().filter_map(move |line| line.strip_prefix(start));
    assert_eq!(
        lines("o ").collect::<Vec<_>>(),
        ["pair/a__1_[1]", "pair/a__1_[2]"]
    );
    let numbers =
        |line: &str| -> Vec<f64> { line.split(' ').map(|word| word.parse().unwrap()).collect() };
    let mut mesh = Mesh::default();
    mesh.add_patch(
        lines("v ").map(|line| DVec3::from_slice(&numbers(line))),
        lines("f ").map(|line| [0, 1, 2].map(|at| numbers(line)[at] as u32 - 1)),
        Surface::Free,
        Some(0),
    );
    assert_eq!(
        (mesh.points.len(), mesh.bounds().max),
        (16, dvec3(11.0, 2.0, 1.0))
    );
    assert_near(enclosed_volume(&mesh), 4.0, 1e-9);
}

#[test]
fn a_glb_has_the_tree_the_colours_and_shared_meshes_in_metres_with_y_up() {
    let mut block = block("block", [10.0, 20.0, 40.0]);
    block.colour = Some(Colour([1.0, 0.0, 0.0, 1.0]));
    let part = block.part.as_mut().unwrap();
    let shape = Shape::from_brep(&part.brep).unwrap();
    part.tints.push(Tint {
        subshape: shape.subshape_numbers(&shape.faces().unwrap()).unwrap()[2],
        colour: Colour([0.0, 0.0, 1.0, 1.0]),
    });
    let model = group(
        "top",
        [
            block.at(0.0, 0.0, 0.0),
            group("shelf", [block.at(0.0, 0.0, 500.0)]),
        ],
    );
    let glb = written(
        &model,
        json!({"method": "keep", "output": {"format": "glb"}}),
    );
    let length = u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize;
    let file: Value = serde_json::from_slice(&glb[20..20 + length]).unwrap();

    let nodes = file["nodes"].as_array().unwrap();
    let paths: Vec<_> = nodes.iter().map(|node| &node["extras"]["path"]).collect();
    assert_eq!(
        json!(paths),
        json!(["top", "top/block", "top/shelf", "top/shelf/block"])
    );
    assert_eq!(
        (&nodes[0]["children"], &nodes[2]["name"]),
        (&json!([1, 2]), &json!("shelf"))
    );
    assert_eq!(
        (&nodes[1]["mesh"], &nodes[3]["mesh"]),
        (&json!(0), &json!(0))
    );
    assert_eq!(nodes[3]["translation"], json!([0.0, 0.0, 0.5]));
    let turn: glam::DQuat = serde_json::from_value(nodes[0]["rotation"].clone()).unwrap();
    assert!((turn * DVec3::Z).abs_diff_eq(DVec3::Y, 1e-12));

    let at = |list: &str, index: &Value| &file[list][index.as_u64().unwrap() as usize];
    let primitives = file["meshes"][0]["primitives"].as_array().unwrap();
    let looks = primitives.iter().map(|primitive| {
        let material = &at("materials", &primitive["material"])["pbrMetallicRoughness"];
        json!([
            material["baseColorFactor"],
            at("accessors", &primitive["indices"])["count"]
        ])
    });
    assert_eq!(
        json!(looks.collect::<Vec<_>>()),
        json!([[[1.0, 0.0, 0.0, 1.0], 30], [[0.0, 0.0, 1.0, 1.0], 6]])
    );
    let points = at("accessors", &primitives[0]["attributes"]["POSITION"]);
    assert_near(points["max"][2].as_f64().unwrap(), 0.04, 1e-6);
}

fn cable(points: &[DVec3], radius: f64, gap: f64) -> Route {
    Route {
        name: String::new(),
        points: points.iter().map(DVec3::to_array).collect(),
        radius,
        gap,
    }
}

#[test]
fn gaps_to_a_rod_and_in_a_bore_match_arithmetic() {
    let rod = Recipe::cylinder(DVec3::ZERO, DVec3::Z * 50.0, 10.0);
    let bore = Recipe::cylinder(dvec3(200.0, 0.0, -1.0), dvec3(200.0, 0.0, 11.0), 15.0);
    let plate = Recipe::Subtract(vec![cuboid([150.0, -50.0, 0.0], [250.0, 50.0, 10.0]), bore]);
    let input = Input::of(&group("rig", [part("rod", &rod), part("plate", &plate)]));
    for side in [Side::Original, Side::Result] {
        let model = meshed(&input.path(), side);
        for angle in (0..17).map(|step| f64::from(step) * 0.37) {
            let (out, up) = (DVec2::from_angle(angle).extend(0.0), DVec3::Z);
            let (along, in_bore) = (up.cross(out) * 40.0, DVec3::X * 200.0 + out * 4.0);
            let (beside, off_the_rim) = (out * 20.0 + up * 25.0, out * 13.0 + up * 54.0);
            let routes = [
                cable(&[beside - along, beside + along], 3.0, 0.0),
                cable(&[off_the_rim, off_the_rim + up], 1.0, 0.0),
                cable(&[in_bore - up * 30.0, in_bore + up * 30.0], 2.0, 0.0),
                cable(&[up * 20.0, up * 30.0], 2.0, 0.0),
            ];
            let expected = [
                (7.0, "rig/rod"),
                (4.0, "rig/rod"),
                (9.0, "rig/plate"),
                (-2.0, "rig/rod"),
            ];
            for (found, (gap, path)) in clearance::check(&model, &routes)
                .unwrap()
                .iter()
                .zip(expected)
            {
                assert!((found.gap - gap).abs() < 1.5e-3, "{found:?}, not {gap}");
                assert_eq!((found.component.as_str(), found.clear), (path, gap > 0.0));
            }
        }
    }
}

/// A plate with a bore and a boss, less some small holes, beside a rod at any angle.
fn rig() -> impl Strategy<Value = (Recipe, Recipe)> {
    let holes = prop::collection::vec(vectors(-20.0..20.0), 1..4);
    (vectors(4.0..10.0), holes, vectors(-25.0..25.0)).prop_map(|(sizes, holes, lean)| {
        let upright =
            |at: DVec3, top, radius| Recipe::cylinder(at.with_z(-9.0), at.with_z(top), radius);
        let boss = upright(DVec3::X * 14.0, 2.0 * sizes.z, sizes.x);
        let plate = Recipe::Unite(vec![cuboid([-30.0, -25.0, -4.0], [30.0, 25.0, 0.0]), boss]);
        let mut cut = vec![plate, upright(DVec3::X * -14.0, 30.0, sizes.y)];
        cut.extend(holes.into_iter().map(|at| upright(at, 30.0, 0.7)));
        let rod = Recipe::cylinder(
            DVec3::Y * 40.0,
            DVec3::Y * 40.0 + lean + DVec3::Z * 30.0,
            4.0,
        );
        (Recipe::Subtract(cut), rod)
    })
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(4) })]

    #[test]
    fn a_route_that_clears_the_envelopes_clears_the_originals(
        (plate, rod) in rig(),
        ends in prop::collection::vec((vectors(-45.0..45.0), vectors(-15.0..15.0), 0.0..2.0), 600),
        method in prop::sample::select(["alpha_sim", "alpha_sim", "hull", "cylinder"].as_slice()),
    ) {
        let input = Input::of(&group("rig", [part("plate", &plate), part("rod", &rod)]));
        let (folder, _) = deliver(&input, json!({"method": method}));
        let routes: Vec<Route> = (ends.iter())
            .map(|&(from, step, radius)| cable(&[from, from + step], radius, 1.0))
            .collect();
        let check = |file: &Path, side| clearance::check(&meshed(file, side), &routes).unwrap();
        let (results, originals) = (check(&folder.path().join("out"), Side::Result), check(&input.path(), Side::Original));
        let clear = results.iter().filter(|found| found.clear).count();
        prop_assert!((100..590).contains(&clear), "{clear} routes are clear");
        for (result, original) in results.iter().zip(&originals) {
            prop_assert!(original.clear || !result.clear, "{result:?} and {original:?}");
            prop_assert!(result.gap <= original.gap + 2e-3, "{result:?} and {original:?}");
        }
    }
}

#[test]
fn the_report_says_where_a_kept_component_stands() {
    let on_its_side = DAffine3::from_cols(DVec3::Y, DVec3::Z, DVec3::X, dvec3(40.0, 5.0, 0.0));
    let plug = block("receptacle", [6.0, 8.0, 12.0]).placed(on_its_side);
    let unit = group("unit", [drilled_plate("plate"), plug]).at(0.0, 0.0, 100.0);
    let model = group("rack", [unit, block("base", [10.0; 3])]);
    let report = simplify(&model, json!({"keep": ["receptacle"]})).report;
    let placed: Vec<_> = (report.components.iter())
        .filter_map(|each| Some((each.path.as_str(), each.placement.as_ref()?)))
        .collect();
    let expected = json!({
        "position": [40.0, 5.0, 100.0],
        "axes": [[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]],
        "box": {"min": [40.0, 5.0, 100.0], "max": [52.0, 11.0, 108.0]},
        "own_box": {"min": [0.0, 0.0, 0.0], "max": [6.0, 8.0, 12.0]},
    });
    assert_eq!(json!(placed), json!([["rack/unit/receptacle", expected]]));
}
