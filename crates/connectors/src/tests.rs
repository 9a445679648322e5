//! Connectors of boxes and cylinders, whose ports follow from their dimensions.

use geometry::model::Mesh;
use glam::{DAffine3, DVec2, DVec3, dvec2, dvec3};
use proptest::prelude::*;
use testing::{cuboid_mesh, motions, seeded, turned_mesh};

use super::*;

fn boxes(all: &[([f64; 3], [f64; 3])]) -> Mesh {
    let mut mesh = Mesh::default();
    for &(min, max) in all {
        mesh.append(&cuboid_mesh(min.into(), max.into()), DAffine3::IDENTITY);
    }
    mesh
}

/// 8 × 12 × 6 on z = 0, with a mouth of 10 × 4 that is 6 deep and open towards +x.
fn housing() -> Mesh {
    boxes(&[
        ([0.0, -6.0, 0.0], [2.0, 6.0, 6.0]),
        ([2.0, -6.0, 0.0], [8.0, 6.0, 1.0]),
        ([2.0, -6.0, 5.0], [8.0, 6.0, 6.0]),
        ([2.0, -6.0, 1.0], [8.0, -5.0, 5.0]),
        ([2.0, 5.0, 1.0], [8.0, 6.0, 5.0]),
    ])
}

const BOARD: ([f64; 3], [f64; 3]) = ([-50.0, -50.0, -1.6], [50.0, 50.0, 0.0]);

/// `then` gets the port of a connector among some others, all of them moved alike.
fn with_port<R>(
    connector: &Mesh,
    others: &Mesh,
    motion: DAffine3,
    then: impl FnOnce(Port, &Around) -> R,
) -> R {
    let places = [(0, motion), (1, motion)];
    let surroundings = Surroundings::new(&[(connector, 0.01), (others, 0.01)], &places);
    let around = surroundings.without(0..1);
    then(
        Port::find(
            &Sides::of(connector, None).unwrap(),
            motion,
            &around,
            Given::default(),
        ),
        &around,
    )
}

#[track_caller]
fn assert_port(connector: &Mesh, others: &Mesh, motion: DAffine3, point: DVec3, direction: DVec3) {
    let frame = motion.inverse() * with_port(connector, others, motion, |port, _| port.frame);
    assert!(
        frame.matrix3.z_axis.abs_diff_eq(direction, 1e-6),
        "{}",
        frame.matrix3.z_axis
    );
    assert!(
        frame.translation.abs_diff_eq(point, 1e-6),
        "{}",
        frame.translation
    );
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_mouth_is_found_however_the_connector_is_drawn_and_placed(own in motions(), motion in motions()) {
        let (point, direction) = (own.transform_point3(dvec3(8.0, 0.0, 3.0)), own.transform_vector3(DVec3::X));
        assert_port(&housing().moved(own), &boxes(&[BOARD]).moved(own), motion, point, direction);
    }

    #[test]
    fn the_room_ends_at_the_first_obstacle_and_spares_the_board(gap in 1.0..25.0f64, margin in 0.0..3.0f64, motion in motions()) {
        let others = boxes(&[BOARD, ([8.0 + gap, -1.0, 0.0], [40.0, 1.0, 2.0])]);
        let (free, room) = with_port(&housing(), &others, motion, |port, around| {
            (port.free_length(around, 30.0), port.room(around, 30.0, margin))
        });
        prop_assert!((free - gap).abs() < 1e-6);
        let bounds = room[0].moved(motion.inverse()).bounds();
        prop_assert!(bounds.min.abs_diff_eq(dvec3(2.0, -6.0 - margin, 0.0), 1e-3), "{bounds:?}");
        prop_assert!(bounds.max.abs_diff_eq(dvec3(8.0 + gap, 6.0 + margin, 6.0 + margin), 1e-3), "{bounds:?}");
    }
}

#[test]
fn a_header_is_plugged_at_the_ends_of_its_pins_that_are_not_in_the_board() {
    // Its solder tails are the longer ends.
    let pin = |y: f64| ([-0.3, y - 0.3, -9.0], [0.3, y + 0.3, 8.0]);
    let header = boxes(&[
        ([-1.25, -3.75, 0.0], [1.25, 3.75, 2.5]),
        pin(-2.5),
        pin(0.0),
        pin(2.5),
    ]);
    assert_port(
        &header,
        &boxes(&[BOARD]),
        DAffine3::IDENTITY,
        DVec3::Z * 8.0,
        DVec3::Z,
    );
}

#[test]
fn a_sleeve_is_plugged_at_the_end_that_holds_no_wire() {
    let sleeve = turned_mesh(
        &[
            dvec2(1.5, 0.0),
            dvec2(2.0, 0.0),
            dvec2(2.0, 12.0),
            dvec2(1.5, 12.0),
        ],
        32,
    );
    for (wire, end, sense) in [([-40.0, 4.0], 12.0, 1.0), ([8.0, 50.0], 0.0, -1.0)] {
        let wire = boxes(&[([-0.2, -0.2, wire[0]], [0.2, 0.2, wire[1]])]);
        assert_port(
            &sleeve,
            &wire,
            DAffine3::IDENTITY,
            DVec3::Z * end,
            DVec3::Z * sense,
        );
    }
}

#[test]
fn a_plain_block_faces_the_edge_of_its_board_or_else_up() {
    let block = |x: f64| boxes(&[([x - 6.0, -6.0, 0.0], [x, 6.0, 3.0])]);
    assert_port(
        &block(50.0),
        &boxes(&[BOARD]),
        DAffine3::IDENTITY,
        dvec3(50.0, 0.0, 1.5),
        DVec3::X,
    );
    assert_port(
        &block(0.0),
        &boxes(&[BOARD]),
        DAffine3::IDENTITY,
        dvec3(-3.0, 0.0, 3.0),
        DVec3::Z,
    );
}

#[test]
fn a_bore_is_a_hole_but_a_boss_and_half_a_bore_are_not() {
    let mut tube = turned_mesh(
        &[
            dvec2(2.1, 0.0),
            dvec2(5.0, 0.0),
            dvec2(5.0, 4.0),
            dvec2(2.1, 4.0),
        ],
        32,
    );
    let holes = Hole::all_of(&tube);
    assert_eq!(holes.len(), 1);
    assert_eq!((holes[0].radius, holes[0].centre()), (2.1, DVec3::Z * 2.0));
    let bore = &mut tube.patches[3].triangles;
    bore.end = bore.start + bore.len() / 2;
    assert!(Hole::all_of(&tube).is_empty());
}

#[test]
fn a_round_room_grows_to_the_nearest_wall() {
    let wall = boxes(&[([3.0, -9.0, 0.0], [4.0, 9.0, 9.0])]);
    let places = [(0, DAffine3::IDENTITY)];
    let surroundings = Surroundings::new(&[(&wall, 0.01)], &places);
    let disc = |radius| Section::Disc {
        centre: DVec2::ZERO,
        radius,
    };
    let shaft = Shaft {
        frame: DAffine3::IDENTITY,
        section: disc(1.0),
        from: 0.0,
        to: 5.0,
    };
    for (wanted, found) in [(2.0, 2.0), (8.0, 3.0)] {
        assert_eq!(
            shaft
                .widened(disc(wanted), &surroundings.without(0..0))
                .section,
            disc(found)
        );
    }
}

#[test]
fn connectors_are_known_by_name() {
    let connectors = [
        "Receptacle J1",
        "USB_Connector",
        "CONN-12",
        "D38999/20WB35PN",
        "plug2",
        "Molex_53261",
        "Microfit14pin v1",
        "PinHeader_1x04_P2.54mm_Vertical",
        "B4B-XH-A",
        "1715721_MKDS_2-Pin",
        "D-Sub 9",
        "430451400",
        "M12 5-pin A-coded",
        "PCB terminal block",
        "screw terminal",
        "wire to board connector",
        "panel mount jack",
        "Rundstecker",
        "Connecteur coudé",
        "Разъём",
        "基板対電線コネクタ",
        "USB连接器",
    ];
    let others = [
        "connecting rod",
        "jackscrew",
        "rib 2",
        "M12x40",
        "43045",
        "M3 socket head screw",
        "spark plug",
        "Connector PCB",
        "Dev Kit with Mating Connectors",
        "connector bracket",
        "JST breakout board",
        "Steckerhalter",
        "",
    ];
    for (names, expected) in [(&connectors[..], true), (&others, false)] {
        let wrong = Vec::from_iter(
            names
                .iter()
                .filter(|name| Naming::of(name).is_connector != expected),
        );
        assert!(wrong.is_empty(), "{wrong:?}");
    }
    let entries = [
        "JST_XH_S3B_Horizontal",
        "PinHeader_Vertical",
        "terminal block",
        "jack",
    ]
    .map(|name| Naming::of(name).entry);
    assert_eq!(
        entries,
        [Some(Entry::Side), Some(Entry::Top), Some(Entry::Side), None]
    );
}

#[test]
fn designators_are_known_as_exporters_write_them() {
    for (label, found) in [
        ("J1", "J1"),
        ("-X12", "X12"),
        ("CN2:1", "CN2"),
        ("2X03:JP1", "JP1"),
        ("P3 (power)", "P3"),
    ] {
        assert_eq!(designator(label, "2X03"), Some(found));
    }
    assert_eq!(designator("J1:1", "J1"), Some("J1"));
    for (label, product) in [
        ("R1", "r"),
        ("J", "j"),
        ("P1:1", "P1"),
        ("X2 carriage:1", "X2 carriage"),
        ("P123456", "p"),
        ("=>[0:1:1:3]", "p"),
    ] {
        assert_eq!(designator(label, product), None, "{label}");
    }
}

#[test]
fn the_manual_has_the_list_of_names() {
    let page = std::fs::read_to_string(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../docs/reference/connectors.md"
    ));
    assert!(page.unwrap().contains(names::NAME_LIST));
}

#[test]
fn a_housing_is_a_socket_but_a_fork_a_cup_and_a_tray_are_not() {
    let fork = boxes(&[
        ([0.0; 3], [12.0, 6.0, 2.0]),
        ([0.0; 3], [3.0, 6.0, 10.0]),
        ([9.0, 0.0, 0.0], [12.0, 6.0, 10.0]),
    ]);
    let profile = [
        (0.0, 0.0),
        (4.0, 0.0),
        (4.0, 8.0),
        (3.0, 8.0),
        (3.0, 1.0),
        (0.0, 1.0),
    ];
    let (cup, mut tray) = (turned_mesh(&profile.map(DVec2::from), 32), housing());
    tray.points.iter_mut().for_each(|point| *point *= 5.0);
    let found =
        [housing(), fork, cup, tray].map(|mesh| Sides::of(&mesh, None).unwrap().has_a_socket());
    assert_eq!(found, [true, false, false, false]);
}
