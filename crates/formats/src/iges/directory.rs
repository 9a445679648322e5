//! What an IGES file says of itself: its global section, and the kind and status of each entity.
//!
//! It is read apart from the kernel, so that what the kernel passes over is still counted.

use serde::{Deserialize, Serialize};

use super::{record, records};

/// Solids, shells, faces, constructive solids, and what places or repeats them.
const BODIES: [std::ops::RangeInclusive<u32>; 7] = [
    143..=144,
    150..=186,
    408..=408,
    412..=416,
    420..=420,
    430..=430,
    510..=514,
];
const SURFACES: [u32; 6] = [114, 118, 120, 122, 128, 140];
const CURVES: [u32; 8] = [100, 102, 104, 106, 110, 112, 126, 130];
/// Points, matrices, boundaries, surfaces without end, annotation, properties, and the lists of a B-rep.
const NO_MATERIAL: [std::ops::RangeInclusive<u32>; 11] = [
    0..=0,
    116..=116,
    123..=125,
    132..=132,
    141..=142,
    190..=198,
    202..=406,
    410..=410,
    418..=418,
    422..=422,
    502..=508,
];
const PLANE: u32 = 108;

#[derive(Deserialize, Serialize)]
pub struct Directory {
    /// How many times life size the model is drawn.
    pub model_scale: f64,
    /// In the file's unit, as drawn; 0 if it is not given.
    pub resolution: f64,
    pub states_unit: bool,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Entry {
    /// From one.
    pub number: u32,
    pub kind: u32,
    form: u32,
    is_blanked: bool,
    /// It exists only as a piece of another.
    is_dependent: bool,
    is_annotation: bool,
}

impl Directory {
    /// Of [tidy](super::tidy) text.
    pub fn of(text: &[u8]) -> Self {
        let (mut global, mut lines) = (Vec::new(), Vec::new());
        for (data, section, _) in records(text).filter_map(|(_, line)| record(line)) {
            match section {
                b'G' => global.extend_from_slice(&data),
                b'D' => lines.push(data),
                b'P' => break,
                _ => {}
            }
        }
        let entry = |(number, pair): (u32, &[std::borrow::Cow<[u8]>])| {
            let field = |line: usize, at: std::ops::Range<usize>| {
                pair[line].get(at).and_then(value).unwrap_or(0.0) as u32
            };
            Entry {
                number,
                kind: field(0, 0..8),
                form: field(1, 32..40),
                is_blanked: field(0, 64..66) == 1,
                is_dependent: field(0, 66..68) % 2 == 1,
                is_annotation: field(0, 68..70) == 1,
            }
        };
        let fields = global_fields(&global);
        let positive = |number: usize| value(fields.get(number - 1)?).filter(|value| *value > 0.0);
        Self {
            model_scale: positive(13).unwrap_or(1.0),
            resolution: positive(19).unwrap_or(0.0),
            states_unit: positive(14).is_some()
                || fields.get(14).is_some_and(|name| !name.is_empty()),
            entries: (1..).zip(lines.chunks_exact(2)).map(entry).collect(),
        }
    }
}

impl Entry {
    /// Whether the model lacks something if this is not read. So it does for any kind that is not known.
    pub fn is_material(self) -> bool {
        let is_among = |ranges: &[std::ops::RangeInclusive<u32>]| {
            ranges.iter().any(|kinds| kinds.contains(&self.kind))
        };
        match self.kind {
            _ if self.is_annotation => false,
            PLANE => self.form != 0 && !self.is_dependent,
            kind if SURFACES.contains(&kind) => !self.is_dependent,
            kind => is_among(&BODIES) || !(CURVES.contains(&kind) || is_among(&NO_MATERIAL)),
        }
    }

    /// A plane or another surface that nothing bounds.
    pub fn is_endless(self) -> bool {
        (self.kind == PLANE && self.form == 0) || (190..=194).contains(&self.kind)
    }

    pub fn is_curve(self) -> bool {
        // The other forms of type 106 are points, centre lines and hatching.
        CURVES.contains(&self.kind)
            && !self.is_annotation
            && (self.kind != 106 || matches!(self.form, 11..=13 | 63))
    }

    /// A curve that is no piece of anything.
    pub fn is_wire(self) -> bool {
        self.is_curve() && !self.is_dependent && !self.is_blanked
    }

    /// The status of a piece is that of its whole.
    pub fn is_invisible(self) -> bool {
        self.is_blanked && !self.is_dependent
    }
}

impl std::fmt::Display for Entry {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            out,
            "the entity of type {} at directory line {}",
            self.kind,
            2 * self.number - 1
        )
    }
}

/// Fortran writes a `D` before the exponent.
fn value(field: &[u8]) -> Option<f64> {
    let number = str::from_utf8(field).ok()?.trim().replace(['D', 'd'], "E");
    number.parse().ok().filter(|value: &f64| value.is_finite())
}

/// A string, such as `5Hwi,ng`, gives its length first. The first field may name another delimiter.
fn global_fields(text: &[u8]) -> Vec<&[u8]> {
    let mut rest = text.trim_ascii_start();
    let delimiter = rest
        .strip_prefix(b"1H")
        .and_then(|own| own.first().copied())
        .unwrap_or(b',');
    let mut fields = Vec::new();
    while !rest.is_empty() {
        let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let length = value(&rest[..digits]).filter(|_| rest.get(digits) == Some(&b'H'));
        let string = length.map_or(0, |length| {
            (length as usize).saturating_add(digits + 1).min(rest.len())
        });
        let more = rest[string..]
            .iter()
            .take_while(|&&byte| byte != delimiter && byte != b';');
        let (field, after) = rest.split_at(string + more.count());
        fields.push(field);
        rest = after.get(1..).unwrap_or_default().trim_ascii_start();
    }
    fields
}
