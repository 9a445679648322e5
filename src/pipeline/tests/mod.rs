//! The pipeline from file to file, on generated models whose answers follow from arithmetic.

mod anonymise;
mod bad_input;
mod cache;
mod encodings;
mod external_files;
mod formats;
mod hidden_features;
mod hidden_parts;
mod histories;
mod instances;
mod levels;
mod lod_assemblies;
mod lod_parts;
mod mass;
mod metrics;
mod midsurface;
mod poses;
mod receptacles;
mod round_trip;
mod rules;
mod selection;
mod settings;
mod sheets;
mod stand_ins;
mod step_structure;
pub mod support;
mod wing_section;
