//! A STEP file may name other files, which on a server are not its sender's to read.

#![cfg(target_os = "linux")]

use std::os::fd::OwnedFd;
use std::path::Path;

use rustix::fs::inotify;

use super::support::*;

/// Notices when a file is opened.
struct Watch(OwnedFd);

impl Watch {
    fn on(path: &Path) -> Self {
        let events = inotify::init(inotify::CreateFlags::CLOEXEC).unwrap();
        inotify::add_watch(&events, path, inotify::WatchFlags::OPEN).unwrap();
        Self(events)
    }

    fn saw_it_opened(&self) -> bool {
        rustix::io::ioctl_fionread(&self.0).unwrap() > 0
    }
}

/// A one-part file that refers to `other` in the way of AP214, and one in that of AP203.
fn referring_to(other: &Path) -> [String; 2] {
    let (text, other) = (Input::of(&block("cube", [1.0; 3])).text(), other.display());
    let line = text
        .lines()
        .find(|line| line.contains("=PRODUCT_DEFINITION("))
        .unwrap();
    let (number, entity) = line.split_once('=').unwrap();
    let ap214 = format!(
        "{line}
        #9001=DOCUMENT_TYPE('');
        #9002=DOCUMENT_FILE('{other}','',$,#9001,'',$);
        #9003=DOCUMENT_REPRESENTATION_TYPE('digital',#9002);
        #9004=IDENTIFICATION_ROLE('external document id and location',$);
        #9005=EXTERNAL_SOURCE(IDENTIFIER(''));
        #9006=APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('{other}',#9004,#9005,(#9002));
        #9007=APPLIED_DOCUMENT_REFERENCE(#9002,'',({number}));"
    );
    let arguments = &entity["PRODUCT_DEFINITION(".len()..entity.len() - ");".len()];
    let ap203 = format!(
        "{number}=PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS({arguments},(#9002));
        #9001=DOCUMENT_TYPE('cad_filename');
        #9002=DOCUMENT('','{other}','',#9001);"
    );
    [ap214, ap203].map(|entities| text.replace(line, &entities))
}

#[test]
fn a_file_whose_part_lies_elsewhere_is_refused_without_opening_the_other() {
    let other = Input::of(&drilled_plate("private"));
    let watch = Watch::on(&other.path());
    for text in referring_to(&other.path()) {
        // Its shape representation then holds a placement and nothing else.
        let solid = text
            .lines()
            .find_map(|line| Some(line.split_once("=MANIFOLD_SOLID_BREP")?.0))
            .unwrap();
        let hollow = text
            .replace(&format!(",{solid})"), ")")
            .replace("ADVANCED_BREP_SHAPE_REP", "SHAPE_REP");
        let error = Input::holding(hollow).refusal(json!({}));
        assert_eq!(error.code(), "external_parts");
        assert!(error.to_string().contains("in.step"));
    }
    assert!(!watch.saw_it_opened());
    other.text();
    assert!(watch.saw_it_opened());
}

#[test]
fn a_whole_file_that_also_names_another_is_read_alone() {
    let other = Input::of(&drilled_plate("private"));
    let watch = Watch::on(&other.path());
    for text in referring_to(&other.path()) {
        assert_eq!(
            Input::holding(text)
                .simplify(json!({"method": "keep"}))
                .parts(),
            [("cube", 6)]
        );
    }
    assert!(!watch.saw_it_opened());
}
