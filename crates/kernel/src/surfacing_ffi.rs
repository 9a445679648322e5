//! The bridge for shapes that are not whole solids: cells, sheets and curves.

#![allow(unsafe_code)]

pub use bridge::*;

#[cxx::bridge(namespace = "alphasim")]
mod bridge {
    struct Division {
        shape: SharedPtr<Body>,
        /// For each argument, a compound of its pieces.
        images: Vec<Member>,
    }

    unsafe extern "C++" {
        include!("alphasim-kernel/cpp/surfacing.h");

        type Body = crate::ffi::Body;
        type MassData = crate::ffi::MassData;
        type Member = crate::ffi::Member;
        type Polygon = crate::ffi::Polygon;
        type Xyz = crate::ffi::Xyz;

        // division.cpp
        /// Cuts all the arguments wherever they meet, so that they share what they have in common.
        fn divide(arguments: &[Member], fuzz: f64, seconds: f64) -> Result<Division>;
        fn section(face: &Body, other: &Body, seconds: f64) -> Result<SharedPtr<Body>>;
        fn shell_of(faces: &[Member]) -> Result<SharedPtr<Body>>;
        fn without_slits(body: &Body) -> Result<SharedPtr<Body>>;

        // surfacing.cpp
        /// A line through two points, an arc through three, or else a spline.
        fn curve_through(points: &[Xyz]) -> Result<SharedPtr<Body>>;
        fn wire_of(edges: &[Member]) -> Result<SharedPtr<Body>>;
        fn flat_face(corners: &[Xyz]) -> Result<SharedPtr<Body>>;
        fn turned(edge: &Body, origin: &Xyz, axis: &Xyz, angle: f64) -> Result<SharedPtr<Body>>;
        fn face_through(rows: &[Polygon]) -> Result<SharedPtr<Body>>;
        fn pushed(body: &Body, by: &Xyz) -> Result<SharedPtr<Body>>;
        /// Along the normal that the face shows.
        fn offset(face: &Body, distance: f64) -> Result<SharedPtr<Body>>;
        fn thickened(face: &Body, distance: f64) -> Result<SharedPtr<Body>>;
        /// A compound of one flat face for each rim of a shell.
        fn lids(shell: &Body, tolerance: f64) -> Result<SharedPtr<Body>>;
        fn length(body: &Body) -> Result<f64>;
        /// As `mass`, but of the area.
        fn spread(body: &Body) -> Result<MassData>;
    }
}
