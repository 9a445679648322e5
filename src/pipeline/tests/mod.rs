//! The pipeline from file to file, on generated models whose answers follow from arithmetic.

mod bad_input;
mod cache;
mod encodings;
mod external_files;
mod instances;
mod lod_assemblies;
mod lod_parts;
mod metrics;
mod receptacles;
mod round_trip;
mod rules;
mod selection;
mod settings;
mod sheets;
mod stand_ins;
mod step_structure;
mod support;
mod wing_section;
