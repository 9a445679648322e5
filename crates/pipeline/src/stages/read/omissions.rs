//! Tells the user what a reader left out, or had to assume.

use geometry::model::Unit;

use crate::report::Warning;

pub fn unread_warning(missing: &[String]) -> Option<Warning> {
    let message = format!(
        "not all of the file's geometry could be read, so the result may not contain it; export it again as plain solids. {}",
        first_of(missing)?
    );
    Some(Warning::new("geometry_unread", None, message))
}

pub fn invisible_warning(bodies: &[String]) -> Option<Warning> {
    let message = format!(
        "bodies that the file marks invisible are left out; set `input.invisible` to \"keep\" to have them. {}",
        first_of(bodies)?
    );
    Some(Warning::new("invisible_left_out", None, message))
}

pub fn curves_warning(places: &[String]) -> Option<Warning> {
    let message = format!(
        "there are curves beside the faces, and no envelope covers a curve; export a cable as a solid. {}",
        first_of(places)?
    );
    Some(Warning::new("curves_ignored", None, message))
}

pub fn stray_warning(faces: &[String]) -> Option<Warning> {
    let message = format!(
        "faces that hang on a solid but are in no shell are left out. {}",
        first_of(faces)?
    );
    Some(Warning::new("stray_faces", None, message))
}

pub fn properties_warning(values: &[String]) -> Option<Warning> {
    let message = format!(
        "some values of properties are of a kind that is not carried over. {}",
        first_of(values)?
    );
    Some(Warning::new("properties_left_out", None, message))
}

pub fn unit_warning(assumed: Unit, advice: &str) -> Warning {
    let message = format!(
        "the file states no unit, so it was read in {}; if that is wrong, {advice}",
        assumed.name()
    );
    Warning::new("unit_guessed", None, message)
}

fn first_of(all: &[String]) -> Option<String> {
    Some(format!("Case 1 of {}: {}", all.len(), all.first()?))
}
