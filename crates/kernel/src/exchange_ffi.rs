//! The bridge for IGES files, and for the solids that loose faces and triangles make.

#![allow(unsafe_code)]

pub use bridge::*;

#[cxx::bridge(namespace = "alphasim")]
mod bridge {
    enum IgesRole {
        /// Type 308.
        Definition,
        /// Type 408, which places its one member.
        Instance,
        /// Type 402.
        Group,
        /// A solid, a shell or a face, whose members are the entities that it is made of.
        Faces,
        Other,
    }

    /// Percentages of sRGB; `red` is negative where there is no colour.
    #[derive(Clone, Copy)]
    struct IgesColour {
        red: f64,
        green: f64,
        blue: f64,
    }

    struct IgesEntity {
        role: IgesRole,
        /// Its type's number.
        kind: i32,
        name: Vec<u8>,
        /// One of the eight numbered colours, unless it is zero.
        colour_number: i32,
        colour: IgesColour,
        members: Vec<u32>,
        /// By rows of four, in millimetres.
        matrix: [f64; 12],
        /// Of an instance, and applied before the matrix.
        scale: f64,
        shift: Xyz,
    }

    struct IgesHeader {
        /// The entities that no other uses.
        roots: Vec<u32>,
        unit_millimetres: f64,
    }

    /// What an entity that is written is called, and how it looks.
    struct IgesLabel {
        name: String,
        colour: IgesColour,
    }

    struct Sewn {
        shape: SharedPtr<Body>,
        /// For each face that went in, what it became.
        images: Vec<Member>,
    }

    unsafe extern "C++" {
        include!("alphasim-kernel/cpp/exchange.h");

        type Body = crate::ffi::Body;
        type Member = crate::ffi::Member;
        type Motion = crate::ffi::Motion;
        type Xyz = crate::ffi::Xyz;
        type IgesInput;
        type IgesOutput;

        // iges_read.cpp. Entities are numbered from one.
        /// Null if the file does not parse.
        fn iges_open(path: &[u8]) -> Result<SharedPtr<IgesInput>>;
        fn iges_header(file: &IgesInput) -> Result<IgesHeader>;
        fn iges_entity(file: &IgesInput, number: u32) -> Result<IgesEntity>;
        fn iges_shape(file: &IgesInput, number: u32) -> Result<SharedPtr<Body>>;
        /// Of an entity within one whose shape has been made.
        fn iges_subshape(file: &IgesInput, number: u32) -> Result<SharedPtr<Body>>;

        // iges_write.cpp. Each addition returns its entity's number.
        fn iges_create(unit: &str, title: &str, system: &str) -> Result<SharedPtr<IgesOutput>>;
        /// With one colour for each face.
        fn iges_add_shape(
            file: &IgesOutput,
            body: &Body,
            analytic: bool,
            label: &IgesLabel,
            colours: &[IgesColour],
        ) -> Result<u32>;
        fn iges_add_definition(
            file: &IgesOutput,
            members: &[u32],
            depth: u32,
            label: &IgesLabel,
        ) -> Result<u32>;
        fn iges_add_instance(
            file: &IgesOutput,
            definition: u32,
            motion: &Motion,
            label: &IgesLabel,
        ) -> Result<u32>;
        fn iges_save(file: &IgesOutput, path: &[u8]) -> Result<()>;

        // sewing.cpp
        fn sewn(faces: &[Member], tolerance: f64) -> Result<Sewn>;
        fn is_closed(shell: &Body) -> Result<bool>;
        /// The first shell is turned outwards, and the others inwards.
        fn solid_of(shells: &[Member]) -> Result<SharedPtr<Body>>;
        fn faceted_shell(points: &[Xyz], corners: &[u32]) -> Result<SharedPtr<Body>>;
        fn scaled(body: &Body, factor: f64) -> Result<SharedPtr<Body>>;
        /// The edges that bound no face.
        fn free_edges(body: &Body) -> Result<Vec<Member>>;
    }
}
