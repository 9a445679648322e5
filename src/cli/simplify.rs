//! `alphasim simplify`: the pipeline of a job, with no server.

use std::path::PathBuf;

use clap::{Args, value_parser};

use super::failure::Failure;
use super::limits::LimitFlags;
use super::progress_bar::Bar;
use super::settings::ParamFlags;
use super::{paths, signals, summary, text};
use pipeline::{CacheStore, Delivery, Params, Run, level_path};

/// Write a light version of a model
#[derive(Args)]
pub struct Simplify {
    /// The file to read: STEP, IGES, STL, OBJ or a feature history, or a gzip or ZIP of one
    input: PathBuf,

    /// The file to write; its extension gives the format. Level K of out.step is out.K.step
    #[arg(short, long)]
    output: PathBuf,

    /// A folder that remembers results, so that a revision costs only its changed parts
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,

    /// The most that the cache may hold; what was used longest ago goes first
    #[arg(
        long,
        value_name = "MIB",
        env = "ALPHASIM_CACHE_SIZE",
        default_value_t = 2048
    )]
    #[arg(value_parser = value_parser!(u64).range(1..=1 << 30))]
    cache_size: u64,

    /// Also draw the original and the result into this file
    #[arg(long, value_name = "PNG")]
    preview: Option<PathBuf>,

    /// Print the full report as JSON instead of a summary
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    params: ParamFlags,

    #[command(flatten)]
    limits: LimitFlags,
}

impl Simplify {
    pub fn run(self) -> Result<(), Failure> {
        let mut params = self.params.resolve()?;
        let name = paths::input_name(&self.input)?;
        params.output.format = Some(paths::output_format(&self.output, params.output.format)?);
        // Checked again, since the format may not go with the rest.
        let params = Params::from_value(&serde_json::json!(params))?;
        paths::check_output(&self.output, Some(&self.input))?;
        for level in 0..params.level_count() {
            paths::check_output(&level_path(&self.output, level), Some(&self.input))?;
        }
        if let Some(preview) = &self.preview {
            paths::check_picture(preview, &self.input)?;
        }
        let output = self.output.clone();
        let open_cache = |folder| paths::open_cache(folder, self.cache_size << 20);
        let cache = self.cache.as_deref().map(open_cache).transpose()?;
        let report = signals::interruptible(move |cancel| {
            let bar = Bar::new();
            let run = Run {
                input: &self.input,
                output: &output,
                name: &name,
                params: &params,
                cancel,
                cache: cache.as_ref().map(|folder| folder as &dyn CacheStore),
                progress: &|progress| bar.show(&progress),
            };
            self.limits.engine().deliver(
                &run,
                Delivery::AsAsked {
                    preview: self.preview.as_deref(),
                },
            )
        })?;
        if self.json {
            Ok(text::print_json(&report)?)
        } else {
            Ok(text::print_lines(&summary::lines(&report, &self.output))?)
        }
    }
}
