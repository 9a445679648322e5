//! What the queue tells Prometheus. No label names a tenant, since the page needs no key.

use std::time::Duration;

use prometheus_client::encoding::text;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use super::{Queue, Status};
use pipeline::Report;

type Labels<const COUNT: usize> = [(&'static str, String); COUNT];
type Timings<const LABELS: usize> = Family<Labels<LABELS>, Histogram, fn() -> Histogram>;

/// What waits in the whole queue, whichever process is asked.
pub struct Depth {
    pub queued: i64,
    pub running: i64,
    pub longest_wait: Duration,
    pub webhooks: i64,
    pub erasures: i64,
}

/// What this process has done since it started.
pub struct Metrics {
    waits: Histogram,
    runs: Histogram,
    stages: Timings<1>,
    requests: Timings<3>,
    ends: Family<Labels<1>, Counter>,
    retries: Counter,
    failed_erasures: Counter,
    webhooks: Family<Labels<1>, Counter>,
}

/// From 4 ms to 70 minutes.
fn timing() -> Histogram {
    Histogram::new(exponential_buckets(0.004, 4.0, 11))
}

impl Default for Metrics {
    fn default() -> Self {
        Self {
            waits: timing(),
            runs: timing(),
            stages: Family::new_with_constructor(timing),
            requests: Family::new_with_constructor(timing),
            ends: Family::default(),
            retries: Counter::default(),
            failed_erasures: Counter::default(),
            webhooks: Family::default(),
        }
    }
}

impl Metrics {
    pub fn observe_wait(&self, wait: Duration) {
        self.waits.observe(wait.as_secs_f64());
    }

    pub fn observe_run(&self, report: &Report) {
        self.runs.observe(report.metrics.seconds);
        let stages = serde_json::json!(report.stages);
        for (stage, seconds) in stages.as_object().into_iter().flatten() {
            let timing = self.stages.get_or_create(&[("stage", stage.clone())]);
            timing.observe(seconds.as_f64().unwrap_or_default());
        }
    }

    pub fn count_end(&self, status: Status) {
        let labels = [("status", status.name().into())];
        self.ends.get_or_create(&labels).inc();
    }

    pub fn count_retry(&self) {
        self.retries.inc();
    }

    pub fn count_failed_erasure(&self) {
        self.failed_erasures.inc();
    }

    pub fn count_webhook(&self, outcome: &str) {
        let labels = [("outcome", outcome.into())];
        self.webhooks.get_or_create(&labels).inc();
    }

    #[rustfmt::skip]
    fn register(&self, page: &mut Registry) {
        page.register("job_wait_seconds", "From acceptance to the start of a run", self.waits.clone());
        page.register("job_run_seconds", "The runs that succeeded", self.runs.clone());
        page.register("stage_seconds", "The stages of those runs", self.stages.clone());
        page.register("jobs_ended", "Jobs that this process ended", self.ends.clone());
        page.register("job_retries", "Runs put off by a passing fault", self.retries.clone());
        page.register("erasure_failures", "Tries at erasing that the storage refused", self.failed_erasures.clone());
        page.register("webhook_attempts", "Tries at a delivery", self.webhooks.clone());
        page.register("http_request_seconds", "Until the reply's head", self.requests.clone());
    }
}

impl Depth {
    #[rustfmt::skip]
    fn register(&self, page: &mut Registry) {
        let longest_wait = self.longest_wait.as_secs_f64();
        page.register("jobs_queued", "Jobs that wait for a worker", ConstGauge::new(self.queued));
        page.register("jobs_running", "Jobs that a worker holds", ConstGauge::new(self.running));
        page.register("oldest_queued_seconds", "The longest wait so far", ConstGauge::new(longest_wait));
        page.register("webhooks_pending", "Webhooks yet to be sent", ConstGauge::new(self.webhooks));
        page.register("erasures_pending", "Files and folders yet to be erased", ConstGauge::new(self.erasures));
    }
}

impl Queue {
    /// `route` is a pattern such as `/v1/jobs/{id}`, so that the series stay few.
    pub fn observe_request(&self, method: &str, route: &str, status: u16, time: Duration) {
        let labels = [
            ("method", method.into()),
            ("route", route.into()),
            ("status", status.to_string()),
        ];
        let timing = self.metrics.requests.get_or_create(&labels);
        timing.observe(time.as_secs_f64());
    }

    /// In the OpenMetrics text format. While the database is away the depth is left out, since a
    /// zero would scale the workers down.
    pub async fn metrics(&self) -> String {
        let mut registry = Registry::with_prefix("alphasim");
        match super::health::promptly(self.db.depth()).await {
            Ok(depth) => depth.register(&mut registry),
            Err(error) => tracing::warn!(%error, "could not measure the queue"),
        }
        self.metrics.register(&mut registry);
        let mut page = String::new();
        text::encode(&mut page, &registry).expect("a string takes any text");
        page
    }
}
