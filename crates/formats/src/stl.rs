//! STL, binary and ASCII. Stored normals are ignored: the order of the corners says the same.

use glam::{DVec3, Vec3};

use super::soup::{self, FARTHEST, MOST_TRIANGLES, Soup};
use super::text;
use super::unreadable::Unreadable;

const FORMAT: &str = "STL";
/// Any 80 bytes, which may well begin with "solid", and the number of triangles.
const HEADER: usize = 84;
/// A normal, three corners, and two spare bytes.
const RECORD: usize = 50;

fn stated_count(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(bytes.get(HEADER - 4..HEADER)?.try_into().ok()?) as usize)
}

fn records(bytes: &[u8]) -> &[[u8; RECORD]] {
    bytes.get(HEADER..).unwrap_or_default().as_chunks().0
}

fn vectors(record: &[u8; RECORD]) -> [DVec3; 4] {
    let (numbers, _) = record.as_chunks::<4>();
    [0, 3, 6, 9]
        .map(|x| Vec3::from([x, x + 1, x + 2].map(|at| f32::from_le_bytes(numbers[at]))).into())
}

fn is_in_reach(point: &DVec3) -> bool {
    point.abs().cmple(DVec3::splat(FARTHEST)).all()
}

pub(crate) fn has_exact_size(head: &[u8], size: u64) -> bool {
    stated_count(head).is_some_and(|count| count > 0 && (HEADER + RECORD * count) as u64 == size)
}

/// For a binary file that is padded, cut off or wrongly counted: whether it begins with triangles.
pub(crate) fn looks_binary(head: &[u8]) -> bool {
    const PROBED: usize = 8;
    /// How far the square of a normal's length may be from one.
    const ROUGHLY_UNIT: f64 = 0.02;
    let probed = || records(head).iter().take(PROBED).map(vectors);
    let is_plausible = |[normal, corners @ ..]: [DVec3; 4]| {
        (normal == DVec3::ZERO || (normal.length_squared() - 1.0).abs() < ROUGHLY_UNIT)
            && corners.iter().all(is_in_reach)
    };
    probed().all(is_plausible) && probed().any(|[_, a, b, c]| a != b && b != c && c != a)
}

/// `start` is the plain text at the start of a file.
pub(crate) fn is_ascii(start: &[u8]) -> bool {
    let mut keywords = text::lines(start).filter_map(|(_, line)| text::words(line).next());
    let is = |word: &[u8], any: &[&str]| {
        any.iter()
            .any(|each| word.eq_ignore_ascii_case(each.as_bytes()))
    };
    keywords
        .next()
        .is_some_and(|first| is(first, &["solid", "facet"]))
        && keywords
            .take(3)
            .any(|word| is(word, &["outer", "vertex", "endsolid"]))
}

pub fn read(bytes: &[u8]) -> Result<Soup, Unreadable> {
    if !has_exact_size(bytes, bytes.len() as u64) {
        let text = text::plain(bytes);
        if is_ascii(&text) {
            return read_ascii(&text);
        }
    }
    read_binary(bytes)
}

fn read_binary(bytes: &[u8]) -> Result<Soup, Unreadable> {
    let (stated, records) = (stated_count(bytes).unwrap_or(usize::MAX), records(bytes));
    if stated > records.len() {
        let sign = format!("it has {} of its {stated} triangles", records.len());
        return Err(Unreadable::cut_off(FORMAT, sign));
    }
    // Programs that write as they go may never come back to set the number.
    let is_all_records = (bytes.len() - HEADER).is_multiple_of(RECORD);
    let count = if stated == 0 || is_all_records {
        records.len()
    } else {
        stated
    };
    if count > MOST_TRIANGLES {
        return Err(Unreadable::TooManyTriangles(MOST_TRIANGLES));
    }
    let mut soup = Soup::new();
    for (index, record) in records[..count].iter().enumerate() {
        let [_, corners @ ..] = vectors(record);
        if !corners.iter().all(is_in_reach) {
            let fault = format!("triangle {} has a corner that is no point", index + 1);
            return Err(Unreadable::damaged(FORMAT, fault));
        }
        soup.points.extend(corners);
        soup.add_triangle([0, 1, 2].map(|corner| 3 * index as u32 + corner))?;
    }
    Ok(soup)
}

fn read_ascii(text: &[u8]) -> Result<Soup, Unreadable> {
    let (mut soup, mut corners, mut has_ended) = (Soup::new(), Vec::new(), false);
    let mut lines = text::lines(text).peekable();
    while let Some((number, line)) = lines.next() {
        let damaged = |fault| Unreadable::damaged(FORMAT, format!("line {number} {fault}"));
        let mut words = text::words(line);
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            if is("vertex") {
                match soup::point(&mut words) {
                    Some(point) => soup.points.push(point),
                    None if lines.peek().is_none() => break,
                    None => return Err(damaged("has no three numbers after `vertex`")),
                }
                corners.push(soup.points.len() as u32 - 1);
                has_ended = false;
            } else if is("endloop") {
                if corners.len() < 3 {
                    return Err(damaged("ends a facet of fewer than three corners"));
                }
                soup.add_polygon(std::mem::take(&mut corners))?;
            } else if is("solid") {
                soup.rename(|run| run.group = soup::name_in(line));
                break;
            } else if is("endsolid") || is("end") {
                has_ended = true;
                break;
            }
        }
    }
    if !has_ended || !corners.is_empty() {
        return Err(Unreadable::cut_off(
            FORMAT,
            "it does not end with `endsolid`",
        ));
    }
    Ok(soup)
}
