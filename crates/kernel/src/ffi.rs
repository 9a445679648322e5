//! The bridge to Open CASCADE. Every function returns a `Result`, so no exception crosses it.

#![allow(unsafe_code)]

pub use bridge::*;

#[cxx::bridge(namespace = "alphasim")]
mod bridge {
    #[derive(Clone, Copy, Debug, Default)]
    struct Xyz {
        x: f64,
        y: f64,
        z: f64,
    }

    /// A rigid motion: the images of the origin and of the x and z axes.
    #[derive(Clone, Copy, Debug, Default)]
    struct Motion {
        origin: Xyz,
        x: Xyz,
        z: Xyz,
    }

    enum Topology {
        Solid,
        Shell,
        Face,
        Edge,
    }

    enum Operation {
        Unite,
        Intersect,
        Subtract,
    }

    enum SurfaceKind {
        Plane,
        Cylinder,
        /// A cone, a torus or any other surface of revolution.
        Revolved,
        Sphere,
        Free,
    }

    struct SurfaceData {
        kind: SurfaceKind,
        origin: Xyz,
        axis: Xyz,
        radius: f64,
    }

    /// Of a volume. The inertia tensor is about the centre, row by row.
    struct MassData {
        volume: f64,
        centre: Xyz,
        inertia: [f64; 9],
    }

    /// Counter-clockwise seen from outside the material.
    #[derive(Default)]
    struct Triangles {
        points: Vec<Xyz>,
        corners: Vec<u32>,
        /// For each triangle, the true surface at its middle; empty unless asked for.
        middles: Vec<Xyz>,
    }

    /// Points on a regular grid of a face's parameters, row by row.
    struct FaceGrid {
        points: Vec<Xyz>,
        inside: Vec<bool>,
        reversed: bool,
    }

    enum CurveKind {
        Line,
        /// `points` holds the centre; the sign of `radius` gives the sense, positive counter-clockwise.
        Arc,
        /// `points` holds the inner poles of a clamped, uniform, quadratic B-spline.
        Spline,
    }

    /// One curve in the xy plane, from `start` to the start of the next one in its loop.
    struct SketchCurve {
        kind: CurveKind,
        start: Xyz,
        points: Vec<Xyz>,
        radius: f64,
    }

    struct SketchLoop {
        curves: Vec<SketchCurve>,
    }

    struct Polygon {
        corners: Vec<Xyz>,
    }

    struct StepShape {
        shape: SharedPtr<Body>,
        /// For each entity that was asked for, its number among all the sub-shapes; zero if it is none.
        subshapes: Vec<u32>,
    }

    struct StepText {
        file: Vec<u8>,
        /// For each sub-shape that was asked for, its entity's number; zero if it has none.
        entities: Vec<u32>,
    }

    unsafe extern "C++" {
        include!("alphasim-kernel/cpp/kernel.h");

        type Body;

        // shape.cpp
        fn silence() -> Result<()>;
        fn from_bytes(bytes: &[u8]) -> Result<SharedPtr<Body>>;
        fn to_bytes(body: &Body) -> Result<Vec<u8>>;
        fn compound(members: &[Member]) -> Result<SharedPtr<Body>>;
        fn moved(body: &Body, motion: &Motion) -> Result<SharedPtr<Body>>;
        fn members(body: &Body, kind: Topology, outside_solids: bool) -> Result<Vec<Member>>;
        fn without_voids(solid: &Body) -> Result<SharedPtr<Body>>;
        fn is_valid(body: &Body) -> Result<bool>;
        fn distance(solid: &Body, to: &Xyz) -> Result<f64>;
        fn area(body: &Body) -> Result<f64>;
        fn mass(body: &Body) -> Result<MassData>;
        fn outer_bounds(body: &Body) -> Result<Vec<Xyz>>;
        fn edge_points(body: &Body, per_curve: u32) -> Result<Vec<Xyz>>;

        // mesh.cpp
        fn mesh(body: &Body, deflection: f64, angle: f64) -> Result<()>;
        fn triangles(face: &Body, with_middles: bool) -> Result<Triangles>;
        fn surface(face: &Body) -> Result<SurfaceData>;
        fn quartered(face: &Body) -> Result<SharedPtr<Body>>;
        fn face_grid(face: &Body, side: u32) -> Result<FaceGrid>;

        // modelling.cpp
        fn extrude(loops: &[SketchLoop], height: f64) -> Result<SharedPtr<Body>>;
        fn revolve(loops: &[SketchLoop]) -> Result<SharedPtr<Body>>;
        fn loft(rows: &[Polygon]) -> Result<SharedPtr<Body>>;
        fn polyhedron(faces: &[Polygon]) -> Result<SharedPtr<Body>>;
        fn boolean(
            operation: Operation,
            first: &Body,
            others: &[Member],
            fuzz: f64,
            seconds: f64,
        ) -> Result<SharedPtr<Body>>;
        fn unified(body: &Body, linear: f64, angular: f64, curved: bool)
        -> Result<SharedPtr<Body>>;

        // twist.cpp
        fn twist(
            loops: &[SketchLoop],
            height: f64,
            angle: f64,
            spans: u32,
        ) -> Result<SharedPtr<Body>>;

        // step.cpp
        fn read_step(file: &[u8], entities: &[u32]) -> Result<StepShape>;
        fn write_step(
            body: &Body,
            unit: &str,
            pcurves: bool,
            subshapes: &[u32],
        ) -> Result<StepText>;
    }

    struct Member {
        body: SharedPtr<Body>,
    }
}
