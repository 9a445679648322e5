//! Measures the service apart from the geometry, on SQLite with a folder and on PostgreSQL with S3.
//!
//! `cargo bench --bench service` runs it at full size, and `-- 10` at a tenth. It starts PostgreSQL
//! and the store as the tests do, so run `scripts/test` first.

mod load;
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../../tests/program/support/mod.rs"]
mod support;

use std::process::ExitCode;
use std::sync::Arc;

use serde_json::Value;

use load::{percentiles_under_load, upload_peak_bytes};
use support::http::Form;
use support::postgres::Cluster;
use support::s3::Store;
use support::server::Server;
use support::site::Site;

const STORED_JOBS: usize = 100_000;
const EMPTY_JOBS: usize = 1_000;
const TINY_JOBS: usize = 100;
const READS: usize = 2_000;
const UPLOAD_BYTES: usize = 1 << 30;

const MOST_READ_MILLISECONDS: f64 = 50.0;
const MOST_MEGABYTES: f64 = 100.0;

fn main() -> ExitCode {
    let divisor = std::env::args().find_map(|argument| argument.parse().ok());
    let divisor = divisor.unwrap_or(1usize).max(1);
    let cluster = Cluster::new();
    println!("SQLite and a folder");
    let local = measure(&Site::on(None, None), divisor);
    println!("PostgreSQL and S3");
    let shared = measure(&Site::on(Some(&cluster), Some(Store::new())), divisor);
    ExitCode::from(u8::from(!(local && shared)))
}

/// Says whether the targets are met.
fn measure(site: &Arc<Site>, divisor: usize) -> bool {
    let server = site.serve(&["--workers=0", "--rate-limit=0"]);
    let client = server.with_key(&site.key(&["create", "bench"]));
    let seed = {
        let _worker = site.worker(&[]);
        client.run(Form::tiny("part").field("params", r#"{"method": "keep"}"#))
    };
    let mut copies = Copies {
        site,
        seed,
        made: 0,
    };
    let stored = STORED_JOBS / divisor;
    copies.add(
        stored,
        "status, params, finished_at, progress, metrics, warnings, report",
    );
    println!("  {stored} jobs stored");

    for workers in [1, 2, 8] {
        // Parameters that do not parse end a job between its claim and its file.
        let empty = copies.drain(EMPTY_JOBS / divisor, "'?'", workers);
        let tiny = copies.drain(TINY_JOBS / divisor, "params", workers);
        print!(
            "  {workers} workers: {:6.0} empty jobs/s, {:5.1} tiny jobs/s",
            empty.rate(),
            tiny.rate()
        );
        if workers == 1 {
            let own = 1000.0 * (tiny.seconds - tiny.in_pipeline) / tiny.jobs;
            print!("; the queue's own cost is {own:.1} ms a job");
        }
        println!();
    }

    let paths =
        (0..READS / divisor).map(|read| format!("/v1/jobs/{}", id(1 + read * 7919 % stored)));
    let [median, p99] = percentiles_under_load(&client, paths.collect(), [0.5, 0.99]);
    let megabytes = upload_peak_bytes(&server, &client, UPLOAD_BYTES / divisor) as f64 / 1e6;
    let (is_quick, is_small) = (p99 < MOST_READ_MILLISECONDS, megabytes < MOST_MEGABYTES);
    let verdict = |is_met| if is_met { "met" } else { "MISSED" };
    println!(
        "  status reads with every core busy: median {median:.1} ms, 99th percentile {p99:.1} ms; \
         under {MOST_READ_MILLISECONDS}: {}",
        verdict(is_quick)
    );
    println!(
        "  the API's peak memory after an upload of {} MiB: {megabytes:.0} MB; under {MOST_MEGABYTES}: {}",
        (UPLOAD_BYTES / divisor) >> 20,
        verdict(is_small)
    );
    is_quick && is_small
}

/// Twelve digits of a copy's id are its number.
const ID_START: &str = "00000000-0000-7000-8000-";
const ID_BASE: usize = 100_000_000_000;

fn id(number: usize) -> String {
    format!("{ID_START}{}", ID_BASE + number)
}

/// Copies of one real job's row, which is far quicker than sending them.
struct Copies<'a> {
    site: &'a Arc<Site>,
    seed: Value,
    made: usize,
}

struct Drained {
    jobs: f64,
    /// From the first claim to the last end.
    seconds: f64,
    in_pipeline: f64,
}

impl Drained {
    fn rate(&self) -> f64 {
        self.jobs / self.seconds
    }
}

impl Copies<'_> {
    /// Gives the condition that picks the new rows. `values` are for the columns from `status` on.
    fn add(&mut self, count: usize, values: &str) -> String {
        let (first, last) = (self.made + 1, self.made + count);
        self.made = last;
        let seed = self.seed["id"].as_str().unwrap();
        self.site.sql(&format!(
            "INSERT INTO jobs (id, tenant, model_id, name, fingerprint, claimable_at, created_at, \
                 status, params, finished_at, progress, metrics, warnings, report) \
             WITH RECURSIVE numbers (n) AS \
                 (SELECT {first} UNION ALL SELECT n + 1 FROM numbers WHERE n < {last}) \
             SELECT '{ID_START}' || ({ID_BASE} + n), tenant, model_id, name, '', 0, created_at, \
                 {values} FROM numbers, jobs WHERE id = '{seed}'"
        ));
        format!("id BETWEEN '{}' AND '{}'", id(first), id(last))
    }

    /// Queues jobs, and then starts one process with this many workers and kernel processes.
    fn drain(&mut self, count: usize, params: &str, workers: usize) -> Drained {
        let batch = self.add(
            count,
            &format!("'queued', {params}, NULL, NULL, NULL, NULL, NULL"),
        );
        let select = |what| {
            self.site
                .sql(&format!("SELECT {what} FROM jobs WHERE {batch}"))
        };
        let flags = [
            format!("--workers={workers}"),
            format!("--kernel-processes={workers}"),
        ];
        let _worker: Server = self.site.worker(&flags.each_ref().map(String::as_str));
        support::eventually("the queue is empty", || {
            std::thread::sleep(std::time::Duration::from_millis(250));
            select("count(finished_at) || ''") == [count.to_string()]
        });
        let milliseconds = &select("(max(finished_at) - min(started_at)) || ''")[0];
        let seconds_of = |json: &String| json.parse::<Value>().ok()?["seconds"].as_f64();
        Drained {
            jobs: count as f64,
            seconds: milliseconds.parse::<f64>().unwrap() / 1000.0,
            in_pipeline: select("coalesce(metrics, '')")
                .iter()
                .filter_map(seconds_of)
                .sum(),
        }
    }
}
