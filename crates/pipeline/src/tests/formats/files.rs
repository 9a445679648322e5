//! Writers of the formats that the program only reads.

use std::f64::consts::TAU;
use std::fmt::Write as _;
use std::io::{Cursor, Write as _};

use flate2::Compression;
use flate2::write::GzEncoder;
use glam::{DAffine3, DVec3, dvec3};
use zip::write::SimpleFileOptions;

use crate::tests::support::*;

pub type Triangles = Vec<[DVec3; 3]>;

pub fn keep() -> serde_json::Value {
    json!({"method": "keep"})
}

/// A counter-clockwise outline of (radius, height), turned about z in equal steps.
pub fn turned(outline: &[[f64; 2]], steps: usize) -> Triangles {
    let at = |corner: usize, step: usize| {
        let [radius, z] = outline[corner % outline.len()];
        let (sin, cos) = (TAU * (step % steps) as f64 / steps as f64).sin_cos();
        dvec3(radius * cos, radius * sin, z)
    };
    let cells = (0..outline.len()).flat_map(|corner| (0..steps).map(move |step| (corner, step)));
    let halves = cells.flat_map(|(corner, step)| {
        let [a, b] = [at(corner, step), at(corner, step + 1)];
        let [c, d] = [at(corner + 1, step + 1), at(corner + 1, step)];
        [[a, b, c], [a, c, d]]
    });
    halves
        .filter(|[a, b, c]| a != b && b != c && c != a)
        .collect()
}

/// Twelve triangles, with a corner at the origin.
pub fn brick(size: [f64; 3]) -> Triangles {
    let sides = [
        [0, 2, 3, 1],
        [4, 5, 7, 6],
        [0, 1, 5, 4],
        [2, 6, 7, 3],
        [0, 4, 6, 2],
        [1, 3, 7, 5],
    ];
    let corner =
        |bits: u8| DVec3::from([0, 1, 2].map(|axis| f64::from(bits >> axis & 1) * size[axis]));
    let halves = sides
        .iter()
        .flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]);
    halves.map(|triangle| triangle.map(corner)).collect()
}

pub fn moved(triangles: &Triangles, motion: DAffine3) -> Triangles {
    let all = triangles.iter();
    all.map(|corners| corners.map(|corner| motion.transform_point3(corner)))
        .collect()
}

pub fn shifted(triangles: &Triangles, by: [f64; 3]) -> Triangles {
    moved(triangles, DAffine3::from_translation(by.into()))
}

pub fn binary_stl(header: &str, triangles: &Triangles) -> Vec<u8> {
    let mut bytes = format!("{header:80}").into_bytes();
    bytes.extend((triangles.len() as u32).to_le_bytes());
    for &[a, b, c] in triangles {
        let vectors = [(b - a).cross(c - a).normalize_or_zero(), a, b, c];
        let numbers = vectors
            .iter()
            .flat_map(|vector| vector.as_vec3().to_array());
        bytes.extend(numbers.flat_map(f32::to_le_bytes).chain([0, 0]));
    }
    bytes
}

pub fn ascii_stl(name: &str, triangles: &Triangles) -> String {
    let mut text = format!("solid {name}\n");
    for corners in triangles {
        text += "  facet normal 0 0 0\n    outer loop\n";
        for DVec3 { x, y, z } in corners {
            writeln!(text, "      vertex {x:.6e} {y:.6e} {z:.6e}").unwrap();
        }
        text += "    endloop\n  endfacet\n";
    }
    text + &format!("endsolid {name}\n")
}

/// `heading` is such as `o name`. Faces count back to their points, so files can be joined.
pub fn obj(heading: &str, triangles: &Triangles) -> String {
    let mut text = format!("{heading}\n");
    for corners in triangles {
        for DVec3 { x, y, z } in corners {
            writeln!(text, "v {x:.6} {y:.6} {z:.6}").unwrap();
        }
        text += "f -3 -2 -1\n";
    }
    text
}

pub fn step_of(model: &Piece) -> String {
    Input::of(model).text()
}

pub fn iges_of(model: &Piece) -> String {
    simplify(
        model,
        json!({"method": "keep", "output": {"format": "iges"}}),
    )
    .text
}

pub fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    packer.write_all(content.as_ref()).unwrap();
    packer.finish().unwrap()
}

pub fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut packer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        let mut options = SimpleFileOptions::default();
        if content.is_empty() {
            options = options.compression_method(zip::CompressionMethod::Stored);
        }
        packer.start_file(*name, options).unwrap();
        packer.write_all(content).unwrap();
    }
    packer.finish().unwrap().into_inner()
}

/// With every `old` swapped for `new`.
pub fn swapped(bytes: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let (mut result, mut done) = (Vec::new(), 0);
    for at in memchr::memmem::find_iter(bytes, old) {
        result.extend([&bytes[done..at], new].concat());
        done = at + old.len();
    }
    assert!(done > 0, "nothing to swap");
    [&result, &bytes[done..]].concat()
}

/// One text in the ways that editors, mail programs and old systems save any text.
pub fn as_really_saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        (
            "UTF-16LE",
            wide(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        ),
        ("UTF-16BE", wide(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", wide(text, u16::to_le_bytes)),
        ("a byte-order mark", marked.into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("CRCRLF", text.replace('\n', "\r\r\n").into()),
        ("blank lines first", format!("\n \r\n\n{text}").into()),
        ("no last line end", text.trim_end().into()),
        ("blanks at line ends", text.replace('\n', "  \n").into()),
        ("an end-of-file mark", format!("{text}\x1a").into()),
        (
            "zeros after it",
            format!("{text}{}", "\0".repeat(300_000)).into(),
        ),
    ]
}
