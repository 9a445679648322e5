//! The marks by which files that cannot be read are named to their senders.

use memchr::memmem;

use super::unreadable::Unreadable;

const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

/// By their first bytes.
const NATIVE: &[(&[u8], &str)] = &[
    (b"V5_CFV", "a CATIA V5"),
    (b"SPLMSSTR", "an NX"),
    (b"#UGC:", "a Creo or Pro/ENGINEER"),
    (b"**ABCDEFGHIJKLMNOPQRSTUVWXYZ", "a Parasolid"),
    (b"PS\0\0", "a Parasolid"),
    (b"ACIS BinaryFile", "an ACIS"),
    (b"ASM BinaryFile", "an Autodesk ShapeManager"),
    (b"3D Geometry File Format", "a Rhino"),
    (b"AC10", "an AutoCAD DWG"),
    (b"AutoCAD Binary DXF", "a DXF"),
    (b"\xff\xfe\xff\x0eS\0k\0e\0t\0c\0h\0U\0p\0", "a SketchUp"),
    (b"DBRep_DrawableShape", "an Open CASCADE BRep"),
    (b"CASCADE Topology", "an Open CASCADE BRep"),
    (b"BLENDER", "a Blender"),
    (b"Kaydara FBX", "an FBX"),
    (b"glTF", "a glTF"),
    (b"ply\n", "a PLY"),
    (b"ply\r", "a PLY"),
    (b"#VRML", "a VRML"),
];

/// Several systems save in Microsoft's compound file; the names of its streams tell which.
const STREAMS: &[(&str, &str)] = &[
    ("ISolidWorksInformation", "a SolidWorks"),
    ("swXmlContents", "a SolidWorks"),
    ("SwDocMgrTempStorage", "a SolidWorks"),
    ("_MO_VERSION_", "a SolidWorks"),
    ("UG_PART", "an NX"),
    ("RSeStorage", "an Inventor"),
    ("PartsLiteData", "a Solid Edge"),
    ("BasicFileInfo", "a Revit"),
];

/// Formats that are ZIP archives, by the end of an entry's name.
const ZIPPED: &[(&str, &str)] = &[
    (".3dxml", "a CATIA 3DXML"),
    (".3drep", "a CATIA 3DXML"),
    ("3d/3dmodel.model", "a 3MF"),
    ("guidocument.xml", "a FreeCAD"),
    (".smbh", "a Fusion"),
];

const PACKED: &[(&[u8], &str)] = &[
    (b"7z\xbc\xaf\x27\x1c", "7-Zip"),
    (b"Rar!\x1a\x07", "RAR"),
    (b"\xfd7zXZ\0", "xz"),
    (b"\x28\xb5\x2f\xfd", "Zstandard"),
    (b"BZh", "bzip2"),
];

/// What arrives in a model's place when a download or a checkout went wrong.
const NO_MODELS: &[(&[u8], &str)] = &[
    (b"%PDF", "a PDF document"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"<!DOCTYPE html", "a web page"),
    (b"<!doctype html", "a web page"),
    (b"<html", "a web page"),
    (b"version https://git-lfs", "a Git LFS pointer"),
];

/// `head` and `tail` are the file's first and last bytes.
pub fn name(head: &[u8], tail: &[u8]) -> Option<Unreadable> {
    let by_start = |marks: &[(&[u8], &'static str)]| {
        let start = head.trim_ascii_start();
        let found = marks.iter().find(|(mark, _)| start.starts_with(mark));
        found.map(|(_, name)| *name)
    };
    let is_tar = head.get(257..262) == Some(b"ustar");
    let native = by_start(NATIVE).or_else(|| by_content(head, tail));
    (is_tar.then_some("tar").or_else(|| by_start(PACKED)))
        .map(Unreadable::OtherArchive)
        .or(native.map(Unreadable::Native))
        .or(by_start(NO_MODELS).map(Unreadable::NoModel))
}

fn by_content(head: &[u8], tail: &[u8]) -> Option<&'static str> {
    let early =
        |mark: &[u8], within: usize| memmem::find(&head[..head.len().min(within)], mark).is_some();
    if head.starts_with(COMPOUND_FILE) {
        let has_stream = |stream: &str| {
            let wide: Vec<u8> = stream.encode_utf16().flat_map(u16::to_le_bytes).collect();
            memmem::find(head, &wide)
                .or(memmem::find(tail, &wide))
                .is_some()
        };
        let found = STREAMS.iter().find(|(stream, _)| has_stream(stream));
        return Some(found.map_or("a SolidWorks, Inventor, Solid Edge or office", |row| row.1));
    }
    // Since 2015: four bytes that vary, a version, and blocks that each begin with one mark.
    let is_solidworks = head.get(4..8) == Some(b"\0\0\0\x04") && early(b"\x14\0\x06\0\x08\0", 4096);
    let is_xml = early(b"<?xml", 8);
    [
        (is_solidworks, "a SolidWorks"),
        (head.starts_with(b"Version ") && early(b" JT", 80), "a JT"),
        (early(b"CATIA SOLUTIONS", 4096), "a CATIA V4"),
        (early(b": TRANSMIT FILE", 80), "a Parasolid"),
        (early(b" ACIS ", 200) && early(b" 0", 32), "an ACIS"),
        (early(b"SECTION", 200) && early(b"$ACADVER", 400), "a DXF"),
        (is_xml && early(b"<Model_3dxml", 400), "a CATIA 3DXML"),
        (is_xml && early(b"10303", 1000), "a STEP XML"),
    ]
    .into_iter()
    .find_map(|(is_it, name)| is_it.then_some(name))
}

/// The format that an archive with such an entry is.
pub fn by_entry(path: &str) -> Option<&'static str> {
    let path = path.to_lowercase();
    let found = ZIPPED.iter().find(|(end, _)| path.ends_with(end));
    found.map(|(_, name)| *name)
}
