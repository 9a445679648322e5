//! What each fuzz target does with its bytes.

use std::io::Cursor;

use formats::{CodePage, Kind, Soup, step, typed};
use geometry::model;

pub fn recognise(bytes: &[u8]) {
    let _ = formats::recognise(Cursor::new(bytes));
}

/// Whatever an archive says, nothing lands outside the folder, and no name leads out of it.
pub fn archive(bytes: &[u8]) {
    let Ok(kind @ (Kind::Gzip | Kind::Zip)) = formats::recognise(Cursor::new(bytes)) else {
        return;
    };
    let folder = tempfile::tempdir().unwrap();
    let packed = folder.path().join("packed");
    std::fs::write(&packed, bytes).unwrap();
    let Ok(mut archive) = formats::archive::unpack(&packed, kind, folder.path(), &|| false) else {
        return;
    };
    for (index, entry) in archive.models.iter().enumerate() {
        assert_eq!(entry.file.parent(), Some(folder.path()));
        assert!(kind == Kind::Gzip || !entry.name.starts_with("../"));
        archive.resolve(index, &entry.name.to_uppercase());
    }
    let _ = archive.root(None, &vec![false; archive.models.len()]);
}

/// Tidy text is of whole records, and tidying it again changes nothing.
pub fn iges(bytes: &[u8]) {
    let (mut once, mut twice) = (Vec::new(), Vec::new());
    if formats::iges::tidy(bytes, &mut once).is_ok() {
        assert!(once.chunks(81).all(|record| record.get(80) == Some(&b'\n')));
        if once.is_ascii() && !once.contains(&0) {
            formats::iges::tidy(&once, &mut twice).unwrap();
            assert_eq!(once, twice);
        }
    }
}

/// What is accepted has a feature that adds, and nothing but finite numbers.
pub fn history(bytes: &[u8]) {
    if let Ok(history) = formats::history::read(bytes, model::Unit::In) {
        assert!(history.steps.iter().any(|step| step.adds));
        let tools = history
            .steps
            .iter()
            .filter(|step| matches!(step.tool, model::Tool::Recipe(_)));
        assert!(
            tools
                .map(|step| format!("{:?}", step.tool))
                .all(|text| !text.contains("NaN") && !text.contains("inf"))
        );
    }
}

pub fn stl(bytes: &[u8]) {
    formats::stl::read(bytes).iter().for_each(check_soup);
}

pub fn obj(bytes: &[u8]) {
    formats::obj::read(bytes).iter().for_each(check_soup);
}

fn check_soup(soup: &Soup) {
    let corners = soup
        .pieces()
        .flat_map(|(_, triangles)| triangles.as_flattened());
    let finite = corners.filter(|&&corner| soup.points[corner as usize].is_finite());
    assert_eq!(finite.count(), 3 * soup.triangles.len());
}

/// Each product follows those that it uses, and each part that is lifted out can be indexed again.
pub fn part21(bytes: &[u8]) {
    let Ok(mut index) = step::Index::new(bytes) else {
        return;
    };
    formats::plain_step::make_plain(&mut index);
    formats::plain_step::close_solids(&mut index);
    index.faults();
    let outline = model::Outline {
        faces: 0,
        solids: 0,
        bounds: model::Bounds::EMPTY,
        has_open_solids: false,
    };
    let options = step::Options {
        keeps_invisible: false,
        is_picture: |_, _| false,
    };
    let Ok(contents) = step::contents(&index, options, |_| Some(outline)) else {
        return;
    };
    for (position, product) in contents.assembly.products.iter().enumerate() {
        assert!(
            product
                .instances()
                .iter()
                .all(|each| each.product < position)
        );
        if let Some(part) = product.part() {
            let lifted = step::Index::new(&part.brep.0).unwrap();
            let bodies = step::top_representations(&lifted);
            check_soup(&formats::tessellated::tessellation(&bodies).soup);
        }
    }
}

/// A number that is understood is finite, and is understood again as Rust prints it.
pub fn params(bytes: &[u8]) {
    let plain = formats::plain(bytes);
    let text = CodePage::of([&*plain]).decode(&plain);
    typed::word(&text);
    if let Ok((number, _)) = typed::quantity(&text) {
        assert!(number.is_finite());
        assert_eq!(
            typed::quantity(&format!("{number} mm")),
            Ok((number, "mm".into()))
        );
    }
}
