//! The container of glTF 2.0's binary form: accessors into one buffer, and the two chunks.

use std::io::{self, Write};

use glam::Vec3;
use serde_json::{Value, json};

const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;
const FILE_HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;

/// Each method that adds data gives the number of its accessor.
#[derive(Default)]
pub struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Buffer {
    pub fn positions(&mut self, points: &[Vec3]) -> usize {
        let accessor = self.vectors(points);
        let extreme = |pick: fn(Vec3, Vec3) -> Vec3| {
            let found = points.iter().copied().reduce(pick);
            json!(found.unwrap_or_default().as_dvec3().to_array())
        };
        self.accessors[accessor]["min"] = extreme(Vec3::min);
        self.accessors[accessor]["max"] = extreme(Vec3::max);
        accessor
    }

    pub fn vectors(&mut self, vectors: &[Vec3]) -> usize {
        let words = vectors.iter().flat_map(Vec3::to_array).map(f32::to_bits);
        self.add(words, VERTEX_BUFFER, FLOAT, "VEC3", vectors.len())
    }

    pub fn scalars(&mut self, values: &[f32]) -> usize {
        let words = values.iter().map(|value| value.to_bits());
        self.add(words, VERTEX_BUFFER, FLOAT, "SCALAR", values.len())
    }

    pub fn indices(&mut self, triangles: &[[u32; 3]]) -> usize {
        let corners = triangles.as_flattened();
        let words = corners.iter().copied();
        self.add(words, INDEX_BUFFER, UNSIGNED_INT, "SCALAR", corners.len())
    }

    fn add(
        &mut self,
        words: impl Iterator<Item = u32>,
        target: u32,
        component: u32,
        kind: &str,
        count: usize,
    ) -> usize {
        let start = self.bytes.len();
        self.bytes.extend(words.flat_map(u32::to_le_bytes));
        self.accessors.push(json!({
            "bufferView": self.views.len(), "componentType": component, "type": kind, "count": count,
        }));
        self.views.push(json!({
            "buffer": 0, "byteOffset": start, "byteLength": self.bytes.len() - start, "target": target,
        }));
        self.accessors.len() - 1
    }

    /// Completes `document` with what describes the buffer, and writes both.
    pub fn write(self, mut document: Value, out: &mut impl Write) -> io::Result<()> {
        document["asset"] = json!({"version": "2.0", "generator": "alphasim"});
        document["accessors"] = self.accessors.into();
        document["bufferViews"] = self.views.into();
        document["buffers"] = json!([{"byteLength": self.bytes.len()}]);
        let mut text = serde_json::to_vec(&document)?;
        text.resize(text.len().next_multiple_of(4), b' ');

        let total = FILE_HEADER_BYTES + 2 * CHUNK_HEADER_BYTES + text.len() + self.bytes.len();
        let total = u32::try_from(total)
            .map_err(|_| io::Error::other("a GLB file cannot be larger than 4 GiB"))?;
        out.write_all([*b"glTF", 2u32.to_le_bytes(), total.to_le_bytes()].as_flattened())?;
        for (kind, content) in [(*b"JSON", text), (*b"BIN\0", self.bytes)] {
            out.write_all([(content.len() as u32).to_le_bytes(), kind].as_flattened())?;
            out.write_all(&content)?;
        }
        Ok(())
    }
}
