//! The bridge for reading a solid's boundary, and for building a solid from an edited one.

#![allow(unsafe_code)]

pub use bridge::*;

#[cxx::bridge(namespace = "alphasim")]
mod bridge {
    #[derive(Debug)]
    enum FaceForm {
        Plane,
        Cylinder,
        Cone,
        Sphere,
        Torus,
        Free,
    }

    #[derive(Debug)]
    enum EdgeForm {
        Line,
        /// A circle or an ellipse.
        Conic,
        Free,
        /// A pole of a surface, with no length.
        Point,
    }

    struct Span {
        from: f64,
        to: f64,
    }

    /// An edge as one face runs along it, with the face on the left seen from outside.
    struct EdgeUse {
        edge: usize,
        forward: bool,
        /// The number of its wire in the face.
        wire: usize,
        /// Out of the material, halfway along the edge; zero if there is none.
        normal: Xyz,
    }

    struct FaceData {
        form: FaceForm,
        origin: Xyz,
        axis: Xyz,
        radius: f64,
        /// A cone's half angle, or a torus's minor radius.
        second: f64,
        poles: usize,
        shell: usize,
        reversed: bool,
        uses: Vec<EdgeUse>,
    }

    /// Each field has an entry for u and one for v.
    struct Domain {
        face: Vec<Span>,
        surface: Vec<Span>,
        closed: Vec<bool>,
    }

    /// A conic is `centre + x cos t + y sin t`, for t in `span`. Other curves of a plan pass
    /// through `points`.
    struct EdgeData {
        form: EdgeForm,
        from: usize,
        to: usize,
        centre: Xyz,
        x: Xyz,
        y: Xyz,
        span: Span,
        poles: usize,
        points: Vec<Xyz>,
    }

    struct BoundaryData {
        vertices: Vec<Xyz>,
        edges: Vec<EdgeData>,
        faces: Vec<FaceData>,
        /// The largest of any vertex.
        tolerance: f64,
    }

    struct SurfacePoint {
        point: Xyz,
        du: Xyz,
        dv: Xyz,
    }

    /// A face of the original with some of its wires, or its surface with new loops.
    struct FacePlan {
        source: usize,
        wires: Vec<usize>,
        /// The new loops are in `uses`. A plane or a cylinder here takes the place of the
        /// source's surface.
        data: FaceData,
    }

    /// Its vertices and edges are numbered on from those of the original.
    struct SolidPlan {
        vertices: Vec<Xyz>,
        edges: Vec<EdgeData>,
        faces: Vec<FacePlan>,
        tolerance: f64,
    }

    struct Rebuilt {
        solid: SharedPtr<Body>,
        /// For each face, the one that it came from.
        sources: Vec<usize>,
    }

    unsafe extern "C++" {
        include!("alphasim-kernel/cpp/boundary.h");

        type Body = crate::ffi::Body;
        type Member = crate::ffi::Member;
        type Xyz = crate::ffi::Xyz;
        type Atlas;

        // boundary.cpp
        fn atlas(solid: &Body) -> Result<SharedPtr<Atlas>>;
        fn boundary(atlas: &Atlas) -> Result<BoundaryData>;
        fn edge_samples(atlas: &Atlas, edge: usize, segments: usize) -> Result<Vec<Xyz>>;
        fn domain(atlas: &Atlas, face: usize) -> Result<Domain>;
        fn surface_point(atlas: &Atlas, face: usize, u: f64, v: f64) -> Result<SurfacePoint>;
        fn face_area(atlas: &Atlas, face: usize) -> Result<f64>;
        fn cone_volume(atlas: &Atlas, face: usize, apex: &Xyz) -> Result<f64>;

        // rebuild.cpp
        fn rebuild(atlas: &Atlas, plan: &SolidPlan) -> Result<Rebuilt>;
        fn defeature(solid: &Body, faces: &[usize], seconds: f64) -> Result<Rebuilt>;
        fn replaced(whole: &Body, old: &[Member], fresh: &[Member]) -> Result<SharedPtr<Body>>;
        fn subshape_numbers(whole: &Body, members: &[Member]) -> Result<Vec<u32>>;
    }
}
